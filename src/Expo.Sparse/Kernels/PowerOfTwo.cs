namespace Expo.Sparse.Kernels;

/// <summary>Scale factors that are powers of two, and so scale without rounding. Float and double read the exponent's bits directly.</summary>
internal static class PowerOfTwo<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int DoubleFraction = 52, DoubleBias = 1023, SingleFraction = 23, SingleBias = 127;

    // Small enough that the product of two scale factors is still a normal number.
    private static readonly int LargestScaleExponent = (T.ILogB(Precision<T>.Largest) / 2) - 1;

    /// <summary>⌊log₂ value⌋ of a finite value that is not negative. Zero and subnormals give some very negative number.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Exponent(T value) =>
        typeof(T) == typeof(double) ? (int)(Unsafe.BitCast<T, long>(value) >> DoubleFraction) - DoubleBias
        : typeof(T) == typeof(float) ? (Unsafe.BitCast<T, int>(value) >> SingleFraction) - SingleBias
        : T.ILogB(T.Max(value, Precision<T>.Smallest));

    /// <summary>2 to a power, which is held within the range of scale factors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Scale(int exponent) =>
        typeof(T) == typeof(double) ? Unsafe.BitCast<long, T>((long)(Limit(exponent, (DoubleBias / 2) - 1) + DoubleBias) << DoubleFraction)
        : typeof(T) == typeof(float) ? Unsafe.BitCast<int, T>((Limit(exponent, (SingleBias / 2) - 1) + SingleBias) << SingleFraction)
        : T.ScaleB(T.One, Limit(exponent, LargestScaleExponent));

    [MethodImpl(AggressiveInlining)]
    private static int Limit(int exponent, int largest) => Math.Max(-largest, Math.Min(exponent, largest));
}
