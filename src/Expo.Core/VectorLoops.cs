namespace Expo;

/// <summary>
/// The loops over whole vectors that every step runs. Each is a method without calls, as any hot loop should be:
/// the JIT keeps a floating-point variable that outlives a call in memory, which makes a loop about three times slower.
/// </summary>
internal static class VectorLoops
{
    /// <summary>result = a·x + b·y. The result may be either operand.</summary>
    [MethodImpl(NoInlining)]
    public static void Combine<T>(T a, ReadOnlySpan<T> x, T b, ReadOnlySpan<T> y, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int k = 0;
        if (Vector<T>.IsSupported)
        {
            Span<Vector<T>> sums = MemoryMarshal.Cast<T, Vector<T>>(result);
            ReadOnlySpan<Vector<T>> first = Whole(x), second = Whole(y);
            for (int i = 0; i < sums.Length; i++)
                sums[i] = (a * first[i]) + (b * second[i]);
            k = sums.Length * Vector<T>.Count;
        }

        for (; k < result.Length; k++)
            result[k] = (a * x[k]) + (b * y[k]);
    }

    public static void Negate<T>(Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int k = 0;
        for (; Vector<T>.IsSupported && k + Vector<T>.Count <= vector.Length; k += Vector<T>.Count)
            (-new Vector<T>(vector[k..])).CopyTo(vector[k..]);
        for (; k < vector.Length; k++)
            vector[k] = -vector[k];
    }

    /// <summary>Sets each entry of the result to the reciprocal of the vector's.</summary>
    public static void Invert<T>(ReadOnlySpan<T> vector, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int k = 0;
        for (; Vector<T>.IsSupported && k + Vector<T>.Count <= vector.Length; k += Vector<T>.Count)
            (Vector<T>.One / new Vector<T>(vector[k..])).CopyTo(result[k..]);
        for (; k < vector.Length; k++)
            result[k] = T.One / vector[k];
    }

    /// <summary>‖v‖₁.</summary>
    public static T SumNorm<T>(ReadOnlySpan<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T> => Wide<T>.Reach(vector.Length) is var wide and > 0
            ? SumNorm<Wide<T>, T>(vector[..wide]) + SumNorm<Narrow<T>, T>(vector[wide..])
            : SumNorm<Narrow<T>, T>(vector);

    [MethodImpl(NoInlining)]
    private static T SumNorm<TPack, T>(ReadOnlySpan<T> vector)
        where TPack : struct, IPack<TPack, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TPack sum = default;
        for (int k = 0; k < vector.Length; k += TPack.Count)
            sum += TPack.Load(vector, k).Abs();
        return sum.Sum();
    }

    private static ReadOnlySpan<Vector<T>> Whole<T>(ReadOnlySpan<T> vector)
        where T : unmanaged => MemoryMarshal.Cast<T, Vector<T>>(vector);
}
