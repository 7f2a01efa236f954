namespace Expo.Sparse;

/// <summary>Reads symmetric matrices from Matrix Market files: coordinate or array, real or integer, stored as symmetric or as general.</summary>
public static class MatrixMarket
{
    /// <summary>Reads a file, which may be compressed with gzip. Its numbers are parsed in <typeparamref name="T"/>.</summary>
    /// <typeparam name="T">The type of the values.</typeparam>
    /// <typeparam name="TInt">The type of the indices.</typeparam>
    /// <param name="path">The file.</param>
    /// <param name="limits">The limits on its size, or null for the defaults.</param>
    /// <returns>The lower triangle.</returns>
    /// <exception cref="InputException">The file cannot be read, or its matrix is not real and symmetric.</exception>
    public static SymmetricMatrix<T, TInt> Read<T, TInt>(string path, ReadLimits? limits = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt> =>
        new MatrixMarketReader<T>(TextInput.Open(path, limits), limits ?? ReadLimits.Default).Read().ToMatrix<TInt>();
}
