namespace Expo.Modeling.Expressions;

/// <summary>What a node of an expression does. A truth value is 1 or 0.</summary>
internal enum Operation
{
    // Leaves. The node's first field is an index.
    Constant,
    Input,
    Parameter,
    Linear,
    Column,

    // A routine's number, and in the second field one of its outputs.
    Routine,

    // One operand.
    Copy,
    Negate,
    Sqrt,
    Abs,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
    NormalCdf,
    LogNormalCdf,
    InverseMills,
    Log1p,
    Expm1,
    Logistic,
    LogGamma,
    Digamma,

    // These arise only in second derivatives, and have none of their own.
    Trigamma,
    MillsExcess,
    Floor,
    Ceiling,
    Truncate,
    Round,
    Not,

    // Two operands.
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
    Hypot,
    LogAddExp,
    Remainder,
    RoundToPlaces,
    TruncateToPlaces,
    RoundToDigits,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,

    // A list of arguments, which starts from the constant 0, and one more; then a list and an output of a routine.
    Argument,
    Invoke,

    // Three: the second operand if the first is true, and otherwise the third.
    Select,
}

internal static class Operations
{
    /// <summary>Whether its value or its slope jumps somewhere.</summary>
    public static bool HasKink(this Operation operation) =>
        operation is Operation.Abs or Operation.Max or Operation.Min or Operation.Select or (>= Operation.Floor and <= Operation.Round);
}
