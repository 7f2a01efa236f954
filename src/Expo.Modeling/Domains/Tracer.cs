namespace Expo.Modeling.Domains;

/// <summary>Recovers a trace from a problem's plan of evaluation, so that a problem need keep nothing for the rare time when one is wanted.</summary>
internal sealed class Tracer<T> : IPlanReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Unwritten = -1;

    private readonly Trace<T> trace;
    private readonly T[] slots;

    // The node whose value each slot holds by now.
    private readonly int[] nodeIn;

    private Tracer(Trace<T> trace, T[] slots)
    {
        (this.trace, this.slots) = (trace, slots);
        nodeIn = [.. Enumerable.Range(0, slots.Length).Select(slot => slot <= trace.One ? slot : Unwritten)];
    }

    /// <summary>The trace at x. The bounds tell which variables are fixed.</summary>
    public static Trace<T> Of(Problem<T> problem, ReadOnlySpan<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        var trace = new Trace<T>(x, lower, upper);
        problem.Evaluator.Replay(new Tracer<T>(trace, problem.Evaluator.Slots));
        return trace;
    }

    /// <summary>The formula whose value a slot holds, in the user's names.</summary>
    public static string TextOf(Problem<T> problem, int slot)
    {
        var tracer = new Tracer<T>(new(problem.Start.Span, problem.VariableLower.Span, problem.VariableUpper.Span), problem.Evaluator.Slots);
        problem.Evaluator.Replay(tracer);
        return new TraceText<T>(tracer.trace, problem.VariableNames).Of(tracer.nodeIn[slot]);
    }

    public void Apply(Instruction step)
    {
        ReadOnlySpan<int> sources = [step.A, step.B, step.C];
        nodeIn[step.Target] = trace.Apply(step.Operation, NodesIn(sources[..new Node(step.Operation, 0).OperandCount]));
    }

    public void Sum(int target, ReadOnlySpan<int> sources, ReadOnlySpan<T> weights) => nodeIn[target] = trace.Sum(NodesIn(sources), weights);

    public void Call(Routine<T> routine, ReadOnlySpan<int> sources, int firstTarget, int stride)
    {
        (Body<T> body, int[] inputs) = (routine.Definition, NodesIn(sources));
        (ExpressionGraph<T> graph, int[] nodes) = (body.Graph, new int[body.Graph.Count]);
        foreach (int node in graph.Below(body.Outputs))
        {
            Node at = graph[node];
            nodes[node] = at.Operation switch
            {
                Operation.Routine or Operation.Argument => Unwritten,
                Operation.Constant => trace.Constant(graph.ValueOf(node)),
                Operation.Input => inputs[at.A],
                Operation.Invoke => trace.Invoke(graph.RoutineOf(at.B), graph[at.B].B, [.. graph.ArgumentsOf(at.A).Select(argument => nodes[argument])]),
                _ => trace.Apply(at.Operation, [.. Enumerable.Range(0, at.OperandCount).Select(k => nodes[at[k]])]),
            };
        }

        for (int k = 0; k < body.Outputs.Length; k++)
            nodeIn[firstTarget + (k * stride)] = nodes[body.Outputs[k]];
    }

    public void Row(ReadOnlySpan<int> sources, ReadOnlySpan<T> weights) => trace.Rows.Add(trace.Sum(NodesIn(sources), weights));

    private int[] NodesIn(ReadOnlySpan<int> sources)
    {
        int[] nodes = new int[sources.Length];
        for (int k = 0; k < nodes.Length; k++)
        {
            ref int node = ref nodeIn[sources[k]];
            nodes[k] = node = node == Unwritten ? trace.Constant(slots[sources[k]]) : node;
        }

        return nodes;
    }
}
