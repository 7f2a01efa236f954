namespace Expo.Dense;

/// <summary>The eigenvalues and eigenvectors of a small symmetric matrix, by Jacobi's rotations.</summary>
internal static class SymmetricEigen<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Convergence is quadratic, and takes about ten sweeps.
    private const int MostSweeps = 40;

    /// <summary>Leaves the eigenvalues on the diagonal of the matrix, and returns the eigenvectors.</summary>
    public static T[][] Diagonalise(T[][] matrix)
    {
        int n = matrix.Length;
        T[][] vectors = [.. Enumerable.Range(0, n).Select(_ => new T[n])];
        for (int k = 0; k < n; k++)
            vectors[k][k] = T.One;

        bool hasRotated = true;
        for (int sweep = 0; sweep < MostSweeps && hasRotated; sweep++)
        {
            hasRotated = false;
            for (int p = 0; p < n; p++)
            {
                for (int q = p + 1; q < n; q++)
                    hasRotated |= TryAnnihilate(matrix, vectors, p, q);
            }
        }

        return vectors;
    }

    private static bool TryAnnihilate(T[][] matrix, T[][] vectors, int p, int q)
    {
        if (!(T.Abs(matrix[p][q]) > Precision<T>.Epsilon * (T.Abs(matrix[p][p]) + T.Abs(matrix[q][q]))))
            return false;

        (T sine, T cosine) = T.SinCos(0.5 * T.Atan(2 * matrix[p][q] / (matrix[q][q] - matrix[p][p])));
        void Rotate(ref T a, ref T b) => (a, b) = ((cosine * a) - (sine * b), (sine * a) + (cosine * b));
        for (int k = 0; k < matrix.Length; k++)
        {
            Rotate(ref matrix[p][k], ref matrix[q][k]);
            Rotate(ref vectors[p][k], ref vectors[q][k]);
        }

        foreach (T[] row in matrix)
            Rotate(ref row[p], ref row[q]);
        return true;
    }
}
