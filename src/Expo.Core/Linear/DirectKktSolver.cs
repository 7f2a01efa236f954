using Expo.Monitoring;
using Expo.Sparse;

namespace Expo.Linear;

/// <summary>Solves the Newton system by a symmetric factorisation, whose analysis it keeps from solve to solve.</summary>
internal sealed class DirectKktSolver<T, TInt>(Structure structure, MatrixDerivatives<T> derivatives, PivotHints<T> hints, ISymmetricSolver<T, TInt> solver, Supervisor<T> supervisor)
    : IKktSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    // Refinement aims at the first backward error, and a step is unusable above the second.
    private static readonly T TargetError = Precision<T>.EpsilonTo(0.75);
    private static readonly T UsableError = Precision<T>.EpsilonTo(0.4);

    private readonly T[] bordered = derivatives.BorderRows > 0 ? new T[structure.Order + derivatives.BorderRows] : [];

    // The hints that the analysis saw; null before it.
    private ulong? analysed;

    public Span<T> Diagonal => derivatives.Values.AsSpan(0, structure.Order);

    public KktOutcome Factorize()
    {
        supervisor.CheckInterruptions();
        if (supervisor.Factorizations == 0 && hints.Refresh() is var present && present != analysed)
            Analyse(present);

        int negative = structure.M + (derivatives.BorderRows / 2);
        supervisor.Factorizations++;
        Phase interrupted = supervisor.Clock.Enter(Phase.Factorize);
        FactorStatus status = solver.Factorize(derivatives.Values, negative);
        supervisor.Clock.Enter(interrupted);
        return status switch
        {
            FactorStatus.TooManyNegative => KktOutcome.NegativeCurvature,
            FactorStatus.NotFinite => KktOutcome.Breakdown,
            < FactorStatus.Success => throw Failure(Status.FactorizationFailed, "factorisation", status),
            _ when solver.Inertia.Negative > negative => KktOutcome.NegativeCurvature,
            _ => solver.Inertia.Negative < negative || solver.Inertia.Zero > 0 ? KktOutcome.Singular : KktOutcome.Success,
        };
    }

    public KktOutcome Solve(Span<T> vector)
    {
        Phase interrupted = supervisor.Clock.Enter(Phase.Solve);
        T error = bordered.Length == 0 ? solver.Solve(vector, TargetError) : SolveBordered(vector);
        supervisor.Clock.Enter(interrupted);
        return error <= UsableError ? KktOutcome.Success : T.IsFinite(error) ? KktOutcome.Inaccurate : KktOutcome.Breakdown;
    }

    public bool TryIncreaseStability() => solver.TryIncreaseStability();

    public void Reset()
    {
        if (analysed is not null)
            solver.Reset();
    }

    private static SolveFailureException Failure(Status status, string stage, FactorStatus cause) => cause switch
    {
        FactorStatus.OutOfMemory => SolveFailureException.OutOfMemory("the factor of the Newton system", cause),
        FactorStatus.IndexOverflow => new(status, $"The {stage} found that the Newton system's factor has more entries than its index type can count; use long indices, as in Expo<T, long>.") { FactorStatus = cause },
        _ => new(status, $"The {stage} of the Newton system failed with {cause}; check the derivatives for huge entries, or try a higher precision.") { FactorStatus = cause },
    };

    private T SolveBordered(Span<T> vector)
    {
        vector.CopyTo(bordered);
        bordered.AsSpan(vector.Length).Clear();
        T error = solver.Solve(bordered, TargetError);
        bordered.AsSpan(0, vector.Length).CopyTo(vector);
        return error;
    }

    private void Analyse(ulong present)
    {
        analysed = null;
        Phase interrupted = supervisor.Clock.Enter(Phase.Analyse);
        FactorStatus status;
        try
        {
            TInt[] rows = Indices(derivatives.Hessian.Rows, derivatives.Jacobian.Rows, structure.N);
            TInt[] columns = Indices(derivatives.Hessian.Columns, derivatives.Jacobian.Columns, 0);

            status = solver.Analyse(TInt.CreateChecked(structure.Order + derivatives.BorderRows), rows, columns, hints.Values());
        }
        catch (OutOfMemoryException)
        {
            status = FactorStatus.OutOfMemory;
        }

        supervisor.Clock.Enter(interrupted);
        if (status < FactorStatus.Success)
            throw Failure(Status.AnalysisFailed, "analysis", status);
        analysed = present;
    }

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
