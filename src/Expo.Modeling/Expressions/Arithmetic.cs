using Expo.Packs;

namespace Expo.Modeling.Expressions;

/// <summary>The value of each operation.</summary>
internal static class Arithmetic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Apply(Operation operation, T a, T b, T c) => operation switch
    {
        Operation.Copy => a,
        Operation.Negate => -a,
        Operation.Sqrt => T.Sqrt(a),
        Operation.Abs => T.Abs(a),
        Operation.Exp => T.Exp(a),
        Operation.Log => T.Log(a),
        Operation.Log10 => T.Log10(a),
        Operation.Sin => T.Sin(a),
        Operation.Cos => T.Cos(a),
        Operation.Tan => T.Tan(a),
        Operation.Asin => T.Asin(a),
        Operation.Acos => T.Acos(a),
        Operation.Atan => T.Atan(a),
        Operation.Sinh => T.Sinh(a),
        Operation.Cosh => T.Cosh(a),
        Operation.Tanh => T.Tanh(a),
        Operation.Asinh => T.Asinh(a),
        Operation.Acosh => T.Acosh(a),
        Operation.Atanh => T.Atanh(a),
        Operation.Erf => SpecialFunctions<T>.Erf(a),
        Operation.LogGamma => SpecialFunctions<T>.LogGamma(a),
        Operation.Digamma => SpecialFunctions<T>.Digamma(a),
        Operation.Trigamma => SpecialFunctions<T>.Trigamma(a),
        Operation.Floor => T.Floor(a),
        Operation.Ceiling => T.Ceiling(a),
        Operation.Truncate => T.Truncate(a),
        Operation.Round => T.Round(a, MidpointRounding.AwayFromZero),
        Operation.Not => Truth(T.IsZero(a)),
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => Power(a, b),
        Operation.Atan2 => T.Atan2(a, b),
        Operation.Hypot => T.Hypot(a, b),
        Operation.Remainder => a % b,
        Operation.RoundToPlaces => DecimalRounding<T>.ToPlaces(a, b),
        Operation.TruncateToPlaces => DecimalRounding<T>.TruncateToPlaces(a, b),
        Operation.RoundToDigits => DecimalRounding<T>.ToDigits(a, b),
        Operation.Min => T.Min(a, b),
        Operation.Max => T.Max(a, b),
        Operation.Less => Truth(a < b),
        Operation.LessOrEqual => Truth(a <= b),
        Operation.Equal => Truth(a == b),
        Operation.And => Truth(!T.IsZero(a) && !T.IsZero(b)),
        Operation.Or => Truth(!T.IsZero(a) || !T.IsZero(b)),
        Operation.Select => T.IsZero(a) ? c : b,
        _ => ApplyTail(operation, new Narrow<T>(a), new(b)).Value,
    };

    public static bool IsTail(Operation operation) =>
        operation is (>= Operation.Erfc and <= Operation.Logistic) or Operation.MillsExcess or Operation.LogAddExp;

    public static TPack ApplyTail<TPack>(Operation operation, TPack a, TPack b)
        where TPack : struct, IPack<TPack, T> => operation switch
        {
            Operation.Erfc => Tails<TPack, T>.Erfc(a),
            Operation.NormalCdf => Tails<TPack, T>.NormalCdf(a),
            Operation.LogNormalCdf => Tails<TPack, T>.LogNormalCdf(a),
            Operation.InverseMills => Tails<TPack, T>.InverseMills(a),
            Operation.MillsExcess => Tails<TPack, T>.MillsExcess(a),
            Operation.Log1p => Tails<TPack, T>.Log1p(a),
            Operation.Expm1 => Tails<TPack, T>.Expm1(a),
            Operation.Logistic => Tails<TPack, T>.Logistic(a),
            Operation.LogAddExp => Tails<TPack, T>.LogAddExp(a, b),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    /// <summary>An exponent that is a parameter is mostly a small whole number, for which Pow takes twenty times as long as the products.</summary>
    private static T Power(T a, T b) =>
        b == T.One + T.One ? a * a : b == T.One ? a : b == T.Zero ? T.One : b == T.CreateTruncating(3) ? a * a * a : T.Pow(a, b);

    private static T Truth(bool condition) => condition ? T.One : T.Zero;
}
