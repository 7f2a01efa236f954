namespace Expo;

/// <summary>A matrix whose entries come in long runs of adjacent columns, so that its products need no indices.</summary>
internal sealed class DenseRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Shorter runs, on average, are quicker entry by entry.
    private const int LeastMeanLength = 12;

    private readonly (int Row, int Column, int First, int Length)[] runs;

    private DenseRows(Coordinates pattern, int count)
    {
        runs = new (int, int, int, int)[count];
        for (int k = 0, run = -1; k < pattern.Count; k++)
        {
            if (StartsRun(pattern, k))
                runs[++run] = (pattern.Rows[k], pattern.Columns[k], k, 0);
            runs[run].Length++;
        }
    }

    /// <summary>Null if the runs are short.</summary>
    public static DenseRows<T>? Of(Coordinates pattern)
    {
        (int count, int most) = (0, pattern.Count / LeastMeanLength);
        for (int k = 0; k < pattern.Count && count <= most; k++)
            count += StartsRun(pattern, k) ? 1 : 0;
        return count > 0 && count <= most ? new(pattern, count) : null;
    }

    /// <summary>Adds A·v to the product.</summary>
    public void Multiply(ReadOnlySpan<T> values, ReadOnlySpan<T> v, Span<T> product)
    {
        foreach ((int row, int column, int first, int length) in runs)
            product[row] += Vectors<T>.Dot(values.Slice(first, length), v.Slice(column, length));
    }

    /// <summary>Adds Aᵀ·y to the product.</summary>
    public void MultiplyTransposed(ReadOnlySpan<T> values, ReadOnlySpan<T> y, Span<T> product)
    {
        foreach ((int row, int column, int first, int length) in runs)
            Vectors<T>.AddMultiple(product.Slice(column, length), y[row], values.Slice(first, length));
    }

    /// <summary>Raises each size to the largest magnitude in its row.</summary>
    public void RaiseToLargest(ReadOnlySpan<T> values, Span<T> sizes)
    {
        foreach ((int row, _, int first, int length) in runs)
            sizes[row] = Max(sizes[row], MaxNorm(values.Slice(first, length)));
    }

    private static bool StartsRun(Coordinates pattern, int k) =>
        k == 0 || pattern.Rows[k] != pattern.Rows[k - 1] || pattern.Columns[k] != pattern.Columns[k - 1] + 1;
}
