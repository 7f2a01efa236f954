namespace Expo.Modeling.Formats.Ampl;

/// <summary>The operators of a .nl file, by the numbers that the AMPL Solver Library gives them.</summary>
internal enum Opcode
{
    Plus = 0, Minus = 1, Times = 2, Divide = 3, Remainder = 4, Power = 5, PositiveDifference = 6,
    MinList = 11, MaxList = 12, Floor = 13, Ceiling = 14, Abs = 15, Negate = 16,
    Or = 20, And = 21, Less = 22, LessOrEqual = 23, Equal = 24, GreaterOrEqual = 28, Greater = 29, NotEqual = 30, Not = 34, If = 35,
    Tanh = 37, Tan = 38, Sqrt = 39, Sinh = 40, Sin = 41, Log10 = 42, Log = 43, Exp = 44, Cosh = 45, Cos = 46,
    Atanh = 47, Atan2 = 48, Atan = 49, Asinh = 50, Asin = 51, Acosh = 52, Acos = 53,
    SumList = 54, IntegerDivide = 55, Precision = 56, Round = 57, Truncate = 58, CountList = 59, NumberOf = 60,
    AtLeast = 62, AtMost = 63, PiecewiseLinear = 64, Exactly = 66, NotAtLeast = 67, NotAtMost = 68, NotExactly = 69,
    AndList = 70, OrList = 71, Implies = 72, Iff = 73, AllDifferent = 74, SomeSame = 75,
    ConstantExponent = 76, Square = 77, ConstantBase = 78, Logistic = 79, SignedPower = 80,
}

/// <summary>What each operator takes, and its meaning in terms of the graph's operations.</summary>
internal static class NlOperators
{
    /// <summary>The number of operands of an operator whose file gives their number.</summary>
    public const int Listed = -1;

    /// <summary>The most operands of an operator that compares every pair of them.</summary>
    public const int MostPaired = 100;

    private const int Zero = ExpressionGraph<double>.Zero, One = ExpressionGraph<double>.One;

    /// <summary>The number of operands; 0 for an operator that Expo does not take.</summary>
    public static int OperandCount(Opcode code) => code switch
    {
        Opcode.MinList or Opcode.MaxList or Opcode.SumList or Opcode.CountList or Opcode.NumberOf or Opcode.AndList or Opcode.OrList
            or Opcode.AllDifferent or Opcode.SomeSame or Opcode.PiecewiseLinear => Listed,
        Opcode.Logistic or Opcode.Square => 1,
        Opcode.PositiveDifference or Opcode.GreaterOrEqual or Opcode.AtMost or Opcode.Greater or Opcode.NotAtLeast or Opcode.NotEqual or Opcode.NotExactly
            or Opcode.IntegerDivide or Opcode.Iff or Opcode.SignedPower => 2,
        _ => new Node(Plain(code), 0).OperandCount,
    };

    /// <summary>Whether an operator jumps, so that the last bit of an operand can matter.</summary>
    public static bool Jumps(Opcode code) => code is Opcode.Remainder or Opcode.Floor or Opcode.Ceiling or (>= Opcode.Less and <= Opcode.NotEqual)
        or (>= Opcode.IntegerDivide and <= Opcode.AtMost) or (>= Opcode.Exactly and <= Opcode.NotExactly) or Opcode.AllDifferent or Opcode.SomeSame;

