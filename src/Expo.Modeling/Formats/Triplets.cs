namespace Expo.Modeling.Formats;

/// <summary>Entries of a sparse matrix in any order. Duplicates add up.</summary>
internal sealed class Triplets<T>
{
    public Segments<int> Rows { get; } = new();

    public Segments<int> Columns { get; } = new();

    public Segments<T> Values { get; } = new();

    public int Count => Rows.Count;

    public void Add(int row, int column, T value)
    {
        Rows.Add(row);
        Columns.Add(column);
        Values.Add(value);
    }
}
