namespace Expo;

/// <summary>The ways in which a callback may lay out a matrix.</summary>
internal enum StorageScheme
{
    Dense,
    DenseByColumns,
    Coordinate,
    SparseByRows,
    SparseByColumns,
    Diagonal,
    Absent,
}

/// <summary>A matrix's pattern as the user stated it, not yet checked.</summary>
internal sealed record StatedPattern<TInt>(StorageScheme Scheme, TInt[] Rows, TInt[] Columns, TInt[] Pointers)
{
    public StatedPattern(StorageScheme scheme)
        : this(scheme, [], [], [])
    {
    }
}
