namespace Expo.Sparse.Storage;

/// <summary>
/// The strict lower triangle of a permuted symmetric pattern, by columns and without duplicates.
/// Its values lie in one array: the entries below the diagonal, then the diagonal.
/// </summary>
internal sealed class LowerPattern
{
    // A smaller triangle gains nothing from being full.
    private const int LeastFullOrder = 32;

    private LowerPattern(int[] columnStart, int[] rows, int[] slots, int firstFull)
    {
        FirstFull = firstFull;
        ColumnStart = columnStart;
        Rows = rows;
        Slots = slots;
    }

    public int Order => ColumnStart.Length - 1;

    /// <summary>The number of entries below the diagonal.</summary>
    public int Count => ColumnStart[^1];

    /// <summary>From this column on, each has every row below its diagonal, in order.</summary>
    public int FirstFull { get; }

    public int[] ColumnStart { get; }

    public int[] Rows { get; }

    /// <summary>For each of the caller's entries, the value that it adds to.</summary>
    public int[] Slots { get; }

    /// <summary>
    /// Builds the pattern in which the caller's row i is row <c>position[i]</c>. It may add zeros from the column <paramref name="root"/> on.
    /// </summary>
    public static LowerPattern Create<TInt>(Coordinates<TInt> entries, int[] position, int root = int.MaxValue)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        int[] start = new int[entries.Order + 1];
        for (int entry = 0; entry < entries.Count; entry++)
        {
            int row = entries.Row(entry), column = entries.Column(entry);
            if (row != column)
                start[Math.Min(position[row], position[column])]++;
        }

        int order = entries.Order, firstFull = FindFirstFull(start.AsSpan(0, order), root);
        for (int column = firstFull; column < order; column++)
            start[column] = order - 1 - column;
        int count = Indices.Accumulate(start);
        Indices.CheckedLength((long)count + entries.Order);
        int[] rows = Indices.Uninitialized(count);
        int[] slots = Indices.Uninitialized(entries.Count);
        for (int entry = entries.Count - 1; entry >= 0; entry--)
        {
            int row = position[entries.Row(entry)], column = position[entries.Column(entry)];
            if (row == column)
                slots[entry] = count + row;
            else if (Math.Min(row, column) < firstFull)
                rows[slots[entry] = --start[Math.Min(row, column)]] = Math.Max(row, column);
            else
                slots[entry] = start[Math.Min(row, column)] - order + Math.Max(row, column);
        }

        for (int column = firstFull; column < order; column++)
        {
            for (int row = order - 1; row > column; row--)
                rows[--start[column]] = row;
        }

        var pattern = new LowerPattern(start, rows, slots, firstFull);
        return pattern.HasDuplicates() ? pattern.MergeDuplicates() : pattern;
    }

    /// <summary>Whether one of the caller's entries lies at a place, or at its mirror image.</summary>
    public bool Holds(int entry, int row, int column)
    {
        int slot = Slots[entry], left = Math.Min(row, column);
        return row == column ? slot == Count + row : slot >= ColumnStart[left] && slot < ColumnStart[left + 1] && Rows[slot] == Math.Max(row, column);
    }

    /// <summary>The first column of the largest last triangle that is at least half full, and is then quicker to work on without indices.</summary>
    private static int FindFirstFull(ReadOnlySpan<int> lengths, int root)
    {
        (int first, long entries) = (lengths.Length, 0);
        for (int column = lengths.Length - 1; column >= root; column--)
        {
            long order = lengths.Length - column;
            entries += lengths[column];
            if (order >= LeastFullOrder && 4 * entries >= order * (order - 1))
                first = column;
        }

        return first;
    }

    private bool HasDuplicates()
    {
        int[] lastColumn = Indices.Filled(Order, Indices.None);
        int[] start = ColumnStart, rows = Rows;
        for (int column = 0; column < FirstFull; column++)
        {
            for (int entry = start[column]; entry < start[column + 1]; entry++)
            {
                if (lastColumn[rows[entry]] == column)
                    return true;
                lastColumn[rows[entry]] = column;
            }
        }

        return false;
    }

    private LowerPattern MergeDuplicates()
    {
        int[] start = ColumnStart, rows = Rows;
        int oldCount = Count, count = 0;
        int[] merged = Indices.Uninitialized(oldCount);
        int[] slotOfRow = Indices.Filled(Order, Indices.None);
        for (int column = 0, entry = 0; column < slotOfRow.Length; column++)
        {
            int first = start[column] = count;
            for (; entry < start[column + 1]; entry++)
            {
                int row = rows[entry];
                if (slotOfRow[row] < first)
                    rows[slotOfRow[row] = count++] = row;
                merged[entry] = slotOfRow[row];
            }
        }

        start[^1] = count;
        foreach (ref int slot in Slots.AsSpan())
            slot = slot < oldCount ? merged[slot] : slot - oldCount + count;
        return new LowerPattern(start, rows[..count], Slots, FirstFull);
    }
}
