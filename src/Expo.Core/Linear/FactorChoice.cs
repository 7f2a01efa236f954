namespace Expo.Linear;

/// <summary>
/// Makes and owns the solvers of the Newton system. Left to choose, a solve in quad starts on a double factor and
/// one in single on its own, and each has the next wider one in reserve.
/// </summary>
internal sealed class FactorChoice<T, TInt> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    // Below this order a whole solve in quad takes milliseconds, and refinement costs more than a quad factor.
    private const int LeastMixedOrder = 50;

    // A longer cycle costs more than the outer iteration that it might save.
    private const int KrylovSteps = 5;

    private readonly WorkspaceKind kind;
    private readonly Team? team;
    private readonly Action? poll;
    private readonly bool ownsFirst;
    private readonly FactorPrecision firstPrecision, reserve;
    private readonly ISymmetricSolver<T, TInt> first;
    private ISymmetricSolver<T, TInt>? wider;

    public FactorChoice(WorkspaceKind kind, int order, ISymmetricSolver<T, TInt>? given, Team? team = null, Action? poll = null)
    {
        (this.kind, this.team, this.poll, ownsFirst) = (kind, team, poll, given is null);
        (firstPrecision, reserve) = given is not null ? (Own, Own)
            : kind.Factor != FactorPrecision.Automatic ? (kind.Factor, kind.Factor)
            : Own == FactorPrecision.Quad && !IsOffered<T>() ? (FactorPrecision.Double, FactorPrecision.Double)
            : Own == FactorPrecision.Quad && order < LeastMixedOrder ? (Own, Own)
            : (Own == FactorPrecision.Quad ? FactorPrecision.Double : Own, Own == FactorPrecision.Single ? FactorPrecision.Double : Own);
        first = given ?? Create(firstPrecision);
    }

    public static FactorPrecision Own => FactorPrecision.Of<T>();

    public ISymmetricSolver<T, TInt> Solver => IsWidened ? wider ??= Create(reserve) : first;

    public FactorPrecision Present => IsWidened ? reserve : firstPrecision;

    /// <summary>The name of the user's source of solvers; null if there is none in use.</summary>
    public string? Source => ownsFirst ? kind.LinearSolver?.Name : null;

    public bool IsWidened { get; private set; }

    public bool IsNarrow => Present < Own;

    public bool HasReserve => reserve != firstPrecision;

    /// <summary>Whether the factor is in double, and quad can take over: by the reserve, or at the end of the phase in double.</summary>
    public bool StandsInForQuad => Present == FactorPrecision.Double && (kind.IsDoublePhase || reserve == FactorPrecision.Quad);

    /// <summary>Turns to the reserve. False if there is none left.</summary>
    public bool TryWiden() => !IsWidened && (IsWidened = HasReserve);

    public void Reset() => IsWidened = false;

    public void Dispose()
    {
        if (ownsFirst)
            first.Dispose();
        wider?.Dispose();
    }

    private ISymmetricSolver<T, TInt> Create(FactorPrecision precision) => precision == Own ? Plain<T>()
        : precision == FactorPrecision.Single ? Mixed<float>()
        : precision == FactorPrecision.Double ? Mixed<double>() : Mixed<Float128>();

    // The method decides what to do about a poor solution: most steps need far fewer digits than refinement aims at.
    private MixedPrecisionSolver<T, TFactor, TInt> Mixed<TFactor>()
        where TFactor : unmanaged, IFloatingPointIeee754<TFactor> => new(Plain<TFactor>()) { FactorizesAgain = false, KrylovSteps = KrylovSteps };

    private ISymmetricSolver<TFactor, TInt> Plain<TFactor>()
        where TFactor : unmanaged, IFloatingPointIeee754<TFactor> => TryPlain<TFactor>()
        ?? throw SolveFailureException.BadInput($"{Source} has no solver in {FactorPrecision.Of<TFactor>().Word}; choose another precision for the factor.");

    private bool IsOffered<TFactor>()
        where TFactor : unmanaged, IFloatingPointIeee754<TFactor>
    {
        using ISymmetricSolver<TFactor, TInt>? probe = TryPlain<TFactor>();
        return probe is not null;
    }

    private ISymmetricSolver<TFactor, TInt>? TryPlain<TFactor>()
        where TFactor : unmanaged, IFloatingPointIeee754<TFactor>
    {
        // The Newton system is nearly quasi-definite, so a tiny threshold mostly works; it is raised when refinement fails.
        // Its tiny pivots are there by design, so only an exact zero counts as zero.
        var options = new LdlOptions<TFactor>
        {
            PivotThreshold = Precision<TFactor>.EpsilonTo(0.5),
            ZeroTolerance = TFactor.Zero,
            TrustsFactor = typeof(TFactor) == typeof(T),
            StopsIfSingular = true,
            Threads = kind.Threads,
            Team = team,
            Poll = poll,
            SpaceCritical = kind.SpaceCritical,
        };
        return kind.LinearSolver is { } source ? source.Create<TFactor, TInt>(options) : new SparseLdl<TFactor, TInt>(options);
    }
}
