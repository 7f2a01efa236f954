namespace Expo.Sparse.Mixed;

/// <summary>Has a solver in <typeparamref name="TFactor"/> factorise an equilibrated matrix of T, whose entries fit any type's range.</summary>
internal sealed class ConvertedFactor<T, TFactor, TInt>(ISymmetricSolver<TFactor, TInt> solver) : IInverse<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : unmanaged, IFloatingPointIeee754<TFactor>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    // The solver's own refinement undoes the growth of its pivots, at its own precision's price.
    private static readonly TFactor Tolerance = Precision<TFactor>.EpsilonTo(0.75);

    private TFactor[] values = [], converted = [];

    public ISymmetricSolver<TFactor, TInt> Solver => solver;

    /// <summary>Analyses a pattern, with a typical value for each of its values, or none.</summary>
    public FactorStatus Analyse(LowerPattern pattern, ReadOnlySpan<T> typicalValues)
    {
        int count = pattern.Count + pattern.Order;
        TInt[] rows = new TInt[count], columns = new TInt[count];
        for (int column = 0; column < pattern.Order; column++)
        {
            TInt index = rows[pattern.Count + column] = columns[pattern.Count + column] = TInt.CreateTruncating(column);
            for (int entry = pattern.ColumnStart[column]; entry < pattern.ColumnStart[column + 1]; entry++)
                (rows[entry], columns[entry]) = (TInt.CreateTruncating(pattern.Rows[entry]), index);
        }

        (values, converted) = (new TFactor[count], new TFactor[pattern.Order]);
        for (int entry = 0; entry < typicalValues.Length; entry++)
            values[entry] = TFactor.Clamp(TFactor.CreateTruncating(typicalValues[entry]), -Precision<TFactor>.Largest, Precision<TFactor>.Largest);
        return solver.Analyse(TInt.CreateTruncating(pattern.Order), rows, columns, values.AsSpan(0, typicalValues.Length));
    }

    public FactorStatus Factorize(EquilibratedMatrix<T> matrix, int maxNegative)
    {
        for (int entry = 0; entry < values.Length; entry++)
            values[entry] = TFactor.CreateTruncating(matrix.Values[entry]);
        return solver.Factorize(values, maxNegative);
    }

    public void Apply(Span<T> vector)
    {
        // A residual may be far below the factor's range, so it is brought near 1 and back.
        T largest = Precision<T>.Smallest;
        foreach (T entry in vector)
            largest = T.MaxNative(largest, T.Abs(entry));
        int exponent = T.IsFinite(largest) ? PowerOfTwo<T>.Exponent(largest) : 0;
        T down = T.ScaleB(T.One, -exponent), up = T.ScaleB(T.One, exponent);

        for (int i = 0; i < vector.Length; i++)
            converted[i] = TFactor.CreateTruncating(vector[i] * down);
        solver.Solve(converted, Tolerance);
        for (int i = 0; i < vector.Length; i++)
            vector[i] = T.CreateTruncating(converted[i]) * up;
    }
}
