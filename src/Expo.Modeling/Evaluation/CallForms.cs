namespace Expo.Modeling.Evaluation;

/// <summary>The forms of the outputs of a network's calls. The calls of a routine as a rule have inputs of the same forms.</summary>
internal sealed class CallForms<T>(Network<T> network)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly (Form[] Inputs, Form[] Outputs)?[] last = new (Form[], Form[])?[network.Routines.Count];
    private readonly Dictionary<int, Form[]> outputs = [];

    /// <summary>The form of a call or an output, given those of the nodes before it.</summary>
    public Form Of(int node, Form[] forms)
    {
        if (network.IsOutput(node) && network.OutputOf(node) is var (call, index))
            return outputs[call][index];

        Form[] inputs = [.. network.Operands(node).ToArray().Select(operand => forms[operand])];
        ref (Form[] Inputs, Form[] Outputs)? known = ref last[network.RoutineOf(node)];
        if (known is null || !known.Value.Inputs.AsSpan().SequenceEqual(inputs))
            known = (inputs, Of(network.Routines[network.RoutineOf(node)], inputs));
        outputs[node] = known.Value.Outputs;
        return Form.Unknown;
    }

    private static Form[] Of(Routine<T> routine, Form[] inputs)
    {
        Body<T> body = routine.Shape ?? routine.Definition;
        (ExpressionGraph<T> graph, Form[] forms) = (body.Graph, new Form[body.Graph.Count]);
        for (int node = 0; node < forms.Length; node++)
        {
            Node at = graph[node];
            forms[node] = at.Operation switch
            {
                Operation.Constant => Forms.OfNumber(graph.ValueOf(node)),
                Operation.Input when at.A < inputs.Length => inputs[at.A],
                Operation.Input or Operation.Routine => Form.Constant,
                _ => Forms.Apply(at.Operation, forms[at.A], forms[at.B], forms[at.C], at.A == at.B,
                    graph.IsConstant(at.B) ? double.CreateTruncating(graph.ValueOf(at.B)) : double.NaN),
            };
        }

        return Array.ConvertAll(body.Outputs, output => forms[output]);
    }
}
