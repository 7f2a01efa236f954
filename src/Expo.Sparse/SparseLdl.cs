namespace Expo.Sparse;

/// <summary>
/// The sparse factorisation S·A·S = P·L·D·Lᵀ·Pᵀ of a symmetric matrix, definite or not: supernodal multifrontal, with 1×1 and 2×2
/// threshold pivots, equilibration and iterative refinement. An instance serves one thread at a time.
/// </summary>
/// <typeparam name="T">The type of the values.</typeparam>
/// <typeparam name="TInt">The type of the indices, which must also be able to count the entries of the factor.</typeparam>
public sealed class SparseLdl<T, TInt> : ISymmetricSolver<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly LdlOptions<T> options;
    private T threshold;
    private AssemblyTree? tree;
    private EquilibratedMatrix<T>? scaled;
    private Multifrontal<T>? factor;
    private FactorInverse<T>? inverse;
    private Refinement<T>? refinement;
    private FactorStatus? analysed;
    private FactorStatus? factorized;
    private T? trustedError;
    private bool disposed;

    /// <summary>Creates a solver.</summary>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <exception cref="ArgumentOutOfRangeException">A setting is out of its range.</exception>
    public SparseLdl(LdlOptions<T>? options = null)
    {
        this.options = options ?? LdlOptions<T>.Default;
        this.options.Validate();
        if (this.options is { Threads: > 1, Team: null })
            this.options = this.options with { Team = Team.Of(this.options.Threads) };
        threshold = this.options.PivotThreshold;
    }

    /// <inheritdoc/>
    public Inertia Inertia { get; private set; }

    /// <summary>
    /// The entries of L with its diagonal and its fronts' zeros: as predicted after an analysis, and as found after a complete factorisation.
    /// </summary>
    public long FactorEntries { get; private set; }

    /// <summary>How many times the last factorisation put off an unstable pivot to a later front.</summary>
    public long DelayedPivots => factor?.Delays ?? 0;

    /// <inheritdoc/>
    public string? Failure => factorized != FactorStatus.OutOfMemory && FactorFitsIndex ? null : FormattableString.Invariant(
        $"The factor has {FactorEntries:N0} entries, which take {FactorEntries * 1e-6 * Unsafe.SizeOf<T>():N0} MB without the work space. ")
        + "The Expo.Mumps package (--linear-solver mumps) can spread it over several machines, or keep it on disk.";

    internal (AssemblyTree Tree, EquilibratedMatrix<T> Matrix, FactorSegment<T>[] Segments) Parts => (tree!, scaled!, factor!.Segments);

    private bool FactorFitsIndex => FactorEntries <= long.CreateSaturating(TInt.CreateSaturating(long.MaxValue));

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">An index is out of range, or the lengths differ.</exception>
    public FactorStatus Analyse(TInt order, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns, ReadOnlySpan<T> typicalValues = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        if (!typicalValues.IsEmpty && typicalValues.Length != rows.Length)
            throw new ArgumentException($"There are {typicalValues.Length} typical values for {rows.Length} entries.", nameof(typicalValues));

        FactorStatus status = FactorStatus.OutOfMemory;
        if (long.CreateSaturating(order) < Array.MaxLength)
            status = Plan(new Coordinates<TInt>(int.CreateTruncating(order), rows, columns), typicalValues);
        else
            Forget();
        analysed = status;
        return status;
    }

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">There is not one value for each entry.</exception>
    /// <exception cref="InvalidOperationException">No pattern has been analysed.</exception>
    public FactorStatus Factorize(ReadOnlySpan<T> values, int maxNegative = int.MaxValue)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(maxNegative);
        if (tree is null)
            return analysed ?? throw new InvalidOperationException("Call Analyse before Factorize.");
        Lengths.CheckValues(values, tree.Pattern.Slots.Length);

        (Inertia, factorized, trustedError) = (default, null, null);
        try
        {
            factorized = Factorize(tree, values, maxNegative);
        }
        catch (OutOfMemoryException)
        {
            (factor, inverse, refinement, factorized) = (null, null, null, FactorStatus.OutOfMemory);
        }

        return factorized.Value;
    }

    /// <summary>Factorises a matrix, after analysing it unless its pattern is the one last analysed.</summary>
    /// <param name="matrix">The matrix, as from <see cref="MatrixMarket.Read"/>.</param>
    public FactorStatus Factorize(SymmetricMatrix<T, TInt> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (tree?.Matches(new Coordinates<TInt>(int.CreateChecked(matrix.Order), matrix.Rows.Span, matrix.Columns.Span)) != true)
            Analyse(matrix.Order, matrix.Rows.Span, matrix.Columns.Span, matrix.Values.Span);
        return Factorize(matrix.Values.Span);
    }

    /// <summary>Factorises a CSparse matrix, after analysing it unless its pattern is the one last analysed.</summary>
    /// <param name="matrix">A symmetric matrix, or either of its triangles.</param>
    /// <exception cref="ArgumentException">The matrix is not square, or its two triangles differ.</exception>
    public FactorStatus Factorize(CompressedColumnStorage<T> matrix) => Factorize(CompressedColumns.ToSymmetric<T, TInt>(matrix));

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The vector's length is not the matrix's order.</exception>
    /// <exception cref="InvalidOperationException">There is no complete factorisation.</exception>
    public T Solve(Span<T> vector, T tolerance = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (factorized is not (FactorStatus.Success or FactorStatus.Singular))
            throw new InvalidOperationException(WhyThereIsNoFactor());
        Lengths.CheckVector(vector, tree!.Position.Length);

        if (trustedError <= tolerance)
            return refinement!.SolveOnce(vector, inverse!) ? trustedError.Value : T.NaN;

        T error = refinement!.Solve(vector, tolerance, inverse!);
        trustedError = options.TrustsFactor && refinement.FirstError > T.Zero ? refinement.FirstError : null;
        return error;
    }

    /// <inheritdoc/>
    public bool TryIncreaseStability() => PivotRule<T>.TryTighten(ref threshold);

    /// <inheritdoc/>
    public void Reset()
    {
        threshold = options.PivotThreshold;
        factor?.ExpectsTooManyNegative = false;
    }

    /// <summary>Lets go of the analysis and the factor.</summary>
    public void Dispose()
    {
        Forget();
        disposed = true;
    }

    private void Forget()
    {
        (tree, scaled, factor, inverse, refinement) = (null, null, null, null, null);
        (analysed, factorized, Inertia, FactorEntries) = (null, null, default, 0);
        Reset();
    }

    private FactorStatus Plan(Coordinates<TInt> entries, ReadOnlySpan<T> typicalValues)
    {
        Forget();
        try
        {
            AssemblyTree planned = Analysis.Plan(entries, typicalValues, options);
            FactorEntries = planned.CountEntries();
            if (!FactorFitsIndex)
                return FactorStatus.IndexOverflow;
            tree = planned;
            return FactorStatus.Success;
        }
        catch (OutOfMemoryException)
        {
            return FactorStatus.OutOfMemory;
        }
    }

    private FactorStatus Factorize(AssemblyTree plan, ReadOnlySpan<T> values, int maxNegative)
    {
        scaled ??= new(plan.Pattern);
        factor ??= new(plan, scaled.Values, options);
        inverse ??= new(factor.Segments, factor.Kernels, options.Team);
        refinement ??= new(scaled, plan.Position);
        if (scaled.Load(values, isSemidefinite: maxNegative == 0) is not FactorStatus.Success and var refusal)
        {
            Inertia = new(0, refusal == FactorStatus.TooManyNegative ? 1 : 0, 0);
            return refusal;
        }

        FactorStatus status = factor.Factorize(
            new PivotRule<T>(threshold, options.ZeroToleranceFor(plan.Position.Length)) { StopsIfSingular = options.StopsIfSingular }, maxNegative);
        Inertia = factor.Inertia;
        factor.ExpectsTooManyNegative |= status == FactorStatus.TooManyNegative;
        if (options.SpaceCritical)
            factor.ReleaseWorkSpace();
        if (status is not (FactorStatus.Success or FactorStatus.Singular))
            return status;

        FactorEntries = factor.Entries;
        return FactorFitsIndex ? status : FactorStatus.IndexOverflow;
    }

    private string WhyThereIsNoFactor() => (factorized ?? analysed) switch
    {
        null or FactorStatus.Success => "Call Analyse and Factorize before Solve.",
        FactorStatus.IndexOverflow => $"The factor has {FactorEntries} entries, more than {typeof(TInt).Name} can count. Use long indices.",
        FactorStatus status => $"There is no factor to solve with: the last step ended with {status}.",
    };
}
