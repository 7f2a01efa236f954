namespace Expo.Sparse.Storage;

/// <summary>Entries as a file or another library lists them, in one triangle or in both.</summary>
internal sealed class EntryList<T>(int order)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Whatever T is, the entries were most likely worked out in double.
    private static readonly T Rounding = T.Max(Precision<T>.Epsilon, T.CreateChecked(Precision<double>.Epsilon));

    // An entry that should be 0 is left with the rounding of this many terms of the size of its row and column.
    private static readonly T CancelledTerms = T.CreateChecked(100);

    private readonly List<(int Row, int Column, T Value)> entries = [];

    public bool HasLower { get; private set; }

    public bool HasUpper { get; private set; }

    public void Add(int row, int column, T value)
    {
        entries.Add((row, column, value));
        HasLower |= row > column;
        HasUpper |= row < column;
    }

    /// <summary>A place below the diagonal whose value differs from its mirror image's by more than rounding, if there is one.</summary>
    public (int Row, int Column)? FindAsymmetry()
    {
        Dictionary<int, T>? sizes = null;
        return FindPlace((row, column, lower, upper) => T.Abs(lower - upper) is var gap && gap > T.Sqrt(Rounding) * T.Max(T.Abs(lower), T.Abs(upper))
            && gap > CancelledTerms * Rounding * T.Sqrt((sizes ??= LargestInEachLine())[row]) * T.Sqrt(sizes[column]));
    }

    /// <summary>A place below the diagonal that has a value on both sides of it, if there is one.</summary>
    public (int Row, int Column)? FindMirroredPair() => FindPlace((_, _, lower, upper) => lower != T.Zero && upper != T.Zero);

    public void DropUpper() => entries.RemoveAll(entry => entry.Row < entry.Column);

    public SymmetricMatrix<T, TInt> ToMatrix<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        (TInt[] rows, TInt[] columns, T[] values) = (new TInt[entries.Count], new TInt[entries.Count], new T[entries.Count]);
        for (int i = 0; i < values.Length; i++)
        {
            (int row, int column, values[i]) = entries[i];
            (rows[i], columns[i]) = (TInt.CreateChecked(Math.Max(row, column)), TInt.CreateChecked(Math.Min(row, column)));
        }

        return new(TInt.CreateChecked(order), rows, columns, values);
    }

    private Dictionary<int, T> LargestInEachLine()
    {
        Dictionary<int, T> sizes = [];
        foreach ((int row, int column, T value) in entries)
        {
            sizes[row] = T.Max(sizes.GetValueOrDefault(row), T.Abs(value));
            sizes[column] = T.Max(sizes.GetValueOrDefault(column), T.Abs(value));
        }

        return sizes;
    }

    private (int Row, int Column)? FindPlace(Func<int, int, T, T, bool> isWanted)
    {
        (int Row, int Column, T Value)[] sorted = [.. CollectionsMarshal.AsSpan(entries)];
        long[] places = Array.ConvertAll(sorted, entry => ((long)Math.Min(entry.Row, entry.Column) * order) + Math.Max(entry.Row, entry.Column));
        Array.Sort(places, sorted);
        for (int i = 0; i < sorted.Length;)
        {
            (long place, T lower, T upper) = (places[i], T.Zero, T.Zero);
            for (; i < sorted.Length && places[i] == place; i++)
            {
                lower += sorted[i].Row > sorted[i].Column ? sorted[i].Value : T.Zero;
                upper += sorted[i].Row < sorted[i].Column ? sorted[i].Value : T.Zero;
            }

            (int row, int column) = ((int)(place % order), (int)(place / order));
            if (isWanted(row, column, lower, upper))
                return (row, column);
        }

        return null;
    }
}
