namespace Expo.Modeling.Expressions;

/// <summary>What a node of an expression does. A truth value is 1 or 0.</summary>
internal enum Operation
{
    // Leaves. The node's first field is an index.
    Constant,
    Input,
    Parameter,
    Linear,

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
    LogGamma,
    Digamma,

    // It arises only as a second derivative, and has none of its own.
    Trigamma,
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

    // Three: the second operand if the first is true, and otherwise the third.
    Select,
}
