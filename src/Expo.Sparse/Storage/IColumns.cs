namespace Expo.Sparse.Storage;

/// <summary>The kind of columns that a loop over a <see cref="LowerPattern"/> is compiled for. A test in the loop would slow the short ones.</summary>
internal interface IColumns
{
    static abstract bool AreFull { get; }
}

/// <summary>Columns with any rows, in any order.</summary>
internal readonly struct SparseColumns : IColumns
{
    public static bool AreFull => false;
}

/// <summary>Columns with every row below the diagonal, in order.</summary>
internal readonly struct FullColumns : IColumns
{
    public static bool AreFull => true;
}
