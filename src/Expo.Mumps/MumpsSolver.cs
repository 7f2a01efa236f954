using Expo.Sparse.Numeric;
using Expo.Sparse.Storage;
using Expo.Sparse.Symbolic;

namespace Expo.Mumps;

/// <summary>
/// A solver whose factor is MUMPS's. Rank 0 orders, equilibrates and refines as <see cref="SparseLdl{T, TInt}"/> does, so that
/// thresholds and backward errors mean the same, and the ordering is the same in every run.
/// </summary>
internal sealed class MumpsSolver<T, TInt>(Crew crew, LdlOptions<T> options) : ISymmetricSolver<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private T threshold = options.PivotThreshold;
    private EquilibratedMatrix<T>? matrix;
    private Refinement<T>? refinement;
    private FactorStatus? analysed, factorized;
    private bool disposed;

    public Inertia Inertia { get; private set; }

    public string? Failure => Factor?.Failure;

    public DistributedFactor<T>? Factor { get; private set; }

    public FactorStatus Analyse(TInt order, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns, ReadOnlySpan<T> typicalValues = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        if (!typicalValues.IsEmpty && typicalValues.Length != rows.Length)
            throw new ArgumentException($"There are {typicalValues.Length} typical values for {rows.Length} entries.", nameof(typicalValues));

        Forget();
        try
        {
            (int[] position, LowerPattern pattern) = Order(new(Indices.CheckedLength(long.CreateSaturating(order)), rows, columns), typicalValues);
            matrix = new(pattern);
            (refinement, Factor) = (new(matrix, position), new(crew, matrix));
            analysed = Factor.Analyse();

            // The garbage of reading and ordering would otherwise stay resident beside the factor.
            if (Factor.Estimate.AllRanks > Crew.WorthCollecting)
                Garbage.Release();
        }
        catch (OutOfMemoryException)
        {
            analysed = FactorStatus.OutOfMemory;
        }

        return analysed.Value;
    }

    public FactorStatus Factorize(ReadOnlySpan<T> values, int maxNegative = int.MaxValue)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(maxNegative);
        if (analysed != FactorStatus.Success)
            return analysed ?? throw new InvalidOperationException("Call Analyse before Factorize.");
        Lengths.CheckValues(values, matrix!.Pattern.Slots.Length);

        var rule = new PivotRule<T>(threshold, options.ZeroToleranceFor(matrix.Pattern.Order));
        factorized = matrix.TryLoad(values) ? Factor!.Factorize(rule) : FactorStatus.NotFinite;
        Inertia = factorized < FactorStatus.Success ? default : Factor!.Inertia;
        return factorized.Value;
    }

    public T Solve(Span<T> vector, T tolerance = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (factorized is not (FactorStatus.Success or FactorStatus.Singular))
            throw new InvalidOperationException(
                factorized is null ? "Call Analyse and Factorize before Solve." : $"There is no factor to solve with: the last step ended with {factorized}.");
        Lengths.CheckVector(vector, matrix!.Pattern.Order);

        return refinement!.Solve(vector, tolerance, Factor!);
    }

    public bool TryIncreaseStability() => PivotRule<T>.TryTighten(ref threshold);

    public void Reset() => threshold = options.PivotThreshold;

    public void Dispose()
    {
        Forget();
        disposed = true;
    }

    // The rest of the plan is garbage on return, since MUMPS makes its own fronts.
    private (int[] Position, LowerPattern Pattern) Order(Coordinates<TInt> entries, ReadOnlySpan<T> typicalValues)
    {
        // The ranks share out subtrees, so the tree must be bushy. MUMPS maps it by recursion, and a band's chain would overflow the stack.
        AssemblyTree plan = Analysis.Plan(entries, typicalValues, crew.Size > 1 ? options with { Ordering = LdlOrdering.NestedDissection } : options);
        return (plan.Position, plan.Pattern);
    }

    private void Forget()
    {
        Factor?.Dispose();
        (matrix, refinement, Factor, analysed, factorized, Inertia) = (null, null, null, null, null, default);
        Reset();
    }
}
