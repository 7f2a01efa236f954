using Expo.Modeling.Expressions;

namespace Expo.Modeling.Ampl;

/// <summary>The operators of a .nl file, by the numbers that the AMPL Solver Library gives them.</summary>
internal enum Opcode
{
    Plus = 0, Minus = 1, Times = 2, Divide = 3, Remainder = 4, Power = 5, PositiveDifference = 6,
    MinList = 11, MaxList = 12, Floor = 13, Ceiling = 14, Abs = 15, Negate = 16,
    Or = 20, And = 21, Less = 22, LessOrEqual = 23, Equal = 24, GreaterOrEqual = 28, Greater = 29, NotEqual = 30, Not = 34, If = 35,
    Tanh = 37, Tan = 38, Sqrt = 39, Sinh = 40, Sin = 41, Log10 = 42, Log = 43, Exp = 44, Cosh = 45, Cos = 46,
    Atanh = 47, Atan2 = 48, Atan = 49, Asinh = 50, Asin = 51, Acosh = 52, Acos = 53,
    SumList = 54, IntegerDivide = 55, Round = 57, Truncate = 58, CountList = 59, PiecewiseLinear = 64,
    AndList = 70, OrList = 71, Implies = 72, Iff = 73, Logistic = 79, SignedPower = 80,
}

/// <summary>What each operator takes, and its meaning in terms of the graph's operations.</summary>
internal static class NlOperators
{
    /// <summary>The number of operands of an operator whose file gives their number.</summary>
    public const int Listed = -1;

    /// <summary>The number of operands; 0 for an operator that Expo does not take.</summary>
    public static int OperandCount(Opcode code) => code switch
    {
        Opcode.MinList or Opcode.MaxList or Opcode.SumList or Opcode.CountList or Opcode.AndList or Opcode.OrList or Opcode.PiecewiseLinear => Listed,
        Opcode.If or Opcode.Implies => 3,
        Opcode.Logistic => 1,
        Opcode.PositiveDifference or Opcode.GreaterOrEqual or Opcode.Greater or Opcode.NotEqual or Opcode.IntegerDivide
            or Opcode.Round or Opcode.Truncate or Opcode.Iff or Opcode.SignedPower => 2,
        _ => new Node(Plain(code), 0).OperandCount,
    };

    public static int Apply<T>(ExpressionGraph<T> graph, Opcode code, ReadOnlySpan<int> operands)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Zero = ExpressionGraph<T>.Zero, One = ExpressionGraph<T>.One;
        (int a, int b, int c) = (operands[0], operands.Length > 1 ? operands[1] : Zero, operands.Length > 2 ? operands[2] : Zero);
        if (OperandCount(code) == Listed && code != Opcode.PiecewiseLinear)
        {
            foreach (int next in operands[1..])
                a = graph.Apply(Plain(code), a, next);
            return a;
        }

        return code switch
        {
            Opcode.PositiveDifference => graph.Apply(Operation.Max, graph.Subtract(a, b), Zero),
            Opcode.GreaterOrEqual => graph.Apply(Operation.LessOrEqual, b, a),
            Opcode.Greater => graph.Apply(Operation.Less, b, a),
            Opcode.NotEqual => graph.Apply(Operation.Not, graph.Apply(Operation.Equal, a, b)),
            Opcode.Iff => graph.Apply(Operation.Equal, graph.Apply(Operation.Not, a), graph.Apply(Operation.Not, b)),
            Opcode.IntegerDivide => graph.Apply(Operation.Truncate, graph.DivideExactly(a, b)),
            Opcode.Round => ToPlaces(graph, Operation.Round, a, b),
            Opcode.Truncate => ToPlaces(graph, Operation.Truncate, a, b),
            Opcode.Logistic => graph.Divide(graph.Add(One, graph.Apply(Operation.Tanh, graph.Divide(a, graph.Integer(2)))), graph.Integer(2)),
            Opcode.SignedPower => graph.Select(graph.Apply(Operation.Less, a, Zero), graph.Negate(graph.Apply(Operation.Power, graph.Negate(a), b)), graph.Apply(Operation.Power, a, b)),
            Opcode.PiecewiseLinear => PiecewiseLinear(graph, operands[..^1], operands[^1]),
            _ => graph.Apply(Plain(code), a, b, c),
        };
    }

    private static int ToPlaces<T>(ExpressionGraph<T> graph, Operation rounding, int value, int places)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int scale = graph.Apply(Operation.Power, graph.Integer(10), places);
        return graph.Divide(graph.Apply(rounding, graph.Multiply(value, scale)), scale);
    }

    // Slopes alternate with breakpoints, and the function is 0 at 0.
    private static int PiecewiseLinear<T>(ExpressionGraph<T> graph, ReadOnlySpan<int> pieces, int x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int sum = graph.Multiply(pieces[0], x);
        for (int k = 1; k < pieces.Length; k += 2)
        {
            int beyond = graph.Subtract(graph.Apply(Operation.Max, x, pieces[k]), graph.Apply(Operation.Max, ExpressionGraph<T>.Zero, pieces[k]));
            sum = graph.Add(sum, graph.Multiply(graph.Subtract(pieces[k + 1], pieces[k - 1]), beyond));
        }

        return sum;
    }

    private static Operation Plain(Opcode code) => code switch
    {
        Opcode.Plus or Opcode.SumList or Opcode.CountList => Operation.Add,
        Opcode.Minus => Operation.Subtract,
        Opcode.Times => Operation.Multiply,
        Opcode.Divide => Operation.Divide,
        Opcode.Remainder => Operation.Remainder,
        Opcode.Power => Operation.Power,
        Opcode.MinList => Operation.Min,
        Opcode.MaxList => Operation.Max,
        Opcode.Floor => Operation.Floor,
        Opcode.Ceiling => Operation.Ceiling,
        Opcode.Abs => Operation.Abs,
        Opcode.Negate => Operation.Negate,
        Opcode.Or or Opcode.OrList => Operation.Or,
        Opcode.And or Opcode.AndList => Operation.And,
        Opcode.Less => Operation.Less,
        Opcode.LessOrEqual => Operation.LessOrEqual,
        Opcode.Equal => Operation.Equal,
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
