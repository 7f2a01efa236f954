namespace Expo;

/// <summary>The order in which a callback fills the Hessian's lower triangle. <see cref="HessianPattern"/> makes one.</summary>
/// <typeparam name="TInt">The type of the indices.</typeparam>
public sealed class HessianPattern<TInt>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    internal HessianPattern(StatedPattern<TInt> stated) => Stated = stated;

    internal StatedPattern<TInt> Stated { get; }
}

/// <summary>The storage schemes of a Hessian. Each copies its indices, and the import checks them.</summary>
public static class HessianPattern
{
    /// <summary>The whole lower triangle, by rows: (i, j) is at i(i + 1)/2 + j.</summary>
    public static HessianPattern<TInt> Dense<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.Dense));

    /// <summary>The row and column of each entry, in any order. Duplicates add up, and an upper entry counts as its mirror image.</summary>
    public static HessianPattern<TInt> Coordinate<TInt>(ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns)
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.Coordinate, rows.ToArray(), columns.ToArray(), []));

    /// <summary>The column of each entry, row after row, and n + 1 pointers to where the rows start.</summary>
    public static HessianPattern<TInt> SparseByRows<TInt>(ReadOnlySpan<TInt> columns, ReadOnlySpan<TInt> pointers)
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.SparseByRows, [], columns.ToArray(), pointers.ToArray()));

    /// <summary>The n entries of the diagonal.</summary>
    public static HessianPattern<TInt> Diagonal<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.Diagonal));

    /// <summary>No entries: only the products H·v are available, or nothing at all.</summary>
    public static HessianPattern<TInt> Absent<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.Absent));
}
