namespace Expo.Modeling;

/// <summary>
/// A term w·x or w·u·x of variables, or a sum that ends with one, which gets its node only when something else uses it. A long run
/// of terms with the same u then becomes u times one <see cref="LinearForm{T}"/>, at 8 bytes a term where nodes would take over 100.
/// </summary>
internal sealed class DeferredSum<T> : Expression<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A shorter sum saves little, and as nodes it can share its terms with others.
    private const int ShortestForm = 16;

    private readonly Term term;
    private readonly bool isSubtracted, isTerm;
    private Expression<T>? rest;

    // Whether a form holds this term already. Running totals that are used from the last back must not copy it again and again.
    private bool isInForm;

    private DeferredSum(Term term, Expression<T>? rest = null, bool isSubtracted = false)
        : base(term.Variable.Model!) => (this.term, this.rest, this.isSubtracted, isTerm) = (term, rest, isSubtracted, rest is null);

    /// <summary>The result of an operation if it can be deferred, and otherwise null.</summary>
    public static Expression<T>? Of(Operation operation, Expression<T> a, Expression<T> b)
    {
        if (a.Model is not null && b.Model is not null && a.Model != b.Model)
            return null;
        if (operation is Operation.Add or Operation.Subtract)
            return TermOf(b) is { } last ? new DeferredSum<T>(last, a, operation == Operation.Subtract) : null;

        Term? product = operation != Operation.Multiply ? null : (TermOf(a), TermOf(b)) switch
        {
            ({ } left, null) when b.Model is null => left.Times(b.Constant),
            (null, { } right) when a.Model is null => right.Times(a.Constant),
            ({ Factor: null } left, { Factor: null } right) => (right with { Factor = left.Variable }).Times(left.Weight),
            _ => null,
        };
        return product is null ? null : new DeferredSum<T>(product.Value);
    }

    private protected override void Resolve(ExpressionGraph<T> target)
    {
        if (rest is DeferredSum<T> { HasNode: false })
            ResolveAll(target);
        else
            Append(target);
    }

    private static Term? TermOf(Expression<T> expression) =>
        expression is Variable<T> variable ? new(T.One, null, variable) : expression is DeferredSum<T> { isTerm: true } only ? only.term : null;

    private void ResolveAll(ExpressionGraph<T> graph)
    {
        List<DeferredSum<T>> links = [];
        for (Expression<T>? link = this; link is DeferredSum<T> { HasNode: false } open; link = open.rest)
            links.Add(open);
        links.Reverse();
        for (int start = 0, end; start < links.Count; start = end)
        {
            for (end = start; end < links.Count && !links[end].isInForm && ReferenceEquals(links[end].term.Factor, links[start].term.Factor);)
                end++;
            if (end - start >= ShortestForm)
                links[end - 1].AppendForm(graph, CollectionsMarshal.AsSpan(links)[start..end]);
            else
                links[(end = start + 1) - 1].Append(graph);
        }
    }

    private void Append(ExpressionGraph<T> graph)
    {
        int first = rest?.NodeIn(Model!) ?? ExpressionGraph<T>.Zero, last = graph.Multiply(graph.Constant(term.Weight), Factored(graph, term.Variable.Node));
        Settle(graph, graph.Apply(isSubtracted ? Operation.Subtract : Operation.Add, first, last));
        rest = null;
    }

    private void AppendForm(ExpressionGraph<T> graph, ReadOnlySpan<DeferredSum<T>> run)
    {
        (int first, int count) = (run[0].rest?.NodeIn(Model!) ?? ExpressionGraph<T>.Zero, 0);
        (int[] variables, T[] weights) = (new int[run.Length], new T[run.Length]);
        foreach (DeferredSum<T> link in run)
        {
            (variables[count], weights[count]) = (link.term.Variable.Index, link.isSubtracted ? -link.term.Weight : link.term.Weight);
            (link.isInForm, count) = (!link.isTerm, count + (T.IsZero(link.term.Weight) ? 0 : 1));
        }

        Array.Resize(ref weights, count);
        Settle(graph, graph.Add(first, Factored(graph, graph.Linear(variables.AsSpan(0, count), weights))));
        rest = null;
    }

    private int Factored(ExpressionGraph<T> graph, int other) => term.Factor is null ? other : graph.Multiply(term.Factor.Node, other);

    private readonly record struct Term(T Weight, Variable<T>? Factor, Variable<T> Variable)
    {
        /// <summary>Null where the order of the multiplications may matter, which the graph then decides.</summary>
        public Term? Times(T number) =>
            T.IsZero(number) || (Factor is null && Weight == T.One && T.IsFinite(number))
            || (ExpressionGraph<T>.IsModerate(number) && (T.IsZero(Weight) || ExpressionGraph<T>.IsModerate(Weight)))
                ? this with { Weight = Weight * number }
                : null;
    }
}
