using Expo.Sparse.Storage;

namespace Expo.Linear;

/// <summary>Solves the Newton system by a symmetric factorisation, whose analysis it keeps from solve to solve.</summary>
internal sealed class DirectKktSolver<T, TInt>(
    Structure structure, MatrixDerivatives<T> derivatives, PivotHints<T> hints, FactorChoice<T, TInt> factor, Supervisor<T> supervisor,
    Condensation<T>? condensed = null)
    : IKktSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private const string FactorName = "the factor of the Newton system";

    // A narrow factor makes a system look singular, or solves it badly. The method bears that until it has
    // cost about as much as the wider factor would, which is several times more in software.
    private static readonly int SetbacksToWiden = Precision<T>.HasFewDigits ? 30 : 50;

    // A shift below this share of the Hessian only covers double's rounding, and the curvature that it hides makes the steps crawl.
    private static readonly T RoundingShift = Of<T>(100 * Precision<double>.Epsilon);

    // The steps with such a shift after which quad stops relying on double.
    private const int MostRoundingShifts = 20;

    // The method's first floor, ε^0.7, in the precision of a narrower factor.
    private static readonly T SingleFloor = Of<T>(1e-5);
    private static readonly T DoubleFloor = Of<T>(1e-11);

    // Refinement aims at the first backward error, and a step is unusable above the second.
    private static readonly T FullTarget = Precision<T>.EpsilonTo(0.5);
    private static readonly T UsableError = Precision<T>.EpsilonTo(0.4);

    // Each digit is dear with a narrower factor, and Newton's method refines too.
    private static readonly T NarrowTarget = Precision<T>.EpsilonTo(0.55);

    private readonly T[] bordered = derivatives.BorderRows > 0 ? new T[structure.Order + derivatives.BorderRows] : [];

    // The hints that the analyses of the first solver and of the wider one saw; null before them.
    private (ulong? First, ulong? Wider) analysed;
    private bool isChecked, widens;
    private int setbacks, roundingShifts;
    private FactorPrecision announced = FactorChoice<T, TInt>.Own;

    public bool KnowsInertia => true;

    public Span<T> Diagonal => derivatives.Values.AsSpan(0, structure.Order);

    public T LeastFloor => widens || !factor.IsNarrow ? T.Zero : factor.Present == FactorPrecision.Single ? SingleFloor : DoubleFloor;

    /// <summary>Whether double has proved unable to see the curvature that the steps need.</summary>
    public bool LacksDigits => roundingShifts >= MostRoundingShifts;

    private ISymmetricSolver<T, TInt> Solver => factor.Solver;

    private T TargetError => factor.IsNarrow ? NarrowTarget : FullTarget;

    private ref ulong? Analysed => ref factor.IsWidened ? ref analysed.Wider : ref analysed.First;

    /// <summary>Readies a new solve.</summary>
    public void Start()
    {
        factor.Reset();
        (isChecked, widens, setbacks, roundingShifts, announced) =
            (false, false, 0, 0, factor.Source is null ? FactorChoice<T, TInt>.Own : FactorPrecision.Automatic);
    }

    public void Order()
    {
        supervisor.CheckInterruptions();
        if (widens && factor.TryWiden())
        {
            isChecked = false;
            Reset();
        }

        if (!isChecked && (condensed is null ? hints.Refresh() : 0) is var present && present != Analysed)
        {
            Garbage garbage = new();
            Analyse(present);
            garbage.Collect(Solver is SparseLdl<T, TInt> own ? own.FactorEntries * Unsafe.SizeOf<T>() : 0);
        }

        isChecked = true;
    }

    public KktOutcome Factorize()
    {
        Order();
        NotePrecision();

        int negative = (condensed is null ? structure.M : structure.N) + (derivatives.BorderRows / 2);
        supervisor.Factorizations++;
        Phase interrupted = supervisor.Clock.Enter(Phase.Factorize);
        FactorStatus? status = condensed?.TryForm() == false ? null : Solver.Factorize(condensed?.Values ?? derivatives.Values, negative);
        supervisor.Clock.Leave(interrupted);
        return Noted(status switch
        {
            null => KktOutcome.Singular,
            FactorStatus.TooManyNegative => KktOutcome.NegativeCurvature,
            FactorStatus.NotFinite => KktOutcome.Breakdown,
            < FactorStatus.Success => throw Failure(Status.FactorizationFailed, "factorisation", status.Value),
            _ when Solver.Inertia.Negative > negative => KktOutcome.NegativeCurvature,
            _ => Solver.Inertia.Negative < negative || Solver.Inertia.Zero > 0 ? KktOutcome.Singular : KktOutcome.Success,
        });
    }

    public KktOutcome Solve(Span<T> vector)
    {
        Phase interrupted = supervisor.Clock.Enter(Phase.Solve);
        T error = condensed is not null ? SolveCondensed(vector) : bordered.Length == 0 ? Solver.Solve(vector, TargetError) : SolveBordered(vector);
        supervisor.Clock.Leave(interrupted);
        return Noted(error <= UsableError ? KktOutcome.Success : T.IsFinite(error) ? KktOutcome.Inaccurate : KktOutcome.Breakdown);
    }

    public bool TryIncreaseStability() => Solver.TryIncreaseStability();

    public void NoteShift(T delta)
    {
        if (!factor.StandsInForQuad || delta > RoundingShift * MaxNorm<T>(derivatives.HessianValues) || ++roundingShifts < MostRoundingShifts)
            return;
        if (!factor.HasReserve)
            throw new SolveFailureException(Status.IllConditioned, "The curvature is lost in double's rounding.");
        Widen();
    }

    // The present factor may still be solved with, so the change waits for the next.
    public void Widen() => widens = factor.HasReserve;

    public void Reset()
    {
        if (Analysed is not null)
            Solver.Reset();
    }

    private SolveFailureException Failure(Status status, string stage, FactorStatus cause) => cause switch
    {
        FactorStatus.OutOfMemory when Solver.Failure is { } detail =>
            new(Status.OutOfMemory, $"There is not enough memory for {FactorName}. {detail}") { FactorStatus = cause, BadAllocation = FactorName },
        FactorStatus.Failed => new(status, $"The {stage} of the Newton system failed. {Solver.Failure}") { FactorStatus = cause },
        FactorStatus.OutOfMemory => SolveFailureException.OutOfMemory(FactorName, cause),
        FactorStatus.IndexOverflow =>
            new(status,
            $"The {stage} found that the Newton system's factor has more entries than its index type can count; "
            + $"use long indices, as in Expo<T, long> or --index 64. {Solver.Failure}".TrimEnd())
            {
                FactorStatus = cause,
            },
        _ => new(status, $"The {stage} of the Newton system failed with {cause}; "
            + "check the derivatives for huge entries, or try a higher precision.")
        { FactorStatus = cause },
    };

    private KktOutcome Noted(KktOutcome outcome)
    {
        if (outcome is not (KktOutcome.Success or KktOutcome.NegativeCurvature) && ++setbacks >= SetbacksToWiden)
            Widen();
        return outcome;
    }

    private void NotePrecision()
    {
        supervisor.NoteFactor(factor.Present);
        if (factor.Present != announced && supervisor.Control.PrintLevel > 0)
            supervisor.Log.Note($"Factorising in {factor.Present.Word}{(factor.Source is { } source ? $", with {source}" : "")}.");
        announced = factor.Present;
    }

    private T SolveBordered(Span<T> vector)
    {
        vector.CopyTo(bordered);
        bordered.AsSpan(vector.Length).Clear();
        T error = Solver.Solve(bordered, TargetError);
        bordered.AsSpan(0, vector.Length).CopyTo(vector);
        return error;
    }

    private T SolveCondensed(Span<T> vector)
    {
        T error = Solver.Solve(condensed!.Reduce(vector), TargetError);
        condensed.Expand(vector);
        return IndexOfNotFinite<T>(vector) < 0 ? error : T.NaN;
    }

    private void Analyse(ulong present)
    {
        Analysed = null;
        Phase interrupted = supervisor.Clock.Enter(Phase.Analyse);
        FactorStatus status;
        try
        {
            status = condensed is null ? AnalyseWhole() : AnalyseCondensed(condensed);
        }
        catch (OutOfMemoryException)
        {
            status = FactorStatus.OutOfMemory;
        }

        supervisor.Clock.Leave(interrupted);
        if (status < FactorStatus.Success)
            throw Failure(Status.AnalysisFailed, "analysis", status);
        Analysed = present;
    }

    private FactorStatus AnalyseWhole() => Solver.Analyse(
        TInt.CreateChecked(structure.Order + derivatives.BorderRows), Indices(derivatives.Hessian.Rows, derivatives.Jacobian.Rows, structure.N),
        Indices(derivatives.Hessian.Columns, derivatives.Jacobian.Columns, 0), hints.Values());

    private FactorStatus AnalyseCondensed(Condensation<T> system) => Solver.Analyse(
        TInt.CreateChecked(system.Order), [.. system.Pattern().Select(entry => TInt.CreateChecked(entry.Row))],
        [.. system.Pattern().Select(entry => TInt.CreateChecked(entry.Column))]);

    private TInt[] Indices(int[] hessian, int[] jacobian, int jacobianOffset)
    {
        TInt[] indices = GC.AllocateUninitializedArray<TInt>(derivatives.Values.Length);
        int next = 0;
        for (; next < structure.Order; next++)
            indices[next] = TInt.CreateTruncating(next);
        foreach (int index in hessian)
            indices[next++] = TInt.CreateTruncating(index);
        foreach (int index in jacobian)
            indices[next++] = TInt.CreateTruncating(index + jacobianOffset);
        return indices;
    }
}
