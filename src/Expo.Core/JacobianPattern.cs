namespace Expo;

/// <summary>The order in which a callback fills the m × n Jacobian. <see cref="JacobianPattern"/> makes one.</summary>
/// <typeparam name="TInt">The type of the indices.</typeparam>
public sealed class JacobianPattern<TInt>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    internal JacobianPattern(StatedPattern<TInt> stated) => Stated = stated;

    internal StatedPattern<TInt> Stated { get; }
}

/// <summary>The storage schemes of a Jacobian. Each copies its indices, and the import checks them.</summary>
public static class JacobianPattern
{
    /// <summary>Every entry, by rows: (i, j) is at n·i + j.</summary>
    public static JacobianPattern<TInt> Dense<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.Dense));

    /// <summary>Every entry, by columns: (i, j) is at m·j + i.</summary>
    public static JacobianPattern<TInt> DenseByColumns<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.DenseByColumns));

    /// <summary>The row and column of each entry, in any order. Duplicates add up.</summary>
    public static JacobianPattern<TInt> Coordinate<TInt>(ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns)
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.Coordinate, rows.ToArray(), columns.ToArray(), []));

    /// <summary>The column of each entry, row after row, and m + 1 pointers to where the rows start.</summary>
    public static JacobianPattern<TInt> SparseByRows<TInt>(ReadOnlySpan<TInt> columns, ReadOnlySpan<TInt> pointers)
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.SparseByRows, [], columns.ToArray(), pointers.ToArray()));

    /// <summary>The row of each entry, column after column, and n + 1 pointers to where the columns start.</summary>
    public static JacobianPattern<TInt> SparseByColumns<TInt>(ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> pointers)
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.SparseByColumns, rows.ToArray(), [], pointers.ToArray()));

    /// <summary>No entries: only the products J·v and Jᵀ·v are available.</summary>
    public static JacobianPattern<TInt> Absent<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt> => new(new(StorageScheme.Absent));
}
