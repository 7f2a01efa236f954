using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Shows each iterate to the user and to the best point, and says when a run is over.</summary>
internal sealed class Stopping<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // How many steps may pass, once the stopping test is met, without the further tests coming nearer.
    private const int PolishingPatience = 5;

    private const int Patience = 60;
    private static readonly T Noticeable = Precision<T>.EpsilonTo(0.6);

    private T leastExcess;
    private int idlePolishing;
    private T leastError;
    private T leastObjective;
    private T leastViolation;
    private int idleSteps;
    private int reported;

    /// <summary>Whether the current point's violation is within the tolerance.</summary>
    public bool IsFeasible { get; private set; }

    /// <summary>Whether many steps have passed without a better error, objective or violation.</summary>
    public bool IsIdle => idleSteps >= Patience;

    /// <summary>Whether some point of this run has met the stopping test.</summary>
    public bool HasPassed { get; private set; }

    public void StartSolve() => reported = -1;

    public void Reset()
    {
        (leastExcess, idlePolishing, HasPassed) = (T.PositiveInfinity, 0, false);
        ResetPatience();
    }

    public void ResetPatience() => (leastError, leastObjective, leastViolation, idleSteps) = (T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity, 0);

    public Ending? Verdict()
    {
        UserPoint<T> point = state.Best.Candidate;
        point.Measure(state.Point, state.Residuals.ConstraintForce, state.Problem, state.Bounds, state.Control);
        IsFeasible = point.IsFeasible;
        HasPassed |= point.Passes;
        bool isUnbounded = IsUnbounded(point);
        state.Best.Offer(force: isUnbounded);
        Report(point);
        TrackProgress();
        if (isUnbounded)
            return Ending.Unbounded;
        if (!HasPassed)
            return null;
        if (point.Passes && point.Excess <= T.One)
            return Ending.Converged;

        if (point.Passes && point.Excess < 0.9 * leastExcess)
            (leastExcess, idlePolishing) = (point.Excess, 0);
        else
            idlePolishing += idleSteps > 0 ? 1 : 0;
        return idlePolishing > PolishingPatience ? Ending.Converged : null;
    }

    private void Report(UserPoint<T> point)
    {
        var report = new IterationReport<T>
        {
            Iteration = state.Supervisor.Iterations,
            Objective = point.Objective,
            PrimalInfeasibility = point.Primal,
            DualInfeasibility = point.Dual,
            ComplementarySlackness = point.Complementarity,
            StepLength = state.LineSearch.Length,
            Seconds = state.Supervisor.Clock.Seconds,
        };
        bool isNew = report.Iteration > reported;
        reported = report.Iteration;
        if (isNew || state.Log.IsDetailed)
            state.Log.Iteration(report, state.Subproblem.Tau, state.Subproblem.Penalty.Mu, state.Newton.Regularization.Delta, state.Subproblem.Mode);
        if (isNew && !state.Supervisor.Report(report))
            throw new SolveFailureException(Status.Stopped, "The solve was stopped by the progress callback; warm-start from the returned point to go on.");
    }

    private void TrackProgress()
    {
        Residuals<T> residuals = state.Residuals;
        T f = state.Point.F;
        idleSteps++;
        if (residuals.Error < 0.9 * leastError)
            (leastError, idleSteps) = (residuals.Error, 0);
        if (!IsFeasible && residuals.Violation < 0.9 * leastViolation)
            (leastViolation, idleSteps) = (residuals.Violation, 0);
        if (f + (Noticeable * T.Abs(f)) < leastObjective && (IsFeasible || residuals.Primal < 1e-2))
            (leastObjective, idleSteps) = (f, 0);
    }

    /// <summary>Far out, rounding alone violates constraints, so the violation counts relative to the size of x.</summary>
    private bool IsUnbounded(UserPoint<T> point)
    {
        if (!(point.Objective < T.Zero) || state.Subproblem.Mode == Mode.Feasibility)
            return false;

        T size = MaxNorm<T>(point.X);
        bool isFar = point.Objective < state.Control.UnboundedObjective || (size >= state.Control.Infinity && !point.Passes && state.Point.F < -1 / Precision<T>.SqrtEpsilon);
        return isFar && (point.IsFeasible || state.Residuals.Violation <= 1000 * Precision<T>.Epsilon * MaxNorm<T>(state.Point.V.AsSpan(0, state.Problem.N)));
    }
}
