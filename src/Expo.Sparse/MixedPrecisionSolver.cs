using Expo.Sparse.Mixed;

namespace Expo.Sparse;

/// <summary>
/// Solves systems in one precision with a factor in another. It refines in <typeparamref name="T"/>, by GMRES where plain refinement
/// stalls, then with stricter pivots, and only then turns to a fallback that factorises in <typeparamref name="T"/>.
/// An instance serves one thread at a time.
/// </summary>
/// <typeparam name="T">The type of the matrix, the vectors and the backward error.</typeparam>
/// <typeparam name="TFactor">The type of the factor.</typeparam>
/// <typeparam name="TInt">The type of the indices.</typeparam>
public sealed class MixedPrecisionSolver<T, TFactor, TInt> : ISymmetricSolver<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : unmanaged, IFloatingPointIeee754<TFactor>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly ConvertedFactor<T, TFactor, TInt> factor;
    private readonly ConvertedFactor<T, T, TInt>? fallback;
    private EquilibratedMatrix<T>? matrix;
    private Refinement<T>? refinement;
    private KrylovInverse<T>? krylov;
    private T[] typical = [], rightSide = [];
    private FactorStatus? analysed, fallbackAnalysed, factorized;
    private bool wantsFallback, disposed;

    /// <summary>Creates a solver that owns the given ones, and disposes of them.</summary>
    /// <param name="solver">The solver that factorises in <typeparamref name="TFactor"/>.</param>
    /// <param name="fallback">The solver for matrices that defeat the first; it does no work until then.
    /// Without one, <see cref="Solve"/> returns the error that it reached.</param>
    public MixedPrecisionSolver(ISymmetricSolver<TFactor, TInt> solver, ISymmetricSolver<T, TInt>? fallback = null)
    {
        ArgumentNullException.ThrowIfNull(solver);
        factor = new(solver);
        this.fallback = fallback is null ? null : new(fallback);
    }

    /// <summary>
    /// The inertia of the present factor, in whose precision the smallest eigenvalues may have lost their signs.
    /// <see cref="Solve"/> can change it, by factorising again.
    /// </summary>
    public Inertia Inertia => factorized is null ? default : HasFallenBack ? fallback!.Solver.Inertia : factor.Solver.Inertia;

    /// <summary>Whether the present factor is the fallback's. Later ones are too, until <see cref="Reset"/> or <see cref="Analyse"/>.</summary>
    public bool HasFallenBack { get; private set; }

    /// <inheritdoc/>
    public string? Failure => HasFallenBack ? fallback!.Solver.Failure : factor.Solver.Failure;

    /// <summary>Whether a solve that misses its tolerance makes a more stable factor and tries again.</summary>
    internal bool FactorizesAgain { get; init; } = true;

    /// <summary>The length of a GMRES cycle. Each step mends about one eigenvalue that the factor has lost, and keeps two vectors.</summary>
    internal int KrylovSteps { get; init; } = 20;

    private bool HasFactor => factorized is FactorStatus.Success or FactorStatus.Singular;

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">An index is out of range, or the lengths differ.</exception>
    public FactorStatus Analyse(TInt order, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns, ReadOnlySpan<T> typicalValues = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        if (!typicalValues.IsEmpty && typicalValues.Length != rows.Length)
            throw new ArgumentException($"There are {typicalValues.Length} typical values for {rows.Length} entries.", nameof(typicalValues));

        try
        {
            analysed = Plan(new Coordinates<TInt>(Indices.CheckedLength(long.CreateSaturating(order)), rows, columns), typicalValues);
        }
        catch (OutOfMemoryException)
        {
            Forget();
            analysed = FactorStatus.OutOfMemory;
        }

        return analysed.Value;
    }

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">There is not one value for each entry.</exception>
    /// <exception cref="InvalidOperationException">No pattern has been analysed.</exception>
    public FactorStatus Factorize(ReadOnlySpan<T> values, int maxNegative = int.MaxValue)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(maxNegative);
        if (analysed != FactorStatus.Success)
            return analysed ?? throw new InvalidOperationException("Call Analyse before Factorize.");
        Lengths.CheckValues(values, matrix!.Pattern.Slots.Length);

        factorized = null;
        return matrix.TryLoad(values) ? FactorizeLoaded(maxNegative) : FactorStatus.NotFinite;
    }

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">The vector's length is not the matrix's order.</exception>
    /// <exception cref="InvalidOperationException">There is no complete factorisation.</exception>
    public T Solve(Span<T> vector, T tolerance = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (!HasFactor)
            throw new InvalidOperationException(factorized is null
                ? "Call Analyse, and Factorize with finite values, before Solve."
                : $"There is no factor to solve with: the last step ended with {factorized}.");
        Lengths.CheckVector(vector, rightSide.Length);

        vector.CopyTo(rightSide);
        while (!HasFallenBack)
        {
            T error = refinement!.Solve(vector, tolerance, factor, krylov);
            if (error <= refinement.Attainable(tolerance) || !FactorizesAgain || !Array.TrueForAll(rightSide, T.IsFinite) || !TryIncreaseStability())
                return error;

            FactorizeLoaded(int.MaxValue);
            if (!HasFactor)
                return T.NaN;
            rightSide.CopyTo(vector);
        }

        return refinement!.Solve(vector, tolerance, fallback!);
    }

    /// <summary>
    /// Makes later factorisations more stable: by stricter pivots, then by the fallback, then by its pivots. False if they are as stable as they get.
    /// </summary>
    public bool TryIncreaseStability() => wantsFallback ? fallback!.Solver.TryIncreaseStability() : factor.Solver.TryIncreaseStability() || TryFallBack();

    /// <inheritdoc/>
    public void Reset()
    {
        wantsFallback = false;
        factor.Solver.Reset();
        fallback?.Solver.Reset();
    }

    /// <summary>Lets go of the matrix, and disposes of both solvers.</summary>
    public void Dispose()
    {
        Forget();
        factor.Solver.Dispose();
        fallback?.Solver.Dispose();
        disposed = true;
    }

    /// <summary>Gives later factorisations to the fallback. False if there is none, or it has them already.</summary>
    private bool TryFallBack() => !wantsFallback && (wantsFallback = fallback is not null);

    private void Forget()
    {
        (matrix, refinement, krylov, typical, rightSide) = (null, null, null, [], []);
        (analysed, fallbackAnalysed, factorized, wantsFallback, HasFallenBack) = (null, null, null, false, false);
    }

    private FactorStatus Plan(Coordinates<TInt> entries, ReadOnlySpan<T> typicalValues)
    {
        Forget();
        int[] identity = Indices.Identity(entries.Order);
        var pattern = LowerPattern.Create(entries, identity);
        matrix = new(pattern);
        (refinement, krylov, rightSide) = (new(matrix, identity), new(matrix, factor, KrylovSteps), new T[entries.Order]);

        T[] merged = typicalValues.IsEmpty ? [] : new T[pattern.Count + pattern.Order];
        for (int entry = 0; entry < typicalValues.Length; entry++)
            merged[pattern.Slots[entry]] += typicalValues[entry];
        typical = fallback is null ? [] : merged;
        return factor.Analyse(pattern, merged);
    }

    private FactorStatus FactorizeLoaded(int maxNegative)
    {
        // A zero pivot or an overflow may be the doing of the factor's precision alone.
        if (!wantsFallback && (factorized = factor.Factorize(matrix!, maxNegative)) is FactorStatus.Singular or FactorStatus.NotFinite)
            TryFallBack();

        HasFallenBack = wantsFallback;
        if (HasFallenBack)
        {
            try
            {
                fallbackAnalysed ??= fallback!.Analyse(matrix!.Pattern, typical);
                factorized = fallbackAnalysed == FactorStatus.Success ? fallback!.Factorize(matrix!, maxNegative) : fallbackAnalysed;
            }
            catch (OutOfMemoryException)
            {
                factorized = FactorStatus.OutOfMemory;
            }
        }

        return factorized!.Value;
    }
}
