namespace Expo.Modeling.Expressions;

// Walks over a graph, and copies of it.
internal sealed partial class ExpressionGraph<T>
{
    // The nodes that have been imported into a later graph. Holding that graph itself would keep every later one alive.
    private readonly object identity = new();
    private (object To, Dictionary<int, int> Copies)? exports;

    /// <summary>A graph with the same nodes under the same numbers.</summary>
    public ExpressionGraph<T> Clone()
    {
        var copy = new ExpressionGraph<T>();
        for (int node = copy.Count; node < Count; node++)
            _ = IsConstant(node) ? copy.Constant(ValueOf(node)) : copy.nodes.Intern(nodes[node]);
        copy.forms.AddRange(forms);
        routines.ForEach(routine => copy.NumberOf(routine));
        return copy;
    }

    /// <summary>The same nodes with their constants rounded, and not merged where they become equal. It is only to be read.</summary>
    public ExpressionGraph<TOther> RoundedTo<TOther>()
        where TOther : unmanaged, IFloatingPointIeee754<TOther>
    {
        var copy = new ExpressionGraph<TOther>();
        for (int node = copy.Count; node < Count; node++)
            copy.nodes.Intern(IsConstant(node) ? nodes[node] with { B = node, C = -1 } : nodes[node]);
        copy.constants.AddRange(constants.Skip(copy.constants.Count).Select(TOther.CreateTruncating));
        return copy;
    }

    /// <summary>Whether the other graph has the same nodes in the same order.</summary>
    public bool IsSameAs(ExpressionGraph<T> other) =>
        Count == other.Count && constants.SequenceEqual(other.constants) && forms.SequenceEqual(other.forms)
        && Enumerable.Range(0, Count).All(node => nodes[node] == other.nodes[node]);

    /// <summary>Which nodes the roots depend on, themselves included.</summary>
    public bool[] Reach(ReadOnlySpan<int> roots)
    {
        var needed = new bool[Count];
        foreach (int root in roots)
            needed[root] = true;
        for (int node = needed.Length - 1; node >= 0; node--)
        {
            if (needed[node] && nodes[node] is { OperandCount: > 0 and int count } at)
                needed[at.A] = needed[count > 1 ? at.B : at.A] = needed[count > 2 ? at.C : at.A] = true;
        }

        return needed;
    }

    /// <summary>Which nodes depend on an input that passes a test.</summary>
    public bool[] Dependents(Func<int, bool> isChosen)
    {
        var found = new bool[Count];
        for (int node = 0; node < found.Length; node++)
        {
            Node at = nodes[node];
            found[node] = at.OperandCount > 0 ? found[at.A] || found[at.B] || found[at.C]
                : at.Operation == Operation.Linear ? FormOf(node).Variables.Any(isChosen)
                : at.Operation == Operation.Input && isChosen(at.A);
        }

        return found;
    }

    /// <summary>
    /// Copies the roots to another graph, with linear forms written out. <paramref name="replace"/> sees each node's number,
    /// and the node with its operands already copied, and may give another in its place.
    /// </summary>
    public int[] CopyTo(ExpressionGraph<T> target, ReadOnlySpan<int> roots, Func<int, Node, int?> replace)
    {
        bool[] needed = Reach(roots);
        var copies = new int[needed.Length];
        for (int node = 0; node < needed.Length; node++)
        {
            if (!needed[node])
                continue;

            Node at = nodes[node];
            if (at.OperandCount > 0)
                at = new(at.Operation, copies[at.A], copies[at.B], copies[at.C]);
            copies[node] = at.Operation == Operation.Constant ? target.Constant(ValueOf(node))
                : at.Operation == Operation.Routine ? target.Output(RoutineOf(node), at.B)
                : at.Operation == Operation.Linear ? Expand(FormOf(node), target, replace)
                : replace(node, at) ?? (at.OperandCount == 0 ? target.nodes.Intern(at) : target.Apply(at.Operation, at.A, at.B, at.C));
        }

        var result = new int[roots.Length];
        for (int k = 0; k < roots.Length; k++)
            result[k] = copies[roots[k]];
        return result;
    }

    /// <summary>The nodes that the roots depend on, in order, at a cost in proportion to their number. It does not look below one that ends the walk.</summary>
    public List<int> Below(ReadOnlySpan<int> roots, Func<int, bool>? endsWalk = null)
    {
        HashSet<int> seen = [.. roots];
        List<int> found = [.. seen];
        for (int k = 0; k < found.Count; k++)
        {
            Node at = nodes[found[k]];
            for (int operand = endsWalk?.Invoke(found[k]) == true ? at.OperandCount : 0; operand < at.OperandCount; operand++)
            {
                if (seen.Add(at[operand]))
                    found.Add(at[operand]);
            }
        }

        found.Sort();
        return found;
    }

    /// <summary>Copies one node of another graph, given the copies of its operands.</summary>
    public int Adopt(ExpressionGraph<T> source, int node, IReadOnlyDictionary<int, int> copies)
    {
        Node at = source[node];
        int Operand(int k) => k < at.OperandCount ? copies[at[k]] : Zero;
        return at.Operation switch
        {
            Operation.Constant => Constant(source.ValueOf(node)),
            Operation.Linear => Linear(source.FormOf(node).Variables, source.FormOf(node).Weights),
            Operation.Routine => Output(source.RoutineOf(node), at.B),
            _ => at.OperandCount == 0 ? nodes.Intern(at) : Apply(at.Operation, Operand(0), Operand(1), Operand(2)),
        };
    }

    /// <summary>The same expression in this graph as a node of an earlier one. What they share is copied only once.</summary>
    public int Import(ExpressionGraph<T> source, int root)
    {
        Dictionary<int, int> copies = source.exports is var (to, known) && to == identity ? known : [];
        source.exports = (identity, copies);
        foreach (int node in copies.ContainsKey(root) ? [] : source.Below([root], copies.ContainsKey))
        {
            if (!copies.ContainsKey(node))
                copies[node] = Adopt(source, node, copies);
        }

        return copies[root];
    }

    private int Expand(LinearForm<T> form, ExpressionGraph<T> target, Func<int, Node, int?> replace)
    {
        int sum = Zero;
        foreach ((int input, T weight) in form.Variables.Zip(form.Weights))
            sum = target.Add(sum, target.Multiply(target.Constant(weight), replace(Input(input), new(Operation.Input, input)) ?? target.Input(input)));
        return sum;
    }
}
