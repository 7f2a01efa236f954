namespace Expo.Local.InteriorPoint.Step;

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
        (int variables, int all) = (Wide<T>.Reach(n), n + Wide<T>.Reach(m));
        (T Relative, T Stride) sizes = default;
        if (variables > 0)
            sizes = Sizes<Wide<T>>(0, variables, v, units, share, sizes);
        sizes = Sizes<Narrow<T>>(variables, n, v, units, share, sizes);
        if (all > n)
            sizes = Sizes<Wide<T>>(n, all, v, units, share, sizes);
        return Sizes<Narrow<T>>(all, V.Length, v, units, share, sizes);
    }

    private (T Relative, T Stride) Sizes<TPack>(int first, int end, ReadOnlySpan<T> v, ReadOnlySpan<T> units, T share, (T Relative, T Stride) largest)
        where TPack : struct, IPack<TPack, T>
    {
        TPack relative = TPack.Of(largest.Relative), stride = TPack.Of(largest.Stride), least = TPack.Of(Precision<T>.SqrtEpsilon);
        for (int j = first; j < end; j += TPack.Count)
        {
            // Most entries raise neither, and need no division.
            TPack change = TPack.Load(V, j).Abs(), size = TPack.Max(TPack.Load(v, j).Abs(), least);
            if (!TPack.AreLess(change, relative * size))
                relative = TPack.Max(change / size, relative);
            if (j < n && !TPack.AreLess(change, stride * size))
                stride = TPack.Max(change / TPack.Max(size, TPack.Of(share) / TPack.Max(TPack.Of(T.One), TPack.Load(units, j))), stride);
        }

        return (relative.Largest(), stride.Largest());
    }
}
