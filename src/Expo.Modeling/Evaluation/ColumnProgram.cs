namespace Expo.Modeling.Evaluation;

/// <summary>
/// Some nodes of a graph, evaluated over columns of data a chunk at a time. The first inputs are scalars, the same
/// for every row, and what depends on them alone is worked out once. The other inputs are the columns.
/// </summary>
internal sealed class ColumnProgram<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int scalarCount;
    private readonly int chunk;
    private readonly int[] outputs;
    private readonly List<(int Node, int Slot)> broadcasts = [];
    private readonly GraphTape<T> scalars;
    private readonly BatchTape<T> tape;
    private readonly T[] slots;

    public ColumnProgram(ExpressionGraph<T> graph, int scalarCount, ReadOnlySpan<int> roots, int longestChunk)
    {
        (this.scalarCount, chunk, outputs) = (scalarCount, Padded(longestChunk), roots.ToArray());
        graph = outputs.Any(output => graph[output].Operation == Operation.Input) ? graph.Clone() : graph;
        foreach (ref int output in outputs.AsSpan())
            output = graph[output].Operation == Operation.Input ? graph.Copy(output) : output;

        bool[] varies = graph.Dependents(input => input >= scalarCount), needed = graph.Reach(outputs);

        // A call reads all its arguments and writes all its outputs at once, so none of them shares a register.
        (List<int> kept, HashSet<int> lists) = ([.. outputs], []);
        for (int node = 0; node < needed.Length; node++)
        {
            if (needed[node] && varies[node] && graph[node] is { Operation: Operation.Invoke } call)
                kept.AddRange([node, .. lists.Add(call.A) ? graph.ArgumentsOf(call.A) : []]);
        }

        var layout = new KernelLayout(graph.Count, node => graph[node], varies, [[.. kept]]);
        int SlotOf(int node) => Math.Max(layout.Column[node], 0) * chunk;
        (scalars, slots) = (GraphTape<T>.Of(graph, node => needed[node] && !varies[node]), new T[layout.ColumnCount * chunk]);
        tape = new(graph, layout.Steps[0], node => new(SlotOf(node)));
        foreach (int node in layout.FixedNodes)
            broadcasts.Add((node, SlotOf(node)));
        foreach (ref int output in outputs.AsSpan())
            output = SlotOf(output);
    }

    /// <summary>The inputs that it reads from columns.</summary>
    public ReadOnlySpan<(int Input, Place Target)> Inputs => tape.Inputs;

    public void SetScalars(ReadOnlySpan<T> values)
    {
        T[] fixedValues = scalars.Run(values, []);
        foreach ((int node, int slot) in broadcasts)
            slots.AsSpan(slot, chunk).Fill(fixedValues[node]);
    }

    public void Run(T[][] columns, int start, int length)
    {
        foreach ((int input, Place place) in Inputs)
            columns[input - scalarCount].AsSpan(start, length).CopyTo(Column(place, length));
        Run(length);
    }

    public Span<T> Column(Place place, int length) => slots.AsSpan(place.Start, length);

    /// <summary>Runs on the first entries of the <see cref="Inputs"/>, which the caller has filled.</summary>
    public void Run(int length)
    {
        foreach ((_, Place place) in Inputs)
            Column(place, Padded(length))[length..].Fill(slots[place.Start + length - 1]);
        tape.Run(slots, Padded(length), isRunOften: true);
    }

    /// <summary>The values of one root over the last chunk.</summary>
    public ReadOnlySpan<T> Output(int root, int length) => slots.AsSpan(outputs[root], length);

    private static int Padded(int length) => (length + ColumnArithmetic<T>.Lanes - 1) / ColumnArithmetic<T>.Lanes * ColumnArithmetic<T>.Lanes;
}
