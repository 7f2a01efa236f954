using Expo.Modeling.Expressions;

namespace Expo.Modeling.Evaluation;

/// <summary>
/// Some nodes of a graph, evaluated over columns of data a chunk at a time. The first inputs are scalars, the same
/// for every row, and what depends on them alone is worked out once. The other inputs are the columns.
/// </summary>
internal sealed class ColumnProgram<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ExpressionGraph<T> graph;
    private readonly int scalarCount;
    private readonly int chunk;
    private readonly int[] outputs;
    private readonly List<(int Node, int Slot)> broadcasts = [];
    private readonly List<int> setup = [];
    private readonly List<Instruction> steps = [];
    private readonly T[] scalars;
    private readonly T[] slots;

    public ColumnProgram(ExpressionGraph<T> graph, int scalarCount, ReadOnlySpan<int> roots, int longestChunk)
    {
        (this.graph, this.scalarCount, chunk, outputs) = (graph, scalarCount, Padded(longestChunk), roots.ToArray());
        foreach (ref int output in outputs.AsSpan())
            output = graph[output].Operation == Operation.Input ? graph.Copy(output) : output;

        bool[] varies = graph.Dependents(input => input >= scalarCount), needed = graph.Reach(outputs);
        var layout = new KernelLayout(graph.Count, node => graph[node], varies, [outputs]);
        int SlotOf(int node) => Math.Max(layout.Column[node], 0) * chunk;
        (scalars, slots) = (new T[graph.Count], new T[layout.ColumnCount * chunk]);
        for (int node = 0; node < needed.Length; node++)
        {
            if (graph.IsConstant(node))
                scalars[node] = graph.ValueOf(node);
            else if (needed[node] && !varies[node])
                setup.Add(node);
        }

        foreach (int node in layout.FixedNodes)
            broadcasts.Add((node, SlotOf(node)));
        foreach (int node in layout.Steps[0])
        {
            Node at = graph[node];
            steps.Add(at.Operation == Operation.Input ? new(at.Operation, SlotOf(node), at.A, 0, 0) : new(at.Operation, SlotOf(node), SlotOf(at.A), SlotOf(at.B), SlotOf(at.C)));
        }

        foreach (ref int output in outputs.AsSpan())
            output = SlotOf(output);
    }

    public void SetScalars(ReadOnlySpan<T> values)
    {
        foreach (int node in setup)
        {
            Node at = graph[node];
            scalars[node] = at.Operation == Operation.Input ? values[at.A] : Arithmetic<T>.Apply(at.Operation, scalars[at.A], scalars[at.B], scalars[at.C]);
        }

        foreach ((int node, int slot) in broadcasts)
            slots.AsSpan(slot, chunk).Fill(scalars[node]);
    }

    public void Run(T[][] columns, int start, int length)
    {
        int padded = Padded(length);
        foreach (Instruction step in steps)
        {
            Span<T> target = slots.AsSpan(step.Target, padded);
            if (step.Operation == Operation.Input)
            {
                columns[step.A - scalarCount].AsSpan(start, length).CopyTo(target);
                target[length..].Fill(target[length - 1]);
            }
            else
            {
                ColumnArithmetic<T>.Apply(step.Operation, target, slots, step.A, step.B, step.C, isRunOften: true);
            }
        }
    }

    /// <summary>The values of one root over the last chunk.</summary>
    public ReadOnlySpan<T> Output(int root, int length) => slots.AsSpan(outputs[root], length);

    private static int Padded(int length) => (length + ColumnArithmetic<T>.Lanes - 1) / ColumnArithmetic<T>.Lanes * ColumnArithmetic<T>.Lanes;
}
