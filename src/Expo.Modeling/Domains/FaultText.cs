namespace Expo.Modeling.Domains;

/// <summary>Finds the operation to blame where a problem cannot be evaluated, and puts it into words.</summary>
internal sealed class FaultText<T>(Problem<T> problem, Trace<T> trace)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostOperands = 4;

    private readonly LocalDerivatives<T> derivatives = new(trace);
    private readonly TraceText<T> text = new(trace, problem.VariableNames);

    /// <inheritdoc cref="IFormulas{T}.DescribeFault"/>
    public static string? Describe(Problem<T> problem, ReadOnlySpan<T> x) =>
        new FaultText<T>(problem, Tracer<T>.Of(problem, x, problem.VariableLower.Span, problem.VariableUpper.Span)).Describe();

    private string? Describe()
    {
        // Where values and first derivatives are finite, a second derivative may still not be.
        if (Outputs<T>.NotFinite(problem, trace) is not [(int row, int variable), ..])
            return derivatives.Faults(trace.InUse(trace.Rows)) is [int node, ..] ? Blame(node, trace.Rows) : null;

        int root = trace.Rows[row];
        if (!T.IsFinite(trace[root]))
            return Blame(Origin(root), [root]);

        List<int> faults = derivatives.Faults(trace.InUse([root]));
        if (faults.Count > 0)
            return Blame(faults.MinBy(derivatives.FaultOf), [root]);

        return variable == Outputs<T>.Value
            ? $"{RowName(row)} is not finite"
            : $"the derivative of {RowName(row)} by variable {Printable.Quote(problem.VariableNames[variable])} " +
                (problem.Data.HasWrittenDerivatives ? "is not finite as the file's G cards give it" : "overflows");
    }

    // Follows a value that is not finite down to where it arose.
    private int Origin(int node)
    {
        for (int next = node; next >= 0; next = trace.OperandsInUse(node).ToArray().FirstOrDefault(operand => !T.IsFinite(trace[operand]), -1))
            node = next;
        return node;
    }

    private string Blame(int node, List<int> roots)
    {
        // Which nodes lead to the fault.
        var leads = new bool[trace.Count];
        leads[node] = true;
        for (int user = node + 1; user < leads.Length; user++)
        {
            foreach (int operand in trace.OperandsInUse(user))
                leads[user] |= leads[operand];
        }

        int term = roots.First(root => leads[root]), row = trace.Rows.IndexOf(term);
        while (term != node && trace.OperationOf(term) == Operation.Add)
            term = trace.Operands(term).ToArray().First(operand => leads[operand]);

        bool namesTerm = row == 0 && trace.OperationOf(term) is not (Operation.Add or Operation.Input or Operation.Constant);
        return $"{(namesTerm ? $"the objective's term {text.Of(term)}" : RowName(row))} {Deed(node)}";
    }

    private string RowName(int row) => row == 0 ? "the objective" : $"constraint {Printable.Quote(problem.ConstraintNames[row - 1])}";

    private string Deed(int node)
    {
        Operation operation = trace.OperationOf(node);
        int[] operands = [.. trace.Operands(node)];
        Fault fault = T.IsFinite(trace[node]) ? derivatives.FaultOf(node) : Fault.Value;
        string deed = operation switch
        {
            Operation.Input => $"uses {Valued(node)}",
            Operation.Constant => $"has a constant or parameter that is {TraceText<T>.Number(trace[node])}",
            Operation.Add when Scalar.IndexOfNotFinite(trace.Weights(node)) is >= 0 and int k =>
                $"has a constant that is {TraceText<T>.Number(trace.Weights(node)[k])}",
            Operation.Add => $"overflows in the sum {text.Of(node)}",
            Operation.Multiply when operands[0] == operands[1] => $"squares {Valued(operands[0])}",
            Operation.Multiply => $"multiplies {Valued(operands[0])} by {Valued(operands[1])}",
            Operation.Divide or Operation.Remainder when T.IsZero(trace[operands[1]]) => $"divides by {Valued(operands[1])}",
            Operation.Divide => $"divides {Valued(operands[0])} by {Valued(operands[1])}",
            Operation.Power => $"raises {Valued(operands[0])} to the power {Valued(operands[1])}",
            Operation.Sqrt => $"takes the square root of {Valued(operands[0])}",
            _ => $"takes {trace.NameOf(node)} of {string.Join(" and ", operands.Take(MostOperands).Select(Valued))}"
                + (operands.Length > MostOperands ? Invariant($" and {operands.Length - MostOperands} more") : ""),
        };

        // An infinity from a pole, as in log 0, needs no more words.
        bool overflows = T.IsInfinity(trace[node]) && operation is not (Operation.Input or Operation.Constant or Operation.Add or Operation.Atanh)
            && !operands.Any(operand => T.IsZero(trace[operand]));
        return deed + fault switch
        {
            Fault.Slope => ", which has no finite slope",
            Fault.Curvature => ", which has no finite second derivative",
            _ => overflows ? ", which overflows" : "",
        };
    }

    private string Valued(int node) =>
        (text.Of(node), TraceText<T>.Number(trace[node])) is var (formula, value) && formula != value ? $"{formula} = {value}" : value;
}
