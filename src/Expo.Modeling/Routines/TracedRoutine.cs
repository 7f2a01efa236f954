namespace Expo.Modeling.Routines;

/// <summary>A routine that is a body of formulas.</summary>
internal sealed class TracedRoutine<T>(string name, Body<T> body) : Routine<T>(name, body.InputCount, body.Outputs.Length)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Pool<GraphTape<T>> tapes = new(() => new(body.Graph, body.Graph.Below(body.Outputs)));

    public override Body<T> Body => body;

    public override void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs)
    {
        GraphTape<T> tape = tapes.Take();
        T[] nodes = tape.Run(inputs, []);
        for (int k = 0; k < outputs.Length; k++)
            outputs[k] = nodes[body.Outputs[k]];
        tapes.Return(tape);
    }
}
