namespace Expo.Sparse.Storage;

/// <summary>The caller's pattern, with every index checked to be in range.</summary>
internal readonly ref struct Coordinates<TInt>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly ReadOnlySpan<TInt> rows;
    private readonly ReadOnlySpan<TInt> columns;

    public Coordinates(int order, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns)
    {
        if (rows.Length != columns.Length)
            throw new ArgumentException($"There are {rows.Length} row indices but {columns.Length} column indices.", nameof(columns));

        CheckRange(order, rows, "row", nameof(rows));
        CheckRange(order, columns, "column", nameof(columns));
        Order = order;
        this.rows = rows;
        this.columns = columns;
    }

    public int Order { get; }

    public int Count => rows.Length;

    [MethodImpl(AggressiveInlining)]
    public int Row(int entry) => int.CreateTruncating(rows[entry]);

    [MethodImpl(AggressiveInlining)]
    public int Column(int entry) => int.CreateTruncating(columns[entry]);

    private static void CheckRange(int order, ReadOnlySpan<TInt> indices, string kind, string parameter)
    {
        TInt end = TInt.CreateTruncating(order);
        int entry = order == 0 ? Math.Min(0, indices.Length - 1) : indices.IndexOfAnyExceptInRange(TInt.Zero, end - TInt.One);
        if (entry >= 0)
            throw OutOfRange(entry, kind, indices[entry], order, parameter);
    }

    private static ArgumentException OutOfRange(int entry, string kind, TInt index, int order, string parameter) =>
        new(FormattableString.Invariant($"Entry {entry} has {kind} {index}, but the matrix has order {order} and indices start at 0."), parameter);
}
