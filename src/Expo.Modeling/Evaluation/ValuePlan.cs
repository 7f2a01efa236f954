namespace Expo.Modeling.Evaluation;

/// <summary>
/// The order in which a network's nodes are evaluated. An element's level is one more than its inputs', and a sum's
/// is that of its terms. The elements of one level are independent, so those that share a kernel form a batch.
/// </summary>
internal sealed class ValuePlan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Fewer elements than this are quicker one by one.
    private const int SmallestBatch = 8;

    private readonly List<ElementBatch<T>> batches = [];

    // By phase. Each level has a value tape of its own, if it needs one, and this is the one in the making.
    private readonly ScalarTape<T>?[] tapes = new ScalarTape<T>?[3];
    private readonly List<Level> levels = [];
    private readonly List<(int Slot, LinearForm<T> Form)> forms = [];
    private readonly List<(CallBatch<T> Batch, int First, int Count)> calls = [];
    private readonly CallBatch<T>?[] callBatches;
    private readonly SumTable<T> sums;
    private readonly int firstRow;

    public ValuePlan(Placement<T> placement, Workspace<T> workspace)
    {
        Network<T> network = placement.Network;
        (int[] order, int[] levelOf) = Sort(placement);
        sums = SizeSums(placement);
        for (int node = network.LeafCount; node < network.FirstRow; node++)
        {
            if (placement.IsLive[node] && network.IsForm(node))
                forms.Add((placement.SlotOf[node] = workspace.Allocate(1), network.FormOf(node)));
        }

        callBatches = placement.Calls;
        if (callBatches.Length > 0)
            CallBatch<T>.Place(placement, order, workspace);
        for (int start = 0, end; start < order.Length; start = end)
        {
            int kind = network.KindOf(order[start]), level = levelOf[order[start]];
            for (end = start + 1; end < order.Length && levelOf[order[end]] == level && network.KindOf(order[end]) == kind;)
                end++;

            network.Deadline.Check(start, end - start);
            int firstSum = workspace.Count;
            ReadOnlySpan<int> nodes = order.AsSpan(start..end);
            if (kind == Network<T>.SumKind)
                AddSums(placement, workspace, nodes);
            else if (network.IsCall(nodes[0]))
                calls.Add(callBatches[network.RoutineOf(nodes[0])]!.Connect(placement, nodes));
            else if (nodes.Length >= SmallestBatch)
                AddBatch(placement, workspace, nodes);
            else
                AddToTapes(placement, workspace, nodes);

            if (kind == Network<T>.SumKind || end == order.Length || levelOf[order[end]] != level)
            {
                levels.Add(new(batches.Count, calls.Count, tapes[(int)Phase.Value], sums.Count, firstSum));
                tapes[(int)Phase.Value] = null;
            }
        }

        firstRow = sums.Count;
        for (int row = network.FirstRow; row < network.Count; row++)
            sums.Add(network.Operands(row), network.Weights(row), placement.SlotOf);
    }

    /// <summary>Evaluates every node but the rows.</summary>
    public void EvaluateNodes(T[] slots, Team? team)
    {
        foreach ((int slot, LinearForm<T> form) in CollectionsMarshal.AsSpan(forms))
            slots[slot] = SumTable<T>.Sum(slots, form.Variables, form.Weights);

        Level done = default;
        foreach (Level level in CollectionsMarshal.AsSpan(levels))
        {
            for (int batch = done.BatchEnd; batch < level.BatchEnd; batch++)
                batches[batch].Run(Phase.Value, slots, team);
            foreach ((CallBatch<T> batch, int first, int count) in CollectionsMarshal.AsSpan(calls)[done.CallEnd..level.CallEnd])
                batch.EvaluateValues(slots, first, count);
            level.Tape?.Run(slots);
            if (level.SumEnd > done.SumEnd)
                sums.Evaluate(slots, done.SumEnd, slots.AsSpan(level.FirstSumSlot, level.SumEnd - done.SumEnd));
            done = level;
        }
    }

    public void EvaluateRows(T[] slots, out T objective, Span<T> constraints, Team? team)
    {
        objective = T.Zero;
        sums.Evaluate(slots, firstRow, new Span<T>(ref objective));
        sums.EvaluateIndependent(slots, firstRow + 1, constraints, team);
    }

    /// <summary>Evaluates the elements' own derivatives, which need no order. The calls' second ones wait for their weights.</summary>
    public void EvaluateDerivatives(Phase phase, T[] slots, Team? team)
    {
        foreach (ElementBatch<T> batch in CollectionsMarshal.AsSpan(batches))
            batch.Run(phase, slots, team);
        tapes[(int)phase]?.Run(slots);
        foreach (CallBatch<T>? batch in phase == Phase.Gradient ? callBatches : [])
            batch?.EvaluateSlopes(slots);
    }

    /// <summary>Tells a reader what <see cref="EvaluateNodes"/> and <see cref="EvaluateRows"/> do.</summary>
    public void Replay(IPlanReader<T> reader)
    {
        forms.ForEach(entry => reader.Sum(entry.Slot, entry.Form.Variables, entry.Form.Weights));
        Level done = default;
        foreach (Level level in levels)
        {
            for (int batch = done.BatchEnd; batch < level.BatchEnd; batch++)
                batches[batch].Replay(reader);
            foreach ((CallBatch<T> batch, int first, int count) in calls[done.CallEnd..level.CallEnd])
                batch.Replay(reader, first, count);
            level.Tape?.Replay(reader);
            for (int sum = done.SumEnd; sum < level.SumEnd; sum++)
                reader.Sum(level.FirstSumSlot + sum - done.SumEnd, sums.Sources(sum), sums.Weights(sum));
            done = level;
        }

        for (int row = firstRow; row < sums.Count; row++)
            reader.Row(sums.Sources(row), sums.Weights(row));
    }

    // The live sums and elements other than linear forms and outputs, by level and then by kind, with the sums of a level last.
    private static (int[] Order, int[] LevelOf) Sort(Placement<T> placement)
    {
        Network<T> network = placement.Network;
        var levelOf = new int[network.Count];
        Segments<int> nodes = new(), keys = new();
        (int deepest, int sumKey) = (0, network.Kernels.Count + network.Routines.Count);
        for (int node = network.LeafCount; node < network.FirstRow; node++)
        {
            if (!placement.IsLive[node] || network.IsForm(node))
                continue;

            int step = network.IsElement(node) && !network.IsOutput(node) ? 1 : 0, level = step;
            foreach (int operand in network.Operands(node))
                level = Math.Max(level, levelOf[operand] + step);
            (levelOf[node], deepest) = (level, Math.Max(deepest, level));
            if (network.IsOutput(node))
                continue;

            nodes.Add(node);
            keys.Add(network.IsCall(node) ? network.Kernels.Count + network.RoutineOf(node) : step == 1 ? network.KindOf(node) : sumKey);
        }

        int[] byKind = new Buckets(keys, sumKey + 1).Order;
        for (int k = 0; k < byKind.Length; k++)
            keys[k] = levelOf[byKind[k] = nodes[byKind[k]]];

        int[] order = new Buckets(keys, deepest + 1).Order;
        for (int k = 0; k < order.Length; k++)
            order[k] = byKind[order[k]];
        return (order, levelOf);
    }

    private static SumTable<T> SizeSums(Placement<T> placement)
    {
        Network<T> network = placement.Network;
        int count = 0, terms = 0;
        for (int node = network.LeafCount; node < network.Count; node++)
        {
            if (placement.IsLive[node] && !network.IsElement(node) && !network.IsForm(node))
                (count, terms) = (count + 1, terms + network.Operands(node).Length);
        }

        return new(count, terms);
    }

    private void AddSums(Placement<T> placement, Workspace<T> workspace, ReadOnlySpan<int> nodes)
    {
        foreach (int node in nodes)
        {
            placement.SlotOf[node] = workspace.Allocate(1);
            sums.Add(placement.Network.Operands(node), placement.Network.Weights(node), placement.SlotOf);
        }
    }

    private void AddBatch(Placement<T> placement, Workspace<T> workspace, ReadOnlySpan<int> elements)
    {
        var batch = new ElementBatch<T>(placement.Network, elements, placement.SlotOf, workspace);
        batches.Add(batch);
        for (int index = 0; index < elements.Length; index++)
            placement.Place(elements[index], batch.First + index, batch.Stride);
    }

    private void AddToTapes(Placement<T> placement, Workspace<T> workspace, ReadOnlySpan<int> elements)
    {
        Kernel<T> kernel = placement.Network.KernelOf(elements[0]);
        foreach (int element in elements)
        {
            placement.Place(element, workspace.Allocate(kernel.Layout.ColumnCount), 1);
            T[] values = placement.Network.Fix(element);
            foreach (int node in kernel.Layout.FixedNodes)
                workspace.Set(placement.SlotIn(element, node), values[node]);

            for (int phase = 0; phase < tapes.Length; phase++)
            {
                foreach (int node in kernel.Layout.Steps[phase])
                {
                    Node at = kernel.Graph[node];
                    int Operand(int k) => k < at.OperandCount ? placement.SlotIn(element, at[k]) : workspace.One;
                    if (at.Operation != Operation.Input)
                        (tapes[phase] ??= new()).Add(new(at.Operation, placement.SlotIn(element, node), Operand(0), Operand(1), Operand(2)));
                }
            }
        }
    }

    private readonly record struct Level(int BatchEnd, int CallEnd, ScalarTape<T>? Tape, int SumEnd, int FirstSumSlot);
}
