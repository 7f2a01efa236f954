namespace Expo.Modeling;

/// <summary>
/// A list that grows without being copied once it is long. Building a large problem is bound by the fresh memory
/// that it touches, and a list that doubles touches two or three times its final size.
/// </summary>
internal sealed class Segments<TItem>
{
    private const int Shift = 15;
    private const int SegmentLength = 1 << Shift;

    private TItem[][] segments = [[]];

    public int Count { get; private set; }

    public int SegmentCount => (Count + SegmentLength - 1) >> Shift;

    public ref TItem this[int index] => ref segments[index >> Shift][index & (SegmentLength - 1)];

    /// <summary>The items in use of one segment.</summary>
    public Span<TItem> Segment(int segment) => new(segments[segment], 0, Math.Min(SegmentLength, Count - (segment << Shift)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TItem item)
    {
        (int segment, int offset) = (Count >> Shift, Count & (SegmentLength - 1));
        if (segment == segments.Length || segments[segment] is null || offset == segments[segment].Length)
            Grow(segment);
        segments[segment][offset] = item;
        Count = checked(Count + 1);
    }

    public void Clear() => Count = 0;

    public void CopyTo(Span<TItem> target)
    {
        for (int segment = 0; segment < SegmentCount; segment++)
            Segment(segment).CopyTo(target[(segment << Shift)..]);
    }

    public TItem[] ToArray()
    {
        var items = new TItem[Count];
        CopyTo(items);
        return items;
    }

    private void Grow(int segment)
    {
        if (segment == segments.Length)
            Array.Resize(ref segments, 2 * segment);
        Array.Resize(ref segments[segment], segment > 0 ? SegmentLength : Math.Max(8, 2 * Count));
    }
}
