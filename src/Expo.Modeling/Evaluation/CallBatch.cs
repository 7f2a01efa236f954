namespace Expo.Modeling.Evaluation;

/// <summary>
/// All calls of one routine, which share its programs. A call keeps only its outputs and their derivatives, so the memory does not grow with the size
/// of the function. Values are worked out level by level, and derivatives for all calls together.
/// </summary>
internal sealed class CallBatch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The registers of a large function over a chunk should stay in the second-level cache.
    private const int LongestChunk = 64;

    // Fewer calls than this are quicker one by one.
    private const int SmallestBatch = 4;

    private readonly Routine<T> routine;
    private readonly Body<T> body;
    private readonly int count, firstOutput;

    // For each input, the slot that every call reads. Results lie the same way: each has a slot for every call.
    private readonly int[] sources;

    // The outputs that some call uses, and the inputs that vary in some call.
    private readonly int[] used, moving;
    private readonly Stage slopes;
    private readonly ILookup<int, int> slopesOfOutput;
    private readonly T[] point;
    private Stage? curvatures;

    private CallBatch(Placement<T> placement, Routine<T> routine, int[] calls, int[] outputs, bool[] varies, Workspace<T> workspace)
    {
        Network<T> network = placement.Network;
        (this.routine, body, count, point) = (routine, routine.Definition, calls.Length, new T[routine.InputCount]);
        (firstOutput, sources) = (workspace.Allocate(checked(routine.OutputCount * count)), new int[checked(routine.InputCount * count)]);
        (OutputNodes, Weights) = (new int[routine.OutputCount * count], new T[routine.OutputCount * count]);
        Array.Fill(OutputNodes, -1);
        for (int k = 0; k < count; k++)
            placement.SlotOf[calls[k]] = k;
        foreach (int node in outputs)
        {
            (int call, int index) = network.OutputOf(node);
            (OutputNodes[(index * count) + placement.SlotOf[call]], placement.SlotOf[node]) = (node, firstOutput + (index * count) + placement.SlotOf[call]);
        }

        used = [.. Enumerable.Range(0, routine.OutputCount).Where(k => OutputNodes.AsSpan(k * count, count).ContainsAnyExcept(-1))];
        moving = [.. Enumerable.Range(0, routine.InputCount).Where(i => calls.Any(call => varies[network.Operands(call)[i]]))];
        slopes = new(body.Jacobian(used, moving), count, workspace);
        slopesOfOutput = slopes.Entries.Index().ToLookup(entry => entry.Item.Row, entry => entry.Index);
    }

    /// <summary>For each output, its node in every call; −1 where nothing uses it.</summary>
    public int[] OutputNodes { get; }

    /// <summary>The weight of each of those in the second derivatives, for the caller to fill.</summary>
    public T[] Weights { get; }

    private GraphTape<T> Single => field ??= new(body.Graph, body.Graph.Below([.. used.Select(k => body.Outputs[k])]));

    private ColumnProgram<T> Values => field ??= Program(body.Graph, [.. used.Select(k => body.Outputs[k])], count);

    /// <summary>Makes a batch for each routine, whose calls come in this order, and gives their outputs slots.</summary>
    public static void Place(Placement<T> placement, int[] order, Workspace<T> workspace)
    {
        (Network<T> network, bool[] varies) = (placement.Network, placement.Network.Varying());
        ILookup<int, int> outputs = Enumerable.Range(0, network.FirstRow).Where(node => placement.IsLive[node] && network.IsOutput(node))
            .ToLookup(node => network.RoutineOf(network.OutputOf(node).Call));
        foreach (IGrouping<int, int> calls in order.Where(network.IsCall).GroupBy(network.RoutineOf))
            placement.Calls[calls.Key] = new(placement, network.Routines[calls.Key], [.. calls], [.. outputs[calls.Key]], varies, workspace);
    }

    /// <summary>Notes where some adjacent calls find their inputs, which have their slots by now.</summary>
    public (CallBatch<T> Batch, int First, int Count) Connect(Placement<T> placement, ReadOnlySpan<int> calls)
    {
        foreach (int call in calls)
        {
            ReadOnlySpan<int> inputs = placement.Network.Operands(call);
            for (int i = 0; i < inputs.Length; i++)
                sources[(i * count) + placement.SlotOf[call]] = placement.SlotOf[inputs[i]];
        }

        return (this, placement.SlotOf[calls[0]], calls.Length);
    }

    public void PlanCurvatures(Workspace<T> workspace) => curvatures ??= new(body.Hessian(used, moving, isWeighted: true), count, workspace);

    public void ListSlopes(int call, int output, ReadOnlySpan<int> inputs, List<(int Node, Scaled<T> Slope)> list)
    {
        foreach (int entry in slopesOfOutput[output])
            list.Add((inputs[slopes.Entries[entry].Column], slopes.Of(entry, call)));
    }

    public void ListCurvatures(int call, ReadOnlySpan<int> inputs, List<SecondDerivative<T>> list)
    {
        foreach ((int entry, (int row, int column, _)) in curvatures!.Entries.Index())
            list.Add(new(inputs[row], inputs[column], row == column, curvatures.Of(entry, call)));
    }

    public void EvaluateValues(T[] slots, int first, int calls)
    {
        for (int start = first, end = first + calls; start < end; start += calls < SmallestBatch ? 1 : LongestChunk)
        {
            if (calls < SmallestBatch)
            {
                EvaluateOne(slots, start);
                continue;
            }

            int length = Math.Min(LongestChunk, end - start);
            Run(Values, slots, start, length);
            for (int k = 0; k < used.Length; k++)
                Values.Output(k, length).CopyTo(slots.AsSpan(firstOutput + (used[k] * count) + start));
        }
    }

    public void EvaluateSlopes(T[] slots) => Evaluate(slopes, slots);

    /// <summary>A call in a branch that is not taken has no weight, and may have no value either.</summary>
    public void EvaluateCurvatures(T[] slots)
    {
        Evaluate(curvatures!, slots);
        for (int call = 0; call < count; call++)
        {
            bool isIdle = true;
            for (int k = 0; k < used.Length && isIdle; k++)
                isIdle = T.IsZero(Weights[(used[k] * count) + call]);
            for (int k = 0; isIdle && k < curvatures!.ResultCount; k++)
                slots[curvatures.FirstSlot + (k * count) + call] = T.Zero;
        }
    }

    public void Replay(IPlanReader<T> reader, int first, int calls)
    {
        foreach (int call in Enumerable.Range(first, calls))
            reader.Call(routine, [.. Enumerable.Range(0, routine.InputCount).Select(i => sources[(i * count) + call])], firstOutput + call, count);
    }

    private static ColumnProgram<T> Program(ExpressionGraph<T> graph, int[] roots, int calls)
    {
        var program = new ColumnProgram<T>(graph, 0, roots, Math.Min(calls, LongestChunk));
        program.SetScalars([]);
        return program;
    }

    private void EvaluateOne(T[] slots, int call)
    {
        for (int i = 0; i < point.Length; i++)
            point[i] = slots[sources[(i * count) + call]];
        T[] nodes = Single.Run(point, []);
        foreach (int k in used)
            slots[firstOutput + (k * count) + call] = nodes[body.Outputs[k]];
    }

    private void Evaluate(Stage stage, T[] slots)
    {
        for (int start = 0; start < count && stage.ResultCount > 0; start += LongestChunk)
        {
            int length = Math.Min(LongestChunk, count - start);
            Run(stage.Program, slots, start, length);
            for (int k = 0; k < stage.ResultCount; k++)
                stage.Program.Output(k, length).CopyTo(slots.AsSpan(stage.FirstSlot + (k * count) + start));
        }
    }

    private void Run(ColumnProgram<T> program, T[] slots, int start, int length)
    {
        foreach ((int input, int slot) in program.Inputs)
        {
            Span<T> column = program.Column(slot, length);
            if (input >= point.Length)
                Weights.AsSpan(((input - point.Length) * count) + start, length).CopyTo(column);
            ReadOnlySpan<int> from = input < point.Length ? sources.AsSpan((input * count) + start, length) : [];
            for (int k = 0; k < from.Length; k++)
                column[k] = slots[from[k]];
        }

        program.Run(length);
    }

    /// <summary>A derivative's program and slots. An entry that is a constant, or a multiple of another, needs neither.</summary>
    private sealed class Stage
    {
        private readonly (T Factor, int Result)[] parts;
        private readonly int calls;

        public Stage(SparseFormulas<T> formulas, int calls, Workspace<T> workspace)
        {
            (T Factor, int Core)[] split = Array.ConvertAll(formulas.Nodes, formulas.Graph.Split);
            int[] roots = [.. split.Select(part => part.Core).Where(core => core != ExpressionGraph<T>.One).Distinct().Order()];
            (Entries, this.calls, parts) = (formulas.Entries, calls, Array.ConvertAll(split, part => (part.Factor, Array.BinarySearch(roots, part.Core))));
            (ResultCount, FirstSlot) = (roots.Length, workspace.Allocate(checked(roots.Length * calls)));
            Program = CallBatch<T>.Program(formulas.Graph, roots, calls);
        }

        public (int Row, int Column, int Node)[] Entries { get; }

        public int ResultCount { get; }

        public int FirstSlot { get; }

        public ColumnProgram<T> Program { get; }

        public Scaled<T> Of(int entry, int call) =>
            new(parts[entry].Factor, parts[entry].Result < 0 ? Scaled<T>.None : FirstSlot + (parts[entry].Result * calls) + call);
    }
}
