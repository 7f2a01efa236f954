namespace Expo.Sparse.Kernels;

/// <summary>Makes a front the sum of its children's contributions.</summary>
/// <param name="front">The front.</param>
/// <param name="placeInParent">The planned place of every border row.</param>
/// <param name="kernels">The dense kernels.</param>
internal sealed class ExtendAdd<T>(Front<T> front, int[] placeInParent, DenseKernels<T> kernels)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Tiles spill this far above the diagonal. What they meet there is never used, but subnormal leftovers would be slow.
    private const int Spill = 24;

    // Up to this order a front is cleared whole, and its contributions are not searched for consecutive rows.
    private const int SmallOrder = 2 * Spill;

    // Runs of consecutive rows shorter than this on average are added one value at a time.
    private const int LongRun = 5;

    // A large front is built in slabs of so many entries, each of which stays in the cache until it is complete.
    private const int SlabEntries = 1 << 15;

    private LongBuffer<T> values;

    // The rows of all the children, one after the other: their places in the front, and how many consecutive ones follow.
    private int[] places = [];
    private int[] runs = [];
    private Child[] listed = [];
    private int childCount;

    private int SlabColumns => Math.Max(16, SlabEntries / front.Order);

    /// <summary>The children's <paramref name="delayed"/> rows come first in the front, and move all planned places down.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Sum(ReadOnlySpan<Contribution> children, in LongBuffer<T> stack, int delayed, Team? team)
    {
        if (front.Order > SmallOrder || delayed > 0)
        {
            SumInSlabs(children, stack, delayed, team);
            return;
        }

        CacheLine.Clear(ref front[0, 0], front.Order * front.Stride);
        foreach (ref readonly Contribution child in children)
            AddColumns(ref stack[child.Start], placeInParent.AsSpan(child.BorderStart, child.BorderCount), child.BorderCount);
    }

    private void SumInSlabs(ReadOnlySpan<Contribution> children, in LongBuffer<T> stack, int delayed, Team? team)
    {
        values = stack;
        List(children, delayed);
        int slabs = (front.Order + SlabColumns - 1) / SlabColumns;
        if (team is not null && front.IsWorthSharing)
        {
            team.For(slabs, (slab, _) => SumSlab(slab));
        }
        else
        {
            for (int slab = 0; slab < slabs; slab++)
                SumSlab(slab);
        }

        values = default;
    }

    private void List(ReadOnlySpan<Contribution> children, int delayed)
    {
        long total = delayed;
        foreach (ref readonly Contribution child in children)
            total += child.BorderCount;
        if (places.Length < total)
            (places, runs) = (Indices.Uninitialized(Indices.CheckedLength(2 * total)), Indices.Uninitialized((int)(2 * total)));
        if (listed.Length < children.Length)
            listed = new Child[2 * children.Length];

        childCount = 0;
        int next = 0, nextDelayed = 0;
        foreach (ref readonly Contribution child in children)
        {
            int first = next, runCount = 0;
            for (int i = 0; i < child.Delayed; i++)
                places[next++] = nextDelayed++;
            foreach (int place in placeInParent.AsSpan(child.BorderStart, child.BorderCount))
                places[next++] = place + delayed;

            for (int i = next - 1, run = 0; i >= first; i--)
            {
                runs[i] = run = i + 1 < next && places[i + 1] == places[i] + 1 ? run + 1 : 1;
                runCount += run == 1 ? 1 : 0;
            }

            listed[childCount++] = new Child(child.Start, first, next - first, HasLongRuns: runCount * LongRun <= next - first);
        }
    }

    private void SumSlab(int slab)
    {
        int firstColumn = slab * SlabColumns, endColumn = Math.Min(front.Order, firstColumn + SlabColumns);
        ClearColumns(firstColumn, endColumn);
        foreach (ref readonly Child child in listed.AsSpan(0, childCount))
        {
            ReadOnlySpan<int> own = places.AsSpan(child.FirstRow, child.Order);
            int first = CountBelow(own, firstColumn), end = CountBelow(own, endColumn);
            long start = child.Start + ((long)first * own.Length) - ((long)first * (first - 1) / 2);
            if (!child.HasLongRuns)
            {
                AddColumns(ref values[start], own[first..], end - first);
                continue;
            }

            for (int j = first; j < end; start += own.Length - j++)
                kernels.ScatterAdd(ref front[0, own[j]], ref values[start], ref places[child.FirstRow + j], ref runs[child.FirstRow + j], own.Length - j);
        }
    }

    private static int CountBelow(ReadOnlySpan<int> ascending, int bound) =>
        ascending.IsEmpty || ascending[0] >= bound ? 0
            : ascending[^1] < bound ? ascending.Length : ascending.BinarySearch(bound) is var found && found >= 0 ? found : ~found;

    /// <summary>Adds the first columns of a packed lower triangle, one value at a time.</summary>
    private void AddColumns(ref T packed, ReadOnlySpan<int> rows, int columns)
    {
        ref T origin = ref front[0, 0];
        ref int place = ref MemoryMarshal.GetReference(rows);
        nint stride = front.Stride, count = rows.Length, next = 0;
        for (nint j = 0; j < columns; j++)
        {
            ref T column = ref Unsafe.Add(ref origin, Unsafe.Add(ref place, j) * stride);
            for (nint i = j; i < count; i++)
                Unsafe.Add(ref column, Unsafe.Add(ref place, i)) += Unsafe.Add(ref packed, next++);
        }
    }

    /// <summary>Writes nothing past a column's end, since the next may be another thread's.</summary>
    private void ClearColumns(int first, int end)
    {
        int perLine = CacheLine.Bytes / Unsafe.SizeOf<T>(), height = kernels.RoundUp(front.Order);
        for (int column = first; column < end; column++)
        {
            int top = Math.Max(0, column - Spill) & -perLine, whole = (height - top) & -perLine;
            CacheLine.Clear(ref front[top, column], whole);
            for (int row = top + whole; row < height; row++)
                front[row, column] = T.Zero;
        }
    }

    private readonly record struct Child(long Start, int FirstRow, int Order, bool HasLongRuns);
}
