namespace Expo.Modeling;

/// <summary>Writes the start of an expression for a message or a debugger.</summary>
internal sealed class ExpressionText<T>(Model<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // These bound the text and the recursion, whatever the size of the expression.
    private const int Longest = 200;
    private const int Deepest = 24;

    private readonly StringBuilder text = new();

    public string Of(int node)
    {
        Write(node, 0, 0);
        return text.ToString();
    }

    private void Write(int node, int weakest, int depth)
    {
        Node at = model.Graph[node];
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
            Write(model.Graph.FormOf(node), isEnclosed: weakest > 1);
        }
        else if (at.OperandCount == 0)
        {
            text.Append(at.Operation == Operation.Constant ? NumberText.Format(model.Graph.ValueOf(node))
                : at.Operation == Operation.Input ? model.Variables[at.A].Name
                : model.Parameters[at.A].Name);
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
            text.Append(at.Operation);
            for (int k = 0; k < at.OperandCount; k++)
            {
                text.Append(k == 0 ? "(" : ", ");
                Write(at[k], 0, depth + 1);
            }

            text.Append(')');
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
