using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Step;

/// <summary>A change in v and y.</summary>
internal sealed class Move<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T[] V { get; } = new T[n + m];

    public T[] Y { get; } = new T[m];

    public Span<T> X => V.AsSpan(0, n);

    /// <summary>
    /// The largest change in an entry of v relative to that entry; and the stride, which is the same for x alone,
    /// but relative to a share of the variable's unit where that is larger. Of the method's unit and the user's, the smaller counts.
    /// </summary>
    public (T Relative, T Stride) Sizes(ReadOnlySpan<T> v, ReadOnlySpan<T> units, T share)
    {
        (T relative, T stride, T[] dv) = (T.Zero, T.Zero, V);
        for (int j = 0; j < dv.Length; j++)
        {
            T change = T.Abs(dv[j]), size = Max(T.Abs(v[j]), Precision<T>.SqrtEpsilon);
            if (change > relative * size)
                relative = change / size;
            if (j < n && change > stride * size && change * AtLeast(1, units[j]) > stride * share)
                stride = change / Max(size, share / AtLeast(1, units[j]));
        }

        return (relative, stride);
    }
}
