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
        foreach (ref int output in outputs.AsSpan())
            output = graph[output].Operation == Operation.Input ? graph.Copy(output) : output;

        bool[] varies = graph.Dependents(input => input >= scalarCount), needed = graph.Reach(outputs);
        var layout = new KernelLayout(graph.Count, node => graph[node], varies, [outputs]);
        int SlotOf(int node) => Math.Max(layout.Column[node], 0) * chunk;
        (scalars, slots) = (GraphTape<T>.Of(graph, node => needed[node] && !varies[node]), new T[layout.ColumnCount * chunk]);
        tape = new(graph, layout.Steps[0], node => new(SlotOf(node)));
        foreach (int node in layout.FixedNodes)
            broadcasts.Add((node, SlotOf(node)));
        foreach (ref int output in outputs.AsSpan())
            output = SlotOf(output);
    }

    public void SetScalars(ReadOnlySpan<T> values)
    {
        T[] fixedValues = scalars.Run(values, []);
        foreach ((int node, int slot) in broadcasts)
            slots.AsSpan(slot, chunk).Fill(fixedValues[node]);
    }

    public void Run(T[][] columns, int start, int length)
    {
        foreach ((int input, Place place) in tape.Inputs)
        {
            Span<T> target = slots.AsSpan(place.Start, Padded(length));
            columns[input - scalarCount].AsSpan(start, length).CopyTo(target);
            target[length..].Fill(target[length - 1]);
        }

        tape.Run(slots, Padded(length), isRunOften: true);
    }

    /// <summary>The values of one root over the last chunk.</summary>
    public ReadOnlySpan<T> Output(int root, int length) => slots.AsSpan(outputs[root], length);

    private static int Padded(int length) => (length + ColumnArithmetic<T>.Lanes - 1) / ColumnArithmetic<T>.Lanes * ColumnArithmetic<T>.Lanes;
}
