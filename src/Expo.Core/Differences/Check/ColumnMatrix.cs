namespace Expo.Differences.Check;

/// <summary>A given derivative by columns. Duplicates are kept.</summary>
internal sealed class ColumnMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] starts;
    private readonly (int Row, T Value)[] entries;

    public ColumnMatrix(int rowCount, int columnCount, IEnumerable<(int Row, int Column, T Value)> source)
    {
        RowCount = rowCount;
        starts = new int[columnCount + 1];
        foreach ((_, int column, _) in source)
            starts[column + 1]++;
        for (int j = 0; j < columnCount; j++)
            starts[j + 1] += starts[j];

        entries = new (int, T)[starts[columnCount]];
        int[] next = [.. starts];
        foreach ((int row, int column, T value) in source)
            entries[next[column]++] = (row, value);
    }

    public int RowCount { get; }

    public ReadOnlySpan<(int Row, T Value)> Column(int j) => entries.AsSpan(starts[j]..starts[j + 1]);

    /// <summary>The sum of the values given for an entry, or null if the pattern lacks it.</summary>
    public T? Entry(int row, int column)
    {
        T? sum = null;
        foreach ((int entryRow, T value) in Column(column))
        {
            if (entryRow == row)
                sum = (sum ?? T.Zero) + value;
        }

        return sum;
    }
}
