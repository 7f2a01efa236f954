using Expo.Sparse.Kernels;
using Expo.Sparse.Storage;

namespace Expo.Sparse.Numeric;

/// <summary>The matrix S·A·S, permuted, where S holds powers of two that bring the largest entry of every row near 1.</summary>
internal sealed class EquilibratedMatrix<T>(LowerPattern pattern)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public LowerPattern Pattern { get; } = pattern;

    /// <summary>The entries below the diagonal, then the diagonal.</summary>
    public T[] Values { get; } = GC.AllocateUninitializedArray<T>(pattern.Count + pattern.Order);

    /// <summary>The diagonal of S.</summary>
    public T[] Scale { get; } = GC.AllocateUninitializedArray<T>(pattern.Order);

    /// <summary>The reciprocal of each row's 1-norm, or 1 for an empty row.</summary>
    public T[] RowWeights { get; } = GC.AllocateUninitializedArray<T>(pattern.Order);

    public Span<T> Diagonal => Values.AsSpan(Pattern.Count);

    /// <summary>Takes the caller's entries. False if one of them, or a sum of duplicates, is not finite.</summary>
    public bool TryLoad(ReadOnlySpan<T> entries)
    {
        T[] values = Values;
        int[] slots = Pattern.Slots;
        Array.Clear(values);
        bool finite = true;
        for (int entry = 0; entry < entries.Length; entry++)
            finite &= T.IsFinite(values[slots[entry]] += entries[entry]);
        if (!finite)
            return false;

        ScaleDown(largest: RowWeights);
        ScaleUp(largest: RowWeights);
        Apply();
        return true;
    }

    /// <summary>One step of Ruiz's iteration, sᵢ = 1/√maxⱼ|aᵢⱼ|, which treats all rows alike and leaves no entry much above 1.</summary>
    private void ScaleDown(T[] largest)
    {
        int[] start = Pattern.ColumnStart, rows = Pattern.Rows;
        T[] values = Values, scale = Scale;
        ReadOnlySpan<T> diagonal = Diagonal;
        Array.Clear(largest);
        for (int column = 0, entry = 0; column < diagonal.Length; column++)
        {
            T own = T.MaxNative(largest[column], T.Abs(diagonal[column]));
            largest[column] = T.Zero;
            for (int end = start[column + 1]; entry < end; entry++)
            {
                T size = T.Abs(values[entry]);
                ref T other = ref largest[rows[entry]];
                own = T.MaxNative(own, size);
                other = T.MaxNative(other, size);
            }

            scale[column] = own == T.Zero ? T.One : PowerOfTwo<T>.Scale(-((PowerOfTwo<T>.Exponent(own) + 1) >> 1));
        }
    }

    /// <summary>
    /// Raises each factor in turn as far as its row allows (as in Bunch 1971). This one sweep reaches the equilibrium
    /// that Ruiz's iteration only approaches. <paramref name="largest"/> is zero on entry and on return.
    /// </summary>
    private void ScaleUp(T[] largest)
    {
        int[] start = Pattern.ColumnStart, rows = Pattern.Rows;
        T[] values = Values, scale = Scale;
        ReadOnlySpan<T> diagonal = Diagonal;
        for (int column = 0; column < diagonal.Length; column++)
        {
            int first = start[column], end = start[column + 1];
            T own = largest[column], pivot = T.Abs(diagonal[column]), factor = scale[column];
            largest[column] = T.Zero;
            for (int entry = first; entry < end; entry++)
                own = T.MaxNative(own, T.Abs(values[entry]) * scale[rows[entry]]);

            T reached = T.MaxNative(own, pivot * factor) * factor;
            if (reached + reached < T.One && own + pivot > T.Zero)
                scale[column] = factor = PowerOfTwo<T>.Scale(-Math.Max(PowerOfTwo<T>.Exponent(own) + 1, (PowerOfTwo<T>.Exponent(pivot) + 1) >> 1));

            for (int entry = first; entry < end; entry++)
            {
                ref T other = ref largest[rows[entry]];
                other = T.MaxNative(other, T.Abs(values[entry]) * factor);
            }
        }
    }

    private void Apply()
    {
        int[] start = Pattern.ColumnStart, rows = Pattern.Rows;
        T[] values = Values, scale = Scale, sums = RowWeights;
        Span<T> diagonal = Diagonal;
        for (int column = 0, entry = 0; column < diagonal.Length; column++)
        {
            T factor = scale[column];
            T sum = sums[column] + T.Abs(diagonal[column] *= factor * factor);
            for (int end = start[column + 1]; entry < end; entry++)
            {
                int row = rows[entry];
                T size = T.Abs(values[entry] *= factor * scale[row]);
                sum += size;
                sums[row] += size;
            }

            sums[column] = sum > Precision<T>.Epsilon ? T.One / sum : T.One;
        }
    }
}
