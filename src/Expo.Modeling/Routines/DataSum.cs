namespace Expo.Modeling.Routines;

/// <summary>
/// The sum of one formula over the rows of some columns, as a function of what else the formula uses; or its gradient, or its Hessian.
/// The formula's inputs are those, and then the columns.
/// </summary>
internal sealed class DataSum<T> : Routine<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The columns of a chunk should stay in the cache while every pair of them is multiplied.
    private const int LongestChunk = 256;

    private readonly Body<T> term;
    private readonly T[][] columns;
    private readonly int order;
    private readonly Lazy<DataSum<T>> derivative;
    private readonly Pool<Sweep> sweeps;

    public DataSum(Body<T> term, T[][] columns)
        : this(Hoist(term, columns), order: 0)
    {
    }

    private DataSum((Body<T> Term, T[][] Columns) sum, int order)
        : base("SumOverRows", sum.Term.InputCount - sum.Columns.Length, checked((int)Math.Pow(sum.Term.InputCount - sum.Columns.Length, order)))
    {
        ((term, columns), this.order) = (sum, order);
        (derivative, sweeps) = (new(() => new(sum, order + 1)), new(() => new(Formulas(), InputCount, Math.Min(LongestChunk, columns[0].Length))));
    }

    public override Body<T>? Shape => order == 0 ? term : null;

    public override Routine<T>? Derivative => order < 2 ? derivative.Value : null;

    public override void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs)
    {
        Sweep sweep = sweeps.Take();
        sweep.Run(inputs, columns);
        outputs.Clear();
        for (int k = 0; k < sweep.Entries.Length; k++)
        {
            (int row, int column, _) = sweep.Entries[k];
            outputs[(row * InputCount) + column] = outputs[order < 2 ? column : (column * InputCount) + row] = sweep.Totals[k];
        }

        sweeps.Return(sweep);
    }

    /// <summary>A function of the data alone, such as the logarithm of a count's factorial, is worked out once, and becomes one more column.</summary>
    private static (Body<T>, T[][]) Hoist(Body<T> term, T[][] columns)
    {
        (ExpressionGraph<T> graph, int shared) = (term.Graph, term.InputCount - columns.Length);
        bool[] varies = graph.Dependents(input => input < shared);
        bool IsWorthIt(int node) =>
            !varies[node] && graph[node].Operation is (>= Operation.Exp and <= Operation.Digamma) or (>= Operation.Power and <= Operation.LogAddExp);
        int[] hoisted = [.. graph.Below(term.Outputs, IsWorthIt).Where(IsWorthIt)];
        if (hoisted.Length == 0)
            return (term, columns);

        (ColumnProgram<T> program, ExpressionGraph<T> rest) = (new(graph, shared, hoisted, Math.Min(LongestChunk, columns[0].Length)), new());
        T[][] more = Array.ConvertAll(hoisted, _ => new T[columns[0].Length]);
        program.SetScalars(new T[shared]);
        for (int start = 0; start < columns[0].Length; start += LongestChunk)
        {
            int length = Math.Min(LongestChunk, columns[0].Length - start);
            program.Run(columns, start, length);
            for (int k = 0; k < more.Length; k++)
                program.Output(k, length).CopyTo(more[k].AsSpan(start));
        }

        int[] roots = graph.CopyTo(rest, term.Outputs, (node, _) => Array.IndexOf(hoisted, node) is >= 0 and int k ? rest.Input(term.InputCount + k) : null);
        return (new(rest, roots, term.InputCount + more.Length), [.. columns, .. more]);
    }

    private SparseFormulas<T> Formulas() => order switch
    {
        0 => new(term.Graph, [(0, 0, term.Outputs[0])]),
        1 => term.Jacobian([0], [.. Enumerable.Range(0, InputCount)]),
        _ => term.Hessian([0], [.. Enumerable.Range(0, InputCount)], isWeighted: false),
    };

    /// <summary>One thread's pass over the data. An entry that is a product is summed as a dot product, so n² of them need only about 2n columns.</summary>
    private sealed class Sweep
    {
        private readonly ColumnProgram<T> program;
        private readonly (T Factor, int Left, int Right)[] products;
        private readonly T[] lost;
        private T[] last = [];

        public Sweep(SparseFormulas<T> formulas, int inputs, int chunk)
        {
            (T Factor, int Left, int Right)[] split = [.. formulas.Nodes.Select(formulas.Graph.Split).Select(part =>
                formulas.Graph[part.Core] is { Operation: Operation.Multiply } at
                    ? (part.Factor, at.A, at.B)
                    : (part.Factor, part.Core, ExpressionGraph<T>.One))];
            int[] roots = [.. split.SelectMany(part => new[] { part.Left, part.Right }).Distinct().Order()];
            products = Array.ConvertAll(split, part => (part.Factor, Array.BinarySearch(roots, part.Left), Array.BinarySearch(roots, part.Right)));
            (Entries, Totals, lost, program) = (formulas.Entries, new T[split.Length], new T[split.Length], new(formulas.Graph, inputs, roots, chunk));
        }

        public (int Row, int Column, int Node)[] Entries { get; }

        public T[] Totals { get; }

        /// <summary>The chunks are added with Kahan's compensation, so that the error does not grow with the rows.</summary>
        public void Run(ReadOnlySpan<T> inputs, T[][] columns)
        {
            // A solver and what reports its answer often ask at one point.
            if (MemoryMarshal.AsBytes(inputs).SequenceEqual(MemoryMarshal.AsBytes(last.AsSpan())))
                return;

            inputs.CopyTo(Scalar.Sized(ref last, inputs.Length));
            program.SetScalars(inputs);
            Array.Clear(Totals);
            Array.Clear(lost);
            for (int start = 0; start < columns[0].Length; start += LongestChunk)
            {
                int length = Math.Min(LongestChunk, columns[0].Length - start);
                program.Run(columns, start, length);
                for (int k = 0; k < products.Length; k++)
                {
                    (T factor, int left, int right) = products[k];
                    T part = (factor * Vectors<T>.Dot(program.Output(left, length), program.Output(right, length))) - lost[k], next = Totals[k] + part;
                    (lost[k], Totals[k]) = (T.IsFinite(next) ? next - Totals[k] - part : T.Zero, next);
                }
            }
        }
    }
}
