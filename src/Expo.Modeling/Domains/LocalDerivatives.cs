namespace Expo.Modeling.Domains;

/// <summary>What is the first thing about an operation that is not finite, although its operands are.</summary>
internal enum Fault
{
    None,
    Value,
    Slope,
    Curvature,
}

/// <summary>The derivatives of each operation of a trace by its own operands, from the rules that the kernels use.</summary>
internal sealed class LocalDerivatives<T>(Trace<T> trace)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dictionary<Operation, Rule> rules = [];
    private readonly T[] slopes = new T[3];

    /// <summary>The slope by each operand. The next call overwrites them.</summary>
    public ReadOnlySpan<T> Slopes(int node)
    {
        if (trace.OperationOf(node) == Operation.Add)
            return trace.Weights(node);
        if (trace.OperationOf(node) == Operation.Invoke && trace.CallOf(node) is var (routine, output))
        {
            int n = routine.InputCount;
            return routine.Derivative is { } derivative ? trace.Evaluate(derivative, node).AsSpan(output * n, n) : new T[n];
        }

        Rule rule = Evaluate(node);
        for (int k = 0; k < rule.Gradient.Length; k++)
            slopes[k] = rule.Values[rule.Gradient[k]];
        return slopes.AsSpan(0, rule.Gradient.Length);
    }

    /// <summary>The fault that arises at a node, and is not just passed on by it. One in a constant counts where the constant is used.</summary>
    public Fault FaultOf(int node)
    {
        if (!trace.Varies(node))
            return Fault.None;
        foreach (int operand in trace.OperandsInUse(node))
        {
            if (trace.Varies(operand) && !T.IsFinite(trace[operand]))
                return Fault.None;
        }

        if (!T.IsFinite(trace[node]))
            return Fault.Value;
        if (trace.OperationOf(node) is Operation.Input or Operation.Add or Operation.Multiply)
            return Fault.None;
        if (trace.OperationOf(node) == Operation.Invoke)
            return Scalar.IndexOfNotFinite(Slopes(node)) < 0 ? Fault.None : Fault.Slope;

        Rule rule = Evaluate(node);
        ReadOnlySpan<int> operands = trace.Operands(node);
        for (int k = 0; k < operands.Length; k++)
        {
            if (trace.Varies(operands[k]) && !T.IsFinite(rule.Values[rule.Gradient[k]]))
                return Fault.Slope;
        }

        foreach ((int row, int column, int entry) in rule.Hessian)
        {
            if (trace.Varies(operands[row]) && trace.Varies(operands[column]) && !T.IsFinite(rule.Values[entry]))
                return Fault.Curvature;
        }

        return Fault.None;
    }

    /// <summary>The nodes in use at which a fault arises.</summary>
    public List<int> Faults(bool[] inUse) => [.. Enumerable.Range(0, inUse.Length).Where(node => inUse[node] && FaultOf(node) != Fault.None)];

    private Rule Evaluate(int node)
    {
        Operation operation = trace.OperationOf(node);
        ReadOnlySpan<int> operands = trace.Operands(node);
        if (!rules.TryGetValue(operation, out Rule rule))
        {
            var formula = Formula<T>.Of(operation, operands.Length);
            (int[] gradient, List<(int, int, int)> hessian) = formula.Complete();
            rules[operation] = rule = new(GraphTape<T>.Of(formula.Graph, _ => true), gradient, hessian, []);
        }

        Span<T> inputs = stackalloc T[operands.Length];
        for (int k = 0; k < inputs.Length; k++)
            inputs[k] = trace[operands[k]];
        return rule with { Values = rule.Tape.Run(inputs, []) };
    }

    private readonly record struct Rule(GraphTape<T> Tape, int[] Gradient, List<(int Row, int Column, int Node)> Hessian, T[] Values);
}
