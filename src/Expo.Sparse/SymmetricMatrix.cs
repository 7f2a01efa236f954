namespace Expo.Sparse;

/// <summary>A sparse symmetric matrix as a list of entries. Each stands for its mirror image too, and duplicates add up.</summary>
/// <typeparam name="T">The type of the values.</typeparam>
/// <typeparam name="TInt">The type of the indices.</typeparam>
public sealed class SymmetricMatrix<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    internal SymmetricMatrix(TInt order, TInt[] rows, TInt[] columns, T[] values) => (Order, Rows, Columns, Values) = (order, rows, columns, values);

    /// <summary>The number of rows.</summary>
    public TInt Order { get; }

    /// <summary>The row of each entry, from 0.</summary>
    public ReadOnlyMemory<TInt> Rows { get; }

    /// <summary>The column of each entry, from 0.</summary>
    public ReadOnlyMemory<TInt> Columns { get; }

    /// <summary>The value of each entry.</summary>
    public ReadOnlyMemory<T> Values { get; }
}
