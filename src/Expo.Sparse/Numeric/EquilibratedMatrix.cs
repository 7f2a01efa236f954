namespace Expo.Sparse.Numeric;

/// <summary>The matrix S·A·S, permuted, where S holds powers of two that bring the largest entry of every row near 1.</summary>
internal sealed class EquilibratedMatrix<T>(LowerPattern pattern)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Below this order vectors gain nothing, and a short run would only wait for their code to be compiled.
    private const int LongVector = 16;

    public LowerPattern Pattern { get; } = pattern;

    /// <summary>The entries below the diagonal, then the diagonal.</summary>
    public T[] Values { get; } = GC.AllocateUninitializedArray<T>(pattern.Count + pattern.Order);

    /// <summary>The diagonal of S.</summary>
    public T[] Scale { get; } = GC.AllocateUninitializedArray<T>(pattern.Order);

    /// <summary>The reciprocal of each row's 1-norm, or 1 for an empty row.</summary>
    public T[] RowWeights { get; } = GC.AllocateUninitializedArray<T>(pattern.Order);

    public Span<T> Diagonal => Values.AsSpan(Pattern.Count);

    /// <summary>Takes one value for each of the caller's entries. False if one of them, or a sum of duplicates, is not finite.</summary>
    public bool TryLoad(ReadOnlySpan<T> entries) => Load(entries, isSemidefinite: false) == FactorStatus.Success;

    /// <summary>The same. If the matrix should be positive semidefinite, its diagonal alone gives the scale, or shows that it is not.</summary>
    public FactorStatus Load(ReadOnlySpan<T> entries, bool isSemidefinite)
    {
        Unchecked<T> values = new(Values);
        ReadOnlySpan<int> slots = Pattern.Slots.AsSpan(0, entries.Length);
        Array.Clear(Values);
        for (int entry = 0; entry < slots.Length; entry++)
            values[slots[entry]] += entries[entry];

        T least = isSemidefinite ? ScaleByDiagonal() : T.Zero;
        if (least < T.Zero && T.IsFinite(least))
            return FactorStatus.TooManyNegative;

        bool isFinal = least > T.Zero, hasFull = Pattern.FirstFull < Pattern.Order;
        if (!isFinal)
        {
            Array.Clear(Scale);
            Array.Clear(RowWeights);
            ScaleDown<SparseColumns>(0, Pattern.FirstFull);
            if (hasFull)
                ScaleDown<FullColumns>(Pattern.FirstFull, Pattern.Order);
        }

        if (hasFull)
            ScaleUpAndApply<FullColumns>(Pattern.FirstFull, Pattern.Order, isFinal);
        ScaleUpAndApply<SparseColumns>(0, Pattern.FirstFull, isFinal);
        return TryInvertRowSums() ? FactorStatus.Success : FactorStatus.NotFinite;
    }

    /// <summary>Sets sᵢ = 1/√aᵢᵢ, and returns the least of the diagonal, or 1.</summary>
    private T ScaleByDiagonal()
    {
        ReadOnlySpan<T> diagonal = Diagonal;
        Unchecked<T> scale = new(Scale);
        T least = T.One;
        for (int row = 0; row < diagonal.Length; row++)
        {
            least = T.MinNative(least, diagonal[row]);
            scale[row] = PowerOfTwo<T>.Scale(-((PowerOfTwo<T>.Exponent(diagonal[row]) + 1) >> 1));
        }

        return least;
    }

    /// <summary>
    /// One step of Ruiz's iteration, sᵢ = 1/√maxⱼ|aᵢⱼ|, which treats all rows alike and leaves no entry much above 1.
    /// It leaves in <see cref="RowWeights"/> the largest sⱼ·|aᵢⱼ| to the left of each diagonal.
    /// </summary>
    private void ScaleDown<TColumns>(nint firstColumn, nint endColumn)
        where TColumns : struct, IColumns
    {
        Unchecked<int> start = new(Pattern.ColumnStart), rows = new(Pattern.Rows);
        Unchecked<T> values = new(Values), diagonal = new(Diagonal), scale = new(Scale), toTheLeft = new(RowWeights);

        // Until a row's turn comes, the place of its factor holds its largest entry so far.
        for (nint column = firstColumn, first = start[column]; column < endColumn; column++)
        {
            nint end = start[column + 1], reach = TColumns.AreFull ? FullColumn<T>.Reach(end - first) : 0;
            T largest = T.MaxNative(scale[column], T.Abs(diagonal[column]));
            if (reach > 0)
                largest = T.MaxNative(largest, FullColumn<T>.Largest(ref values[first], reach));
            for (nint entry = first + reach; entry < end; entry++)
                largest = T.MaxNative(largest, T.Abs(values[entry]));

            T factor = scale[column] = largest == T.Zero ? T.One : PowerOfTwo<T>.Scale(-((PowerOfTwo<T>.Exponent(largest) + 1) >> 1));
            if (reach > 0)
                FullColumn<T>.Raise(ref values[first], factor, ref scale[column + 1], ref toTheLeft[column + 1], reach);
            for (first += reach; first < end; first++)
            {
                nint row = rows[first];
                T size = T.Abs(values[first]);
                scale[row] = T.MaxNative(scale[row], size);
                toTheLeft[row] = T.MaxNative(toTheLeft[row], size * factor);
            }
        }
    }

    /// <summary>
    /// Unless they are final, raises each factor in turn as far as its row allows (as in Bunch 1971): one sweep reaches the equilibrium that
    /// Ruiz's iteration only approaches. It goes backwards, so a column can be scaled at once. It leaves the 1-norms in <see cref="RowWeights"/>.
    /// </summary>
    private void ScaleUpAndApply<TColumns>(nint firstColumn, nint endColumn, bool isFinal)
        where TColumns : struct, IColumns
    {
        Unchecked<int> start = new(Pattern.ColumnStart), rows = new(Pattern.Rows);
        Unchecked<T> values = new(Values), diagonal = new(Diagonal), scale = new(Scale), sums = new(RowWeights);
        for (nint column = endColumn - 1; column >= firstColumn; column--)
        {
            nint first = start[column], end = start[column + 1], reach = TColumns.AreFull ? FullColumn<T>.Reach(end - first) : 0;
            T factor = scale[column];
            if (!isFinal)
            {
                T largest = sums[column], pivot = T.Abs(diagonal[column]);
                if (reach > 0)
                    largest = T.MaxNative(largest, FullColumn<T>.Largest(ref values[first], ref scale[column + 1], reach));
                for (nint entry = first + reach; entry < end; entry++)
                    largest = T.MaxNative(largest, T.Abs(values[entry]) * scale[rows[entry]]);

                T reached = T.MaxNative(largest, pivot * factor) * factor;
                if (reached + reached < T.One && largest + pivot > T.Zero)
                    scale[column] = factor = PowerOfTwo<T>.Scale(-Math.Max(PowerOfTwo<T>.Exponent(largest) + 1, (PowerOfTwo<T>.Exponent(pivot) + 1) >> 1));
            }

            T sum = T.Abs(diagonal[column] *= factor * factor);
            if (reach > 0)
                sum += FullColumn<T>.Scale(ref values[first], factor, ref scale[column + 1], ref sums[column + 1], reach);
            for (nint entry = first + reach; entry < end; entry++)
            {
                nint row = rows[entry];
                T size = T.Abs(values[entry] *= factor * scale[row]);
                sum += size;
                sums[row] += size;
            }

            sums[column] = sum;
        }
    }

    /// <summary>Returns the sums that are left: the last few, or all from a vector that is not finite.</summary>
    private static Span<T> InvertInVectors(Span<T> sums, T least)
    {
        for (; Vector<T>.IsSupported && sums.Length >= Vector<T>.Count; sums = sums[Vector<T>.Count..])
        {
            Vector<T> some = new(sums);
            if (!Vector.AllWhereAllBitsSet(Vector.IsFinite(some)))
                break;
            (Vector<T>.One / Vector.ConditionalSelect(Vector.GreaterThan(some, new(least)), some, Vector<T>.One)).CopyTo(sums);
        }

        return sums;
    }

    private bool TryInvertRowSums()
    {
        T least = Precision<T>.Epsilon;
        foreach (ref T sum in RowWeights.Length < LongVector ? RowWeights : InvertInVectors(RowWeights, least))
        {
            if (!T.IsFinite(sum))
                return false;
            sum = sum > least ? T.One / sum : T.One;
        }

        return true;
    }
}
