namespace Expo.Sparse;

/// <summary>
/// The limits of a floating-point type, from which every tolerance is derived. Those that loops use are constants for the
/// processor's own types, since a static field may cost a call, which takes every variable of the loop out of its register.
/// </summary>
internal static class Precision<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The largest finite number.</summary>
    public static readonly T Largest = T.BitDecrement(T.PositiveInfinity);

    private static readonly T Gap = T.BitIncrement(T.One) - T.One, SqrtGap = T.Sqrt(Gap), LeastNormal = T.Epsilon / Gap;

    /// <summary>The gap above 1. (<c>T.Epsilon</c> is the smallest subnormal, not this.)</summary>
    public static T Epsilon
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) == typeof(double) ? T.CreateTruncating(1.0 / (1L << 52)) : typeof(T) == typeof(float) ? T.CreateTruncating(1f / (1 << 23)) : Gap;
    }

    /// <summary>The square root of <see cref="Epsilon"/>.</summary>
    public static T SqrtEpsilon
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) == typeof(double) || typeof(T) == typeof(float) ? T.Sqrt(Epsilon) : SqrtGap;
    }

    /// <summary>The smallest positive normal number.</summary>
    public static T Smallest
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) == typeof(double) || typeof(T) == typeof(float) ? T.Epsilon / Epsilon : LeastNormal;
    }

    /// <summary>Whether the type is float, whose rounding errors come near any useful tolerance.</summary>
    public static bool HasFewDigits
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) == typeof(float);
    }

    /// <summary>ε raised to a power: the form of a tolerance that follows the precision.</summary>
    public static T EpsilonTo(double power) => T.Pow(Epsilon, T.CreateChecked(power));
}
