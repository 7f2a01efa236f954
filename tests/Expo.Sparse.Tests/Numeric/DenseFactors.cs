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

        ILookup<int, ListedEntry<T>> columns = segments.SelectMany(Entries).ToLookup(entry => entry.Column);
        IEnumerable<ListedEntry<T>> Column(int pivot) => columns[pivot].Append(new(T.One, pivot, pivot));
        T size = T.One, multiplier = columns.SelectMany(column => column).Aggregate(T.Zero, (largest, entry) => T.Max(largest, T.Abs(entry.Value)));
        foreach ((int left, int right, T pivot) in Pivots(segments))
        {
            foreach ((T first, int i, _) in Column(left))
            {
                foreach ((T second, int j, _) in Column(right).Where(entry => entry.Row <= i))
                {
                    difference[i, j] -= first * pivot * second;
                    size = T.Max(size, T.Abs(first * pivot * second));
                }
            }
        }

        T largest = difference.Cast<T>().Aggregate(T.Zero, (soFar, entry) => T.Max(soFar, T.Abs(entry)));
        return (double.CreateChecked(largest / size), double.CreateChecked(multiplier));
    }

    private static List<ListedEntry<T>> Entries<T>(FactorSegment<T> segment)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        List<ListedEntry<T>> entries = [.. segment.Listed.Slice(0, (int)segment.ListedCount)];
        long value = 0, row = 0;
        foreach ((int order, int pivots, _) in segment.Shapes)
        {
            for (int j = 0; j < pivots; j++)
            {
                for (int i = j + 1; i < order; i++)
                    entries.Add(new(segment.Values[value++], segment.Rows[row + i], segment.Rows[row + j]));
            }

            row += order;
        }

        for (int j = 0; segment.Root is { } root && j < root.Order; j++)
        {
            for (int i = j + 1; i < root.Order; i++)
                entries.Add(new(root[i, j], root.Rows[i], root.Rows[j]));
        }

        return entries;
    }

    /// <summary>The entries of D, from those of its inverse.</summary>
    private static IEnumerable<(int Row, int Column, T Value)> Pivots<T>(FactorSegment<T>[] segments)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] singles = [.. segments[0].Inverse.Singles];
        foreach ((int first, int second, PivotBlock<T> inverse) in segments.SelectMany(segment => segment.Inverse.Blocks.ToArray()))
        {
            T determinant = (inverse.First * inverse.Second) - (inverse.Coupling * inverse.Coupling);
            singles[first] = singles[second] = T.Zero;
            yield return (first, first, inverse.Second / determinant);
            yield return (second, first, -inverse.Coupling / determinant);
            yield return (first, second, -inverse.Coupling / determinant);
            yield return (second, second, inverse.First / determinant);
        }

        for (int row = 0; row < singles.Length; row++)
        {
            if (singles[row] != T.Zero)
                yield return (row, row, T.One / singles[row]);
        }
    }
}
