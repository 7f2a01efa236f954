namespace Expo.Modeling.Evaluation;

/// <summary>Where a column lies. A kept one (mask −1) moves on with the chunk; a register or a constant (mask 0) stays among its thread's registers.</summary>
internal readonly record struct Place(int Start, int Mask = 0)
{
    public int At(int done, int registers = 0) => Start + (done & Mask) + (registers & ~Mask);
}

/// <summary>Some nodes of a graph, evaluated for a chunk of rows at once. That spreads the cost of interpreting, and fills the processor's vectors.</summary>
internal sealed class BatchTape<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<(int Input, Place Target)> inputs = [];
    private readonly List<(Operation Operation, Place Target, Place A, Place B, Place C)> steps = [];

    public BatchTape(ExpressionGraph<T> graph, List<int> nodes, Func<int, Place> placeOf)
    {
        foreach (int node in nodes)
        {
            Node at = graph[node];
            if (at.Operation == Operation.Input)
                inputs.Add((at.A, placeOf(node)));
            else
                steps.Add((at.Operation, placeOf(node), placeOf(at.A), placeOf(at.B), placeOf(at.C)));
        }
    }

    /// <summary>The columns that the caller fills before each run.</summary>
    public ReadOnlySpan<(int Input, Place Target)> Inputs => CollectionsMarshal.AsSpan(inputs);

    public bool IsEmpty => steps.Count == 0;

    public void Run(T[] slots, int length, int done = 0, int registers = 0)
    {
        foreach (ref readonly var step in CollectionsMarshal.AsSpan(steps))
        {
            Span<T> target = slots.AsSpan(step.Target.At(done, registers), length);
            ColumnArithmetic<T>.Apply(step.Operation, target, slots, step.A.At(done, registers), step.B.At(done, registers), step.C.At(done, registers));
        }
    }

    /// <summary>Tells a reader the steps of one row.</summary>
    public void Replay(IPlanReader<T> reader, int done, int lane)
    {
        foreach ((Operation operation, Place target, Place a, Place b, Place c) in steps)
            reader.Apply(new(operation, target.At(done) + lane, a.At(done) + lane, b.At(done) + lane, c.At(done) + lane));
    }
}
