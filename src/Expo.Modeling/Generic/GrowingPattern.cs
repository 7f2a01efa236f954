namespace Expo.Modeling.Generic;

/// <summary>Every entry that a matrix has had on any branch, and the places among them of those that it has now.</summary>
internal sealed class GrowingPattern
{
    // A matrix of up to so many entries costs little as a dense one, which no branch can outgrow.
    private const int MostForeseen = 2500;

    private readonly OrderedDictionary<(int Row, int Column), int> places = [];
    private int[] current = [];

    public int[] Rows => [.. places.Keys.Select(entry => entry.Row)];

    public int[] Columns => [.. places.Keys.Select(entry => entry.Column)];

    /// <summary>Makes room for all of a small matrix, and for the diagonal of a symmetric one.</summary>
    public void Foresee(int rows, int columns, bool isSymmetric)
    {
        bool isSmall = (long)rows * columns <= MostForeseen;
        for (int row = 0; row < rows && (isSmall || isSymmetric); row++)
        {
            for (int column = isSmall ? 0 : row; column < (isSymmetric ? row + 1 : columns); column++)
                PlaceOf(row, column);
        }
    }

    /// <summary>Takes the entries that the matrix has now, and returns whether any is new.</summary>
    public bool Admit(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        (int before, current) = (places.Count, new int[rows.Length]);
        for (int k = 0; k < rows.Length; k++)
            current[k] = PlaceOf(rows[k], columns[k]);
        return places.Count > before;
    }

    public void Scatter<T>(T[] entries, Span<T> target)
    {
        target.Clear();
        for (int k = 0; k < entries.Length; k++)
            target[current[k]] = entries[k];
    }

    private int PlaceOf(int row, int column)
    {
        places.TryAdd((row, column), places.Count, out int place);
        return place;
    }
}
