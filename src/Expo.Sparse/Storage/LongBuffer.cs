namespace Expo.Sparse.Storage;

/// <summary>
/// A managed, uninitialised buffer that may hold more than 2³¹ items, because the array behind it counts cache lines.
/// </summary>
internal struct LongBuffer<T>
    where T : unmanaged
{
    // One before the items and one after, one to align them, and one to round up.
    private const int SpareLines = 4;

    // A system may promise more memory than it has, and kill the process that uses it. So from a gibibyte on, ask first.
    private const long CheckedLines = 1 << 24;

    // Room that is never touched takes no physical memory, but an outgrown buffer does until it is collected. So small ones get plenty.
    private const long PlentyBytes = 64 << 20;

    private CacheLine[]? lines;
    private nint padding;

    public long Capacity { get; private set; }

    /// <summary>The first item. A spare cache line lies before it and after the last, for vectors that overlap the ends.</summary>
    public readonly ref T Start
    {
        [MethodImpl(AggressiveInlining)]
        get => ref Unsafe.As<CacheLine, T>(ref Unsafe.AddByteOffset(ref MemoryMarshal.GetArrayDataReference(lines!), padding));
    }

    /// <summary>An item, unchecked.</summary>
    public readonly ref T this[long index]
    {
        [MethodImpl(AggressiveInlining)]
        get => ref Unsafe.Add(ref Start, (nint)index);
    }

    public readonly Span<T> Slice(long start, int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)start + (uint)length, (ulong)Capacity);
        return MemoryMarshal.CreateSpan(ref this[start], length);
    }

    /// <summary>Makes room for <paramref name="capacity"/> items, and keeps the first <paramref name="kept"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Reserve(long capacity, long kept = 0)
    {
        if (capacity > Capacity || lines is null)
            Grow(Math.Max(capacity, Capacity + (Capacity / 4)), kept);
    }

    /// <summary>Makes room for a planned number of items, and for some that delayed pivots may add. It keeps none.</summary>
    public void Expect(long planned)
    {
        if (planned > Capacity || lines is null)
            Grow(planned + (planned / 32), kept: 0);
    }

    public readonly void CopyTo(in LongBuffer<T> target, long targetStart, long count)
    {
        for (long done = 0; done < count; done += int.MaxValue)
        {
            int length = (int)Math.Min(count - done, int.MaxValue);
            Slice(done, length).CopyTo(target.Slice(targetStart + done, length));
        }
    }

    private static long SpareMemory() => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(forceFullCollection: true);

    private unsafe void Grow(long capacity, long kept)
    {
        capacity += Math.Min(capacity, PlentyBytes / sizeof(T));
        long lineCount = (capacity / (CacheLine.Bytes / sizeof(T))) + SpareLines;
        if (lineCount > Array.MaxLength || (lineCount > CheckedLines && lineCount > SpareMemory() / CacheLine.Bytes))
            throw new InsufficientMemoryException($"A buffer of {capacity} items does not fit in memory.");

        var grown = new LongBuffer<T> { lines = GC.AllocateUninitializedArray<CacheLine>((int)lineCount), Capacity = capacity };

        // Alignment only serves speed, so it does no harm if the collector moves the array. Large ones stay put.
        nint address = (nint)Unsafe.AsPointer(ref grown.lines[0]);
        grown.padding = CacheLine.Bytes + (-address & (CacheLine.Bytes - 1));
        CopyTo(grown, 0, kept);
        this = grown;
    }
}
