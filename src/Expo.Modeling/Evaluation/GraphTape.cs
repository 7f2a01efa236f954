namespace Expo.Modeling.Evaluation;

/// <summary>Some nodes of a graph, evaluated one by one on a <see cref="ScalarTape{T}"/>.</summary>
internal sealed class GraphTape<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ScalarTape<T> tape = new();
    private readonly List<(int Slot, Node Leaf)> leaves = [];
    private readonly List<(int Slot, LinearForm<T> Form)> forms = [];
    private readonly T[] slots;

    /// <summary>The nodes are in order, with all their operands. A node's slot is its number, or its place in the list if that is compact.</summary>
    public GraphTape(ExpressionGraph<T> graph, List<int> nodes, bool isCompact = false)
    {
        int SlotOf(int node) => isCompact ? Math.Max(0, nodes.BinarySearch(node)) : node;
        slots = new T[isCompact ? nodes.Count : graph.Count];
        Dictionary<(int, int), Invocation<T>>? calls = null;
        foreach (int node in nodes)
        {
            Node at = graph[node];
            if (at.Operation == Operation.Invoke && Invocation<T>.Start(graph, node, SlotOf, calls ??= []) is { } call)
                tape.AddCall(call);
            if (at.Operation is Operation.Invoke or Operation.Argument or Operation.Routine)
                continue;

            if (graph.IsConstant(node))
                slots[SlotOf(node)] = graph.ValueOf(node);
            else if (at.Operation == Operation.Linear)
                forms.Add((SlotOf(node), graph.FormOf(node)));
            else if (at.OperandCount == 0)
                leaves.Add((SlotOf(node), at));
            else
                tape.Add(new(at.Operation, SlotOf(node), SlotOf(at.A), SlotOf(at.B), SlotOf(at.C)));
        }
    }

    /// <summary>The nodes that pass a test.</summary>
    public static GraphTape<T> Of(ExpressionGraph<T> graph, Func<int, bool> isChosen) => new(graph, [.. Enumerable.Range(0, graph.Count).Where(isChosen)]);

    /// <summary>The value of one node, at a cost in proportion to its own size; null if it uses a leaf that has no value.</summary>
    public static T? ValueOf(ExpressionGraph<T> graph, int root, ReadOnlySpan<T> inputs, ReadOnlySpan<T> parameters)
    {
        if (graph[root] is { Operation: Operation.Input } variable)
            return variable.A < inputs.Length ? inputs[variable.A] : null;

        List<int> needed = graph.Below([root]);
        foreach (int node in needed)
        {
            Node at = graph[node];
            int last = at.Operation == Operation.Linear ? graph.FormOf(node).Variables.Max() : at.A;
            if (at.Operation == Operation.Column
                || (at.Operation is Operation.Input or Operation.Linear or Operation.Parameter
                    && last >= (at.Operation == Operation.Parameter ? parameters : inputs).Length))
            {
                return null;
            }
        }

        return new GraphTape<T>(graph, needed, isCompact: true).Run(inputs, parameters)[^1];
    }

    /// <summary>The slots, which the next call overwrites.</summary>
    public T[] Run(ReadOnlySpan<T> inputs, ReadOnlySpan<T> parameters)
    {
        foreach ((int slot, Node leaf) in CollectionsMarshal.AsSpan(leaves))
            slots[slot] = leaf.Operation == Operation.Input ? inputs[leaf.A] : parameters[leaf.A];
        foreach ((int slot, LinearForm<T> form) in CollectionsMarshal.AsSpan(forms))
            slots[slot] = SumTable<T>.Sum(inputs, form.Variables, form.Weights);
        tape.Run(slots);
        return slots;
    }
}
