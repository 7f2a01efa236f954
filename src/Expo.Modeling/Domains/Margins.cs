namespace Expo.Modeling.Domains;

/// <summary>Knows the domain of each operation, and states it as margins, whose formulas it adds to the trace.</summary>
internal sealed class Margins<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Below this a number is as good as 0, since the second derivative of its reciprocal is close to overflow.</summary>
    public static readonly T Tiny = T.Pow(Precision<T>.Smallest, T.CreateChecked(0.3));

    // The logarithms of the largest size, and of the size to which one that overflowed is brought back: it then hides only half the digits of 1.
    private static readonly T LogLargest = T.Log(Precision<T>.Largest), LogModerate = -T.Log(Precision<T>.SqrtEpsilon);

    // The middle of the domain of asin is 1 from its edges.
    private static readonly T EnoughInUnitInterval = T.CreateChecked(0.5);

    private readonly Trace<T> trace;
    private readonly HashSet<(int Node, bool IsTooLarge)> sized = [];

    public Margins(Trace<T> trace)
    {
        this.trace = trace;
        bool[] inUse = trace.InUse(trace.Rows);
        for (int node = 0; node < inUse.Length; node++)
            AddDomain(node);
    }

    public List<Margin<T>> All { get; } = [];

    /// <summary>Keeps a variable on one side of a bound: above it for a side of 1, and below it for −1.</summary>
    public void AddBound(int variable, T bound, T side, T target)
    {
        if (T.IsFinite(bound) && AddEdge(variable, variable, bound, side, target) is { } margin)
            margin.Target = margin.Enough;
    }

    /// <summary>If an operation's result is extreme although no operand is as good as 0, asks for a moderate one. Returns whether it is.</summary>
    public bool TryModerate(int node, bool isTooLarge)
    {
        T size = T.Abs(trace[node]);
        int[] operands = [.. trace.Operands(node)];
        Operation operation = trace.OperationOf(node);
        bool canBeExtreme = operation is Operation.Exp or Operation.Power or Operation.Multiply or Operation.Divide
            || (isTooLarge && operation is Operation.Sinh or Operation.Cosh or Operation.Add);
        if (!canBeExtreme || !(isTooLarge ? size * Tiny > 1 : size < Tiny)
            || operands.Any(operand => !T.IsFinite(trace[operand]) || (operation != Operation.Add && T.Abs(trace[operand]) < Tiny)))
            return false;

        if (sized.Add((node, isTooLarge)))
            All.Add(new(
                node, trace.Sum([LogSize(node, operands), trace.One], [isTooLarge ? T.NegativeOne : T.One, LogLargest]))
            { Target = LogLargest - LogModerate });
        return true;
    }

    private void AddDomain(int node)
    {
        ReadOnlySpan<int> operands = trace.Operands(node);
        switch (trace.OperationOf(node))
        {
            case Operation.Power when !trace.Varies(operands[1]) && T.IsInteger(trace[operands[1]]):
                if (trace[operands[1]] < T.Zero)
                    Add(new(node, operands[0]) { IsPole = true });
                break;
            case Operation.Log or Operation.Log10 or Operation.Sqrt or Operation.Power:
                Add(new(node, operands[0]));
                break;
            case Operation.Divide or Operation.Remainder:
                Add(new(node, operands[1]) { IsPole = true });
                break;
            case Operation.Acosh:
                AddEdge(node, operands[0], T.One, T.One, T.PositiveInfinity);
                break;
            case Operation.Asin or Operation.Acos or Operation.Atanh when operands[0] is int argument:
                AddEdge(node, argument, T.NegativeOne, T.One, EnoughInUnitInterval);
                AddEdge(node, argument, T.One, T.NegativeOne, EnoughInUnitInterval);
                break;
        }
    }

    private Margin<T>? AddEdge(int owner, int argument, T edge, T side, T enough) =>
        Add(new(owner, trace.Sum([argument, trace.One], [side, -side * edge])) { Enough = enough });

    private Margin<T>? Add(Margin<T> margin)
    {
        if (!trace.Varies(margin.Node))
            return null;

        if (margin.ValueIn(trace) > Tiny)
            margin.Enough = T.Min(margin.Enough, margin.ValueIn(trace));
        All.Add(margin);
        return margin;
    }

    // log|result|, or nearly, by a formula that does not overflow.
    private int LogSize(int node, int[] operands)
    {
        int LogOf(int operand) => trace.Apply(Operation.Log, trace.Apply(Operation.Abs, operand));
        switch (trace.OperationOf(node))
        {
            case Operation.Exp:
                return operands[0];
            case Operation.Sinh or Operation.Cosh:
                return trace.Apply(Operation.Abs, operands[0]);
            case Operation.Power:
                return trace.Apply(Operation.Multiply, operands[1], LogOf(operands[0]));
            case Operation.Multiply:
                return trace.Apply(Operation.Add, LogOf(operands[0]), LogOf(operands[1]));
            case Operation.Divide:
                return trace.Apply(Operation.Subtract, LogOf(operands[0]), LogOf(operands[1]));
            default:
                (int term, T weight) = operands.Zip(trace.Weights(node).ToArray()).MaxBy(pair => T.Abs(trace[pair.First] * pair.Second));
                return trace.Sum([LogOf(term), trace.One], [T.One, T.Log(T.Abs(weight))]);
        }
    }
}
