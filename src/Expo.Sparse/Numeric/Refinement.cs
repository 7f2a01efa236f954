namespace Expo.Sparse.Numeric;

/// <summary>
/// Solves by iterative refinement on the equilibrated system. With W the reciprocals of its rows' 1-norms,
/// the backward error is ‖W·(b − A·x)‖∞ / (‖x‖∞ + ‖W·b‖∞), so that neither a dense row nor a large one hides the others.
/// </summary>
internal sealed class Refinement<T>(EquilibratedMatrix<T> matrix, int[] position)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each step must at least halve the error, so this many are only reached by a slow crawl.
    private const int MaxSteps = 10;

    // Where a stronger inverse waits, a step must divide the error by this much.
    private const int BriskGain = 16;

    private readonly T[] rightSide = GC.AllocateUninitializedArray<T>(position.Length);
    private readonly double[] wideSums = HasFewDigits ? GC.AllocateUninitializedArray<double>(position.Length) : [];
    private T[] solution = GC.AllocateUninitializedArray<T>(position.Length);
    private T[] trial = GC.AllocateUninitializedArray<T>(position.Length);
    private T rightSideNorm;

    /// <summary>The backward error of the last solve before it was refined.</summary>
    public T FirstError { get; private set; }

    /// <summary>Whether residuals are summed in double. That costs little, and lets refinement make the solution itself accurate.</summary>
    private static bool HasFewDigits => Precision<T>.HasFewDigits;

    /// <summary>Replaces a right-hand side by the solution, and returns the backward error. A stronger inverse takes over where the first stalls.</summary>
    public T Solve(Span<T> vector, T tolerance, IInverse<T> inverse, IInverse<T>? stronger = null)
    {
        Load(vector);
        rightSideNorm = KeepRightSide();

        // The caller's vector is free until the end, and holds the residual.
        Span<T> residual = vector;
        inverse.Apply(solution);
        FirstError = Measure(solution, residual);
        T error = Refine(residual, FirstError, tolerance, inverse, stronger is null ? 2 : BriskGain);
        if (stronger is not null && error > Attainable(tolerance))
            error = Refine(residual, Measure(solution, residual), tolerance, stronger, 2);
        return Store(vector) ? error : T.NaN;
    }

    /// <summary>Solves without measuring the error. False if the solution is not finite.</summary>
    public bool SolveOnce(Span<T> vector, IInverse<T> inverse)
    {
        Load(vector);
        inverse.Apply(solution);
        return Store(vector);
    }

    /// <summary>The tolerance, or the backward error that the rounding of the residual itself may cause, if that is larger.</summary>
    public T Attainable(T tolerance) => T.Max(tolerance, Precision<T>.Epsilon * T.CreateTruncating(2 + Math.Sqrt(position.Length)));

    private T Refine(Span<T> residual, T error, T tolerance, IInverse<T> inverse, int leastGain)
    {
        // One step is always tried for the best: a small norm may hide rows that are still inaccurate.
        T goal = tolerance > T.Zero ? T.Max(tolerance, Precision<T>.Epsilon) : T.Zero;
        for (int step = 0; step < MaxSteps && error > goal; step++)
        {
            inverse.Correct(residual, goal / error);
            T[] current = solution, next = trial;
            for (int i = 0; i < residual.Length; i++)
                next[i] = current[i] + residual[i];

            T previous = error, reached = Measure(next, residual);
            if (reached < previous || reached <= Precision<T>.Epsilon)
                (solution, trial, error) = (next, current, reached);
            if (!(T.CreateTruncating(leastGain) * reached <= previous))
                break;
            goal = T.Max(goal, Precision<T>.Epsilon);
        }

        return error;
    }

    /// <summary>Permutes and scales the right-hand side. Those are two passes, so that only one array is touched out of order.</summary>
    private void Load(ReadOnlySpan<T> vector)
    {
        Unchecked<T> x = new(solution);
        Unchecked<int> places = new(position);
        for (int i = 0; i < vector.Length; i++)
            x[places[i]] = vector[i];
        Substitution<T>.Multiply(solution, matrix.Scale);
    }

    /// <summary>Copies the loaded right-hand side, and returns ‖W·b‖∞.</summary>
    private T KeepRightSide()
    {
        Unchecked<T> weights = new(matrix.RowWeights), b = new(rightSide);
        ReadOnlySpan<T> loaded = solution;
        T norm = T.Zero;
        for (int row = 0; row < loaded.Length; row++)
            norm = T.MaxNative(norm, T.Abs(b[row] = loaded[row]) * weights[row]);
        return norm;
    }

    /// <summary>Undoes the permutation and the scaling. False if the solution is not finite.</summary>
    private bool Store(Span<T> vector)
    {
        Substitution<T>.Multiply(solution, matrix.Scale);
        Unchecked<T> x = new(solution);
        Unchecked<int> places = new(position);
        T check = T.Zero;
        for (int i = 0; i < vector.Length; i++)
        {
            T value = vector[i] = x[places[i]];
            check += value - value;
        }

        return check == T.Zero;
    }

    private T Measure(T[] x, Span<T> residual) => HasFewDigits ? Measure<double>(x, wideSums, residual) : Measure(x, residual, residual);

    /// <summary>Computes the residual, summed in <typeparamref name="TSum"/>, and returns the backward error.</summary>
    private T Measure<TSum>(T[] vector, Span<TSum> work, Span<T> result)
        where TSum : unmanaged, IFloatingPointIeee754<TSum>
    {
        int firstFull = typeof(TSum) == typeof(T) ? matrix.Pattern.FirstFull : vector.Length;
        if (firstFull < vector.Length)
            Multiply<TSum, FullColumns>(firstFull, vector.Length, new(vector), new(work));
        Multiply<TSum, SparseColumns>(0, firstFull, new(vector), new(work));

        Unchecked<T> weights = new(matrix.RowWeights), x = new(vector), residual = new(result);
        Unchecked<TSum> sums = new(work);
        T residualNorm = T.Zero, solutionNorm = T.Zero, total = T.Zero;
        for (nint row = 0; row < vector.Length; row++)
        {
            T size = T.Abs(residual[row] = -T.CreateTruncating(sums[row])) * weights[row];
            residualNorm = T.MaxNative(residualNorm, size);
            solutionNorm = T.MaxNative(solutionNorm, T.Abs(x[row]));
            total += size;
        }

        // A maximum may lose a NaN, but a sum keeps it.
        return !T.IsFinite(total) ? T.NaN : residualNorm == T.Zero ? T.Zero : residualNorm / (solutionNorm + rightSideNorm);
    }

    /// <summary>Adds some columns' part in A·x − b. From the last column back, a row's sum starts in its own column, and so nothing needs clearing.</summary>
    private void Multiply<TSum, TColumns>(nint firstColumn, nint endColumn, Unchecked<T> x, Unchecked<TSum> sums)
        where TSum : unmanaged, IFloatingPointIeee754<TSum>
        where TColumns : struct, IColumns
    {
        Unchecked<int> start = new(matrix.Pattern.ColumnStart), rows = new(matrix.Pattern.Rows);
        Unchecked<T> values = new(matrix.Values), diagonal = new(matrix.Diagonal), b = new(rightSide);
        for (nint column = endColumn - 1, entry = start[endColumn] - 1; column >= firstColumn; column--)
        {
            nint first = start[column], reach = TColumns.AreFull ? FullColumn<T>.Reach(entry + 1 - first) : 0;
            TSum own = TSum.CreateTruncating(x[column]);
            TSum sum = TSum.MultiplyAddEstimate(TSum.CreateTruncating(diagonal[column]), own, -TSum.CreateTruncating(b[column]));
            for (; entry >= first + reach; entry--)
            {
                nint row = rows[entry];
                TSum value = TSum.CreateTruncating(values[entry]);
                sum = TSum.MultiplyAddEstimate(value, TSum.CreateTruncating(x[row]), sum);
                sums[row] = TSum.MultiplyAddEstimate(value, own, sums[row]);
            }

            if (reach > 0)
                sum += FullColumn<TSum>.Multiply(
                    ref Unsafe.As<T, TSum>(ref values[first]), own, ref Unsafe.As<T, TSum>(ref x[column + 1]), ref sums[column + 1], reach);
            (sums[column], entry) = (sum, entry - reach);
        }
    }
}
