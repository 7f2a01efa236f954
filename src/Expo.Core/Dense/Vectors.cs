namespace Expo.Dense;

/// <summary>
/// The three loops of a small factorisation. Its vectors may have only a few entries, and then
/// TensorPrimitives spends longer on checking its arguments and choosing a width than on the work.
/// </summary>
internal static class Vectors<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>aᵀb, summed in an order that, unlike the library's, does not depend on where the vectors lie. The second may be longer.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Dot(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
    {
        (T sum, int done) = (T.Zero, 0);
        if (Vector<T>.IsSupported && a.Length >= 4 * Vector<T>.Count)
            (sum, done) = (Dot(MemoryMarshal.Cast<T, Vector<T>>(a), MemoryMarshal.Cast<T, Vector<T>>(b)), a.Length & -Vector<T>.Count);
        for (int k = done; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    /// <summary>target += factor·source.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddMultiple(Span<T> target, T factor, ReadOnlySpan<T> source)
    {
        int done = 0;
        if (Vector<T>.IsSupported)
        {
            Span<Vector<T>> sums = MemoryMarshal.Cast<T, Vector<T>>(target);
            ReadOnlySpan<Vector<T>> terms = MemoryMarshal.Cast<T, Vector<T>>(source)[..sums.Length];
            var factors = new Vector<T>(factor);
            for (int k = 0; k < sums.Length; k++)
                sums[k] += factors * terms[k];
            done = sums.Length * Vector<T>.Count;
        }

        for (int k = done; k < target.Length; k++)
            target[k] += factor * source[k];
    }

    [MethodImpl(AggressiveInlining)]
    public static void Scale(Span<T> target, T factor)
    {
        int done = 0;
        if (Vector<T>.IsSupported)
        {
            var factors = new Vector<T>(factor);
            foreach (ref Vector<T> part in MemoryMarshal.Cast<T, Vector<T>>(target))
                (part, done) = (part * factors, done + Vector<T>.Count);
        }

        for (int k = done; k < target.Length; k++)
            target[k] *= factor;
    }

    // Four sums, so that no addition waits for the one before.
    private static T Dot(ReadOnlySpan<Vector<T>> a, ReadOnlySpan<Vector<T>> b)
    {
        Vector<T> first = default, second = default, third = default, fourth = default;
        for (b = b[..a.Length]; a.Length >= 4 && b.Length >= 4; a = a[4..], b = b[4..])
            (first, second, third, fourth) = (first + (a[0] * b[0]), second + (a[1] * b[1]), third + (a[2] * b[2]), fourth + (a[3] * b[3]));
        for (int k = 0; k < a.Length; k++)
            first += a[k] * b[k];
        return Vector.Sum(first + second + (third + fourth));
    }
}
