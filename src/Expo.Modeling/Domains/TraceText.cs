namespace Expo.Modeling.Domains;

/// <summary>Writes the start of a node's formula, in the user's names. A parameter shows as its value.</summary>
internal sealed class TraceText<T>(Trace<T> trace, IReadOnlyList<string> names)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Enough to recognise a formula. These also bound the recursion.
    private const int Longest = 60, Deepest = 12;

    private readonly StringBuilder text = new();

    private enum Binding
    {
        Sum,
        Product,
        Power,
        Atom,
    }

    public static string Number(T value) =>
        T.IsInfinity(value) ? (T.IsNegative(value) ? "-infinity" : "infinity") : (value + T.Zero).ToString("g6", CultureInfo.InvariantCulture);

    public string Of(int node)
    {
        text.Clear();
        Write(node, Binding.Sum, 0);
        return text.ToString();
    }

    private void Write(int node, Binding weakest, int depth)
    {
        Operation operation = trace.OperationOf(node);
        ReadOnlySpan<int> operands = trace.Operands(node);
        bool isSquare = operation == Operation.Multiply && operands[0] == operands[1];
        Binding binding = operation switch
        {
            Operation.Add => operands.Length == 1 ? Binding.Product : Binding.Sum,
            Operation.Multiply or Operation.Divide when !isSquare => Binding.Product,
            Operation.Multiply or Operation.Power => Binding.Power,
            Operation.Constant when T.IsNegative(trace[node]) => Binding.Power,
            _ => Binding.Atom,
        };

        if (!operands.IsEmpty && (depth > Deepest || text.Length > Longest))
        {
            text.Append("...");
            return;
        }

        text.Append(binding < weakest ? "(" : "");
        if (operands.IsEmpty)
        {
            text.Append(operation == Operation.Input ? Printable.Escape(names[node]) : Number(trace[node]));
        }
        else if (operation == Operation.Add)
        {
            WriteSum(operands, trace.Weights(node), depth + 1);
        }
        else if (isSquare)
        {
            Write(operands[0], Binding.Atom, depth + 1);
            text.Append("^2");
        }
        else if (binding != Binding.Atom)
        {
            Write(operands[0], operation == Operation.Power ? Binding.Atom : Binding.Product, depth + 1);
            text.Append(operation switch { Operation.Multiply => '*', Operation.Divide => '/', _ => '^' });
            Write(operands[1], operation == Operation.Multiply ? Binding.Product : Binding.Power, depth + 1);
        }
        else
        {
            WriteCall(trace.NameOf(node), operands, depth + 1);
        }

        text.Append(binding < weakest ? ")" : "");
    }

    private void WriteSum(ReadOnlySpan<int> terms, ReadOnlySpan<T> weights, int depth)
    {
        // A constant is stored last, but 1 - x reads better than -x + 1.
        int first = terms[^1] == trace.One && T.IsNegative(weights[0]) && T.IsPositive(weights[^1]) ? terms.Length - 1 : 0;
        for (int written = 0; written < terms.Length; written++)
        {
            int k = (first + written) % terms.Length;
            text.Append(weights[k] < T.Zero ? (written == 0 ? "-" : " - ") : written == 0 ? "" : " + ");
            if (text.Length > Longest)
            {
                text.Append("...");
                return;
            }

            if (terms[k] == trace.One)
            {
                text.Append(Number(T.Abs(weights[k])));
                continue;
            }

            text.Append(T.Abs(weights[k]) == T.One ? "" : Number(T.Abs(weights[k])) + "*");
            Write(terms[k], Binding.Product, depth);
        }
    }

    private void WriteCall(string name, ReadOnlySpan<int> operands, int depth)
    {
        text.Append(name);
        for (int k = 0; k < operands.Length; k++)
        {
            text.Append(k == 0 ? "(" : ", ");
            if (k > 2 && text.Length > Longest)
            {
                text.Append("...");
                break;
            }

            Write(operands[k], Binding.Sum, depth);
        }

        text.Append(')');
    }
}
