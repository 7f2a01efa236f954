namespace Expo.Sparse.Numeric;

/// <summary>One segment's part of D⁻¹. The 1×1 pivots of all segments lie in one array, by row, where those of 2×2 blocks count as 1.</summary>
internal sealed class InversePivots<T>(T[] singles)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LongBuffer<(int First, int Second, PivotBlock<T> Inverse)> blocks;
    private int count;

    public T[] Singles { get; } = singles;

    public ReadOnlySpan<(int First, int Second, PivotBlock<T> Inverse)> Blocks => count == 0 ? [] : blocks.Slice(0, count);

    public void Clear() => count = 0;

    [MethodImpl(AggressiveInlining)]
    public void Add(int first, int second, in PivotBlock<T> inverse)
    {
        blocks.Reserve(count + 1, count);
        blocks[count++] = (first, second, inverse);
        Singles[first] = Singles[second] = T.One;
    }

    public void ApplyBlocks(Span<T> x)
    {
        foreach ((int first, int second, PivotBlock<T> inverse) in Blocks)
            (x[first], x[second]) = ((inverse.First * x[first]) + (inverse.Coupling * x[second]), (inverse.Coupling * x[first]) + (inverse.Second * x[second]));
    }
}