    public static int Apply<T>(ExpressionGraph<T> graph, Opcode code, ReadOnlySpan<int> operands)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int a, int b, int c) = (operands[0], operands.Length > 1 ? operands[1] : Zero, operands.Length > 2 ? operands[2] : Zero);
        return code switch
        {
            Opcode.PositiveDifference => graph.Apply(Operation.Max, graph.Subtract(a, b), Zero),
            Opcode.GreaterOrEqual or Opcode.AtMost => graph.Apply(Operation.LessOrEqual, b, a),
            Opcode.Greater or Opcode.NotAtLeast => graph.Apply(Operation.Less, b, a),
            Opcode.NotEqual or Opcode.NotExactly => graph.Apply(Operation.Not, graph.Apply(Operation.Equal, a, b)),
            Opcode.Iff => graph.Apply(Operation.Equal, graph.Apply(Operation.Not, a), graph.Apply(Operation.Not, b)),
            Opcode.IntegerDivide => graph.Apply(Operation.Truncate, graph.DivideExactly(a, b)),
            Opcode.Square => graph.Multiply(a, a),
            Opcode.Logistic => Logistic(graph, a),
            Opcode.SignedPower => graph.Select(
                graph.Apply(Operation.Less, a, Zero), graph.Negate(graph.Apply(Operation.Power, graph.Negate(a), b)), graph.Apply(Operation.Power, a, b)),
            Opcode.PiecewiseLinear => PiecewiseLinear(graph, operands[..^1], operands[^1]),
            Opcode.CountList => graph.Subtract(graph.Integer(operands.Length), NumberOf(graph, Zero, operands)),
            Opcode.NumberOf => NumberOf(graph, a, operands[1..]),
            Opcode.AllDifferent => graph.Apply(Operation.Not, SomeSame(graph, operands)),
            Opcode.SomeSame => SomeSame(graph, operands),
            Opcode.AndList => Fold(graph, Operation.And, One, operands),
            Opcode.OrList => Fold(graph, Operation.Or, Zero, operands),
            Opcode.SumList or Opcode.MinList or Opcode.MaxList => Fold(graph, Plain(code), a, operands[1..]),
            _ => graph.Apply(Plain(code), a, b, c),
        };
    }

    private static int Fold<T>(ExpressionGraph<T> graph, Operation operation, int result, ReadOnlySpan<int> operands)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (int next in operands)
            result = graph.Apply(operation, result, next);
        return result;
    }

    private static int NumberOf<T>(ExpressionGraph<T> graph, int value, ReadOnlySpan<int> operands)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = Zero;
        foreach (int next in operands)
            count = graph.Add(count, graph.Apply(Operation.Equal, next, value));
        return count;
    }

    private static int SomeSame<T>(ExpressionGraph<T> graph, ReadOnlySpan<int> operands)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int found = Zero;
        for (int k = 1; k < operands.Length; k++)
            found = graph.Apply(Operation.Or, found, NumberOf(graph, operands[k], operands[..k]));
        return found;
    }

    // By way of exp(−|x|), which cannot overflow and keeps the digits of both tails' derivatives.
    private static int Logistic<T>(ExpressionGraph<T> graph, int x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int small = graph.Apply(Operation.Exp, graph.Negate(graph.Apply(Operation.Abs, x)));
        return graph.Divide(graph.Select(graph.Apply(Operation.Less, x, Zero), small, One), graph.Add(One, small));
    }

    // Slopes alternate with breakpoints, and the function is 0 at 0.
    private static int PiecewiseLinear<T>(ExpressionGraph<T> graph, ReadOnlySpan<int> pieces, int x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int sum = graph.Multiply(pieces[0], x);
        for (int k = 1; k < pieces.Length; k += 2)
        {
            int beyond = graph.Subtract(graph.Apply(Operation.Max, x, pieces[k]), graph.Apply(Operation.Max, Zero, pieces[k]));
            sum = graph.Add(sum, graph.Multiply(graph.Subtract(pieces[k + 1], pieces[k - 1]), beyond));
        }

        return sum;
    }

    private static Operation Plain(Opcode code) => code switch
    {
        Opcode.Plus or Opcode.SumList => Operation.Add,
        Opcode.Minus => Operation.Subtract,
        Opcode.Times => Operation.Multiply,
        Opcode.Divide => Operation.Divide,
        Opcode.Remainder => Operation.Remainder,
        Opcode.Power or Opcode.ConstantExponent or Opcode.ConstantBase => Operation.Power,
        Opcode.Precision => Operation.RoundToDigits,
        Opcode.Round => Operation.RoundToPlaces,
        Opcode.Truncate => Operation.TruncateToPlaces,
        Opcode.MinList => Operation.Min,
        Opcode.MaxList => Operation.Max,
        Opcode.Floor => Operation.Floor,
        Opcode.Ceiling => Operation.Ceiling,
        Opcode.Abs => Operation.Abs,
        Opcode.Negate => Operation.Negate,
        Opcode.Or => Operation.Or,
        Opcode.And => Operation.And,
        Opcode.Less or Opcode.NotAtMost => Operation.Less,
        Opcode.LessOrEqual or Opcode.AtLeast => Operation.LessOrEqual,
        Opcode.Equal or Opcode.Exactly => Operation.Equal,
        Opcode.Not => Operation.Not,
        Opcode.If or Opcode.Implies => Operation.Select,
        Opcode.Tanh => Operation.Tanh,
        Opcode.Tan => Operation.Tan,
        Opcode.Sqrt => Operation.Sqrt,
        Opcode.Sinh => Operation.Sinh,
        Opcode.Sin => Operation.Sin,
        Opcode.Log10 => Operation.Log10,
        Opcode.Log => Operation.Log,
        Opcode.Exp => Operation.Exp,
        Opcode.Cosh => Operation.Cosh,
        Opcode.Cos => Operation.Cos,
        Opcode.Atanh => Operation.Atanh,
        Opcode.Atan2 => Operation.Atan2,
        Opcode.Atan => Operation.Atan,
        Opcode.Asinh => Operation.Asinh,
        Opcode.Asin => Operation.Asin,
        Opcode.Acosh => Operation.Acosh,
        Opcode.Acos => Operation.Acos,
        _ => Operation.Constant,
    };
}
