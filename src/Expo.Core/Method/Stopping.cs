using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Shows each iterate to the user and to the best point, and says when a run has reached its goal.</summary>
internal sealed class Stopping<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Once the stopping test is met, this many idle steps may go to the further tests.
    private const int PolishingPatience = 30;

    // A stalled run has run away if both f and x have grown by this factor.
    private static readonly T Far = Precision<T>.EpsilonTo(-0.75);

    private (T Objective, T X) firstSize;
    private T leastExcess;
    private int idlePolishing;
    private int reported;

    public Progress<T> Progress { get; } = new(state);

    /// <summary>The current point in the user's units. It is valid until the next <see cref="Verdict"/>.</summary>
    public UserPoint<T> Latest { get; private set; } = state.Best.Candidate;

    /// <summary>Whether some point of this run has met the stopping test.</summary>
    public bool HasPassed { get; private set; }

    /// <summary>The excess of the point before the current one.</summary>
    public T PreviousExcess { get; private set; }

    private T SizeOfX => MaxNorm<T>(state.Point.V.AsSpan(0, state.Problem.N));

    public void StartSolve() => reported = -1;

    public void Reset()
    {
        (leastExcess, idlePolishing, HasPassed) = (T.PositiveInfinity, 0, false);
        firstSize = (AtLeast(1, T.Abs(state.Point.F)), AtLeast(1, SizeOfX));
    }

    /// <summary>A small gradient at a point from which no step was tried may only mean that the variables are large.</summary>
    public Ending? Verdict(bool isUntried = false)
    {
        PreviousExcess = Latest.Excess;
        UserPoint<T> point = Latest = state.Best.Candidate;
        point.Measure(state);
        HasPassed |= point.Passes;
        bool isUnbounded = IsUnbounded(point);
        if (isUnbounded)
            state.Best.Hold();
        else
            state.Best.Offer();

        Report(point);
        Progress.Record(point);
        if (isUnbounded)
            return point.IsFeasible ? Ending.Unbounded : Ending.Diverged;
        return HasPassed && IsPolished(point, isUntried && point.Error > T.Zero) ? Ending.Converged : null;
    }

    /// <summary>Whether a run that can go no further has fallen so far, and gone so far, that rounding is what stops it.</summary>
    public bool HasRunAway() => Latest.IsFeasible && Latest.Dual > 0.1 && state.Point.F < -Far * firstSize.Objective && SizeOfX > Far * firstSize.X;

    private bool IsPolished(UserPoint<T> point, bool isUntried)
    {
        if (point.Passes && point.Excess < 0.9 * leastExcess)
            (leastExcess, idlePolishing) = (point.Excess, 0);
        else if (Progress.IdleSteps > 0)
            idlePolishing++;
        return (point.Passes && point.Excess <= T.One && !point.IsDrifting && !isUntried) || idlePolishing > PolishingPatience;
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

    /// <summary>Far out, rounding alone violates constraints, so that much violation is allowed.</summary>
    private bool IsUnbounded(UserPoint<T> point)
    {
        if (state.Subproblem.Mode == Mode.Feasibility)
            return false;
        if (point.Passes)
            return point.IsDrifting && MaxNorm<T>(point.X) >= state.Control.Infinity;

        bool isFar = point.Objective < state.Control.UnboundedObjective
            || (state.Point.F < -1 / Precision<T>.SqrtEpsilon && MaxNorm<T>(point.X) >= state.Control.Infinity);
        return isFar && (point.IsFeasible || new InfeasibilityEvidence<T>(state).IsRounding());
    }
}
