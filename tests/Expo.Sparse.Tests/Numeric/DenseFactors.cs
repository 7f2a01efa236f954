using Expo.Sparse.Numeric;

namespace Expo.Sparse.Tests.Numeric;

/// <summary>Multiplies a stored factor out again.</summary>
internal static class DenseFactors
{
    /// <summary>The largest entry of S⁻¹·P·L·D·Lᵀ·Pᵀ·S⁻¹ − A, scaled by S and relative to |L|·|D|·|Lᵀ|, and the largest entry of L.</summary>
    public static (double Difference, double LargestMultiplier) Compare<T, TInt>(SparseLdl<T, TInt> ldl, TestMatrix<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        (var tree, EquilibratedMatrix<T> scaled, FactorSegment<T>[] segments) = ldl.Parts;
        var difference = new T[matrix.Order, matrix.Order];
        foreach ((int row, int column, T value) in matrix.Entries)
        {
            (int i, int j) = (tree.Position[row], tree.Position[column]);
            difference[Math.Max(i, j), Math.Min(i, j)] += value * scaled.Scale[i] * scaled.Scale[j];
        }

        T size = T.One, multiplier = T.Zero;
        foreach ((int[] rows, T[] inverse, T[][] columns) in segments.SelectMany(Fronts))
        {
            multiplier = columns.SelectMany(column => column).Aggregate(multiplier, (largest, entry) => T.Max(largest, T.Abs(entry)));
            foreach ((int left, int right, T pivot) in Pivots(inverse))
            {
                for (int i = left; i < rows.Length; i++)
                {
                    for (int j = right; j < rows.Length; j++)
                    {
                        T term = rows[i] >= rows[j] ? columns[left][i] * pivot * columns[right][j] : T.Zero;
                        difference[rows[i], rows[j]] -= term;
                        size = T.Max(size, T.Abs(term));
                    }
                }
            }
        }

        T largest = difference.Cast<T>().Aggregate(T.Zero, (soFar, entry) => T.Max(soFar, T.Abs(entry)));
        return (double.CreateChecked(largest / size), double.CreateChecked(multiplier));
    }

    private static List<(int[] Rows, T[] Inverse, T[][] Columns)> Fronts<T>(FactorSegment<T> segment)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        List<(int[], T[], T[][])> fronts = [];
        long value = 0, row = 0;
        foreach ((int order, int pivots) in segment.Shapes)
        {
            T[] inverse = segment.Values.Slice(value, 2 * pivots).ToArray();
            value += inverse.Length;
            T[][] columns = new T[pivots][];
            for (int j = 0; j < pivots; value += order - ++j)
                columns[j] = [.. new T[j], T.One, .. segment.Values.Slice(value, order - j - 1)];
            fronts.Add((segment.Rows.Slice(row, order).ToArray(), inverse, columns));
            row += order;
        }

        return fronts;
    }

    /// <summary>The entries of D, from those of its inverse.</summary>
    private static IEnumerable<(int Row, int Column, T Value)> Pivots<T>(T[] inverse)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int k = 0; 2 * k < inverse.Length; k++)
        {
            (T a, T b) = (inverse[2 * k], inverse[(2 * k) + 1]);
            if (b == T.Zero)
            {
                yield return (k, k, a == T.Zero ? a : T.One / a);
                continue;
            }

            T c = inverse[(2 * k) + 2], determinant = (a * c) - (b * b);
            yield return (k, k, c / determinant);
            yield return (k + 1, k, -b / determinant);
            yield return (k, k + 1, -b / determinant);
            yield return (++k, k, a / determinant);
        }
    }
}
