namespace Expo.Sparse;

/// <summary>The limits of a floating-point type, from which every tolerance is derived.</summary>
internal static class Precision<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The gap above 1. (<c>T.Epsilon</c> is the smallest subnormal, not this.)</summary>
    public static readonly T Epsilon = T.BitIncrement(T.One) - T.One;

    /// <summary>The square root of <see cref="Epsilon"/>.</summary>
    public static readonly T SqrtEpsilon = T.Sqrt(Epsilon);

    /// <summary>The largest finite number.</summary>
    public static readonly T Largest = T.BitDecrement(T.PositiveInfinity);

    /// <summary>The smallest positive normal number.</summary>
    public static readonly T Smallest = T.Epsilon / Epsilon;

    /// <summary>Whether the type is float, whose rounding errors come near any useful tolerance.</summary>
    public static bool HasFewDigits => typeof(T) == typeof(float);

    /// <summary>ε raised to a power: the form of a tolerance that follows the precision.</summary>
    public static T EpsilonTo(double power) => T.Pow(Epsilon, T.CreateChecked(power));
}
