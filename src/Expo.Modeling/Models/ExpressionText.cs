namespace Expo.Modeling;

/// <summary>Writes the start of an expression for a message or a debugger.</summary>
internal sealed class ExpressionText<T>(Model<T> model, ExpressionGraph<T> graph)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // These bound the text and the recursion, whatever the size of the expression.
    private const int Longest = 200;
    private const int Deepest = 24;

    private readonly StringBuilder text = new();

    public static string Of(Model<T> model, (ExpressionGraph<T> Graph, int Node) place)
    {
        var writer = new ExpressionText<T>(model, place.Graph);
        writer.Write(place.Node, 0, 0);
        return writer.text.ToString();
    }

    private void Write(int node, int weakest, int depth)
    {
        Node at = graph[node];
        (string symbol, int strength) = at.Operation switch
        {
            Operation.Add => (" + ", 1),
            Operation.Subtract => (" - ", 1),
            Operation.Multiply => (" * ", 2),
            Operation.Divide => (" / ", 2),
            _ => ("", 0),
        };

        if (at.Operation == Operation.Linear)
        {
            Write(graph.FormOf(node), isEnclosed: weakest > 1);
        }
        else if (at.OperandCount == 0)
        {
            text.Append(at.Operation == Operation.Constant ? NumberText.Format(graph.ValueOf(node))
                : at.Operation == Operation.Input ? model.Variables[at.A].Name
                : at.Operation == Operation.Column ? "row[…]"
                : model.AllParameters[at.A].Name);
        }
        else if (depth > Deepest || text.Length > Longest)
        {
            text.Append('…');
        }
        else if (strength > 0)
        {
            text.Append(strength < weakest ? "(" : "");
            Write(at.A, strength, depth + 1);
            text.Append(symbol);
            Write(at.B, at.Operation is Operation.Add or Operation.Multiply ? strength : strength + 1, depth + 1);
            text.Append(strength < weakest ? ")" : "");
        }
        else
        {
            Routine<T>? routine = at.Operation == Operation.Invoke ? graph.RoutineOf(at.B) : null;
            int[] operands = routine is null ? [.. Enumerable.Range(0, at.OperandCount).Select(k => at[k])] : graph.ArgumentsOf(at.A);
            text.Append(routine?.Name ?? at.Operation.ToString());
            for (int k = 0; k < operands.Length; k++)
            {
                text.Append(k == 0 ? "(" : ", ");
                if (k > 2 && text.Length > Longest)
                {
                    text.Append('…');
                    break;
                }

                Write(operands[k], 0, depth + 1);
            }

            text.Append(routine?.OutputCount > 1 ? Invariant($")[{graph[at.B].B}]") : ")");
        }
    }

    private void Write(LinearForm<T> form, bool isEnclosed)
    {
        text.Append(isEnclosed ? "(" : "");
        int k = 0;
        for (; k < form.Weights.Length && text.Length <= Longest; k++)
        {
            T weight = k > 0 ? T.Abs(form.Weights[k]) : form.Weights[k];
            text.Append(k == 0 ? "" : T.IsNegative(form.Weights[k]) ? " - " : " + ").Append(weight == T.One ? "" : NumberText.Format(weight) + " * ");
            text.Append(model.Variables[form.Variables[k]].Name);
        }

        text.Append(k == form.Weights.Length ? "" : k == 0 ? "…" : " + …").Append(isEnclosed ? ")" : "");
    }
}
