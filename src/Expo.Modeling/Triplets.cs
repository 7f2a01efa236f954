namespace Expo.Modeling;

/// <summary>Entries of a sparse matrix in any order. Duplicates add up.</summary>
internal sealed class Triplets<T>
{
    public List<int> Rows { get; } = [];

    public List<int> Columns { get; } = [];

    public List<T> Values { get; } = [];

    public int Count => Rows.Count;

    public void Add(int row, int column, T value)
    {
        Rows.Add(row);
        Columns.Add(column);
        Values.Add(value);
    }
}
