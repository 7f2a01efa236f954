namespace Expo.Sparse.Storage;

/// <summary>Takes CSparse's matrices.</summary>
internal static class CompressedColumns
{
    /// <summary>Converts a matrix that holds one triangle, or both.</summary>
    public static SymmetricMatrix<T, TInt> ToSymmetric<T, TInt>(CompressedColumnStorage<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.RowCount != matrix.ColumnCount)
            throw new ArgumentException($"The matrix has {matrix.RowCount} rows and {matrix.ColumnCount} columns; it must be square.", nameof(matrix));

        var entries = new EntryList<T>(matrix.RowCount);
        for (int column = 0; column < matrix.ColumnCount; column++)
        {
            for (int entry = matrix.ColumnPointers[column]; entry < matrix.ColumnPointers[column + 1]; entry++)
                entries.Add(matrix.RowIndices[entry], column, matrix.Values[entry]);
        }

        if (entries.HasLower && entries.HasUpper)
        {
            if (entries.FindAsymmetry() is (int row, int column))
                throw new ArgumentException(
                    $"Entries ({row}, {column}) and ({column}, {row}) differ. Pass a symmetric matrix, or one triangle of it.", nameof(matrix));
            entries.DropUpper();
        }

        return entries.ToMatrix<TInt>();
    }
}
