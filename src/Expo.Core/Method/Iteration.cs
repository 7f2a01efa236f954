using Expo.Sparse;

namespace Expo.Method;

/// <summary>One run of the method, from a start to an ending.</summary>
internal sealed class Iteration<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The bad steps in a row, and the size of y, at which the stiff penalty is given up.
    private const int MostFailedSteps = 3;
    private const int MostShortSteps = 5;
    private const int MostTinySteps = 10;
    private const double RunawayMultiplier = 1e12;

    private const int MostSoftenings = 20;
    private const int MostEscapes = 20;

    // Once τ is this small and the run still goes on, other multipliers are tried every so many steps.
    private const int StepsBetweenFits = 16;
    private static readonly T LateTau = Precision<T>.EpsilonTo(0.45);

    // Above this mean of z·distance, the barrier's curvature may hide the problem's own.
    private static readonly T StrongBarrier = Precision<T>.EpsilonTo(0.3);

    private readonly State<T> state;
    private readonly MultiplierFit<T> fit;
    private readonly StartingPoint<T> start;
    private readonly Stopping<T> stopping;
    private readonly StiffSchedule<T> stiff;
    private readonly SoftSchedule<T> soft;
    private readonly Stepper<T> stepper;
    private readonly SaddleEscape<T> saddle;
    private readonly ValleyLeap<T> valley;
    private Strategy strategy = Strategy.Usual;
    private int escapes;
    private T lastEscape;

    public Iteration(State<T> state)
    {
        this.state = state;
        (fit, stopping, stiff, valley) = (new(state), new(state), new(state), new(state));
        start = new(state, fit);
        soft = new(state, start, fit);
        stepper = new(state, stopping, new(state, stiff), soft);
        saddle = new(state, start);
    }

    /// <summary>The evaluation that failed, after <see cref="Ending.NoEvaluation"/>.</summary>
    public EvaluationFault Fault { get; private set; }

    /// <summary>The point at which the last run ended.</summary>
    public UserPoint<T> Latest => stopping.Latest;

    private StepRecord Steps => stepper.Record;

    /// <summary>Whether the run still has to find a feasible point.</summary>
    private bool IsInfeasible => !Latest.IsFeasible && !stopping.HasPassed;

    public void StartSolve() => stopping.StartSolve();

    public Ending Run(Strategy path, int seed, long lastIteration)
    {
        if (!TryBegin(path, seed))
            return Ending.NoEvaluation;

        while (true)
        {
            state.MeasureResiduals();
            Ending? ending = stopping.Verdict(isUntried: Steps is { Taken: 0, Failed: 0 } && !path.IsWarm)
                ?? (state.Subproblem.IsSoft ? AdvanceSoft() : AdvanceStiff()) ?? TakeStep();
            if (ending is Ending.Converged or Ending.Infeasible && TryLeaveSaddle(ending.Value))
                continue;
            if (ending is { } end)
                return end;
            if (state.Supervisor.Iterations >= lastIteration && !(stopping.Progress.IsSteady && path == Strategy.Usual))
                return Ending.Unfinished;
        }
    }

    private bool TryBegin(Strategy path, int seed)
    {
        strategy = path;
        if (!start.TryPrepare(path, seed))
        {
            Fault = start.Fault;
            return false;
        }

        (escapes, lastEscape) = (0, T.PositiveInfinity);
        Steps.Reset();
        stopping.Reset();
        soft.Reset();
        BeginStiff();

        Mode mode = path.FirstMode != Mode.Adaptive ? path.FirstMode
            : state.Control.InitialPenalty > T.Zero ? Mode.Soft
            : state.Bounds.IsOverdetermined && !path.IsWarm ? Mode.Feasibility
            : Mode.Adaptive;
        if (state.Problem.M > 0 && (mode == Mode.Soft || (mode == Mode.Feasibility && state.Residuals.Violation > T.Zero)))
            soft.Begin(mode, state.Control.InitialPenalty);
        return true;
    }

    private void BeginStiff()
    {
        Steps.Forgive();
        stopping.Progress.Reset();
        valley.Reset();
        stiff.Begin(strategy);
    }

    private Ending? AdvanceStiff()
    {
        bool isStuck = Steps.Failed >= MostFailedSteps || (Steps.Tiny >= MostTinySteps && !stopping.Progress.IsInNoise) || stopping.Progress.IsIdle;
        if (IsInfeasible && (isStuck || Steps.Failed > 0 || Steps.Short >= MostShortSteps || state.Residuals.LargestMultiplier > RunawayMultiplier))
            return isStuck && new InfeasibilityEvidence<T>(state).IsRounding() ? Ending.Stalled : Soften();

        bool isLate = Steps.Taken > StepsBetweenFits && Steps.Taken % StepsBetweenFits == 0 && state.Subproblem.Tau < LateTau;
        if ((isStuck || isLate) && TryOtherMultipliers() is { } ending)
            return ending;
        if (isStuck)
            return stopping.HasRunAway() ? Ending.Unbounded : Unstick();

        stiff.Advance(stepFailed: Steps.Failed > 0);
        return null;
    }

    /// <summary>A run that is stuck may go on from before its last leap, or with a smaller τ.</summary>
    private Ending? Unstick()
    {
        if (stopping.HasPassed || !(valley.TryTakeBack() || stiff.TrySkipSubproblem()))
            return Ending.Stalled;

        Steps.Forgive();
        stopping.Progress.Reset();
        return null;
    }

    private Ending? AdvanceSoft()
    {
        bool isStuck = Steps.Failed >= 2 || Steps.Tiny >= 2;
        if (isStuck)
            Steps.Forgive();

        SoftVerdict verdict = soft.Advance(isStuck, Latest);
        if (verdict == SoftVerdict.Continue)
            return null;
        if (verdict == SoftVerdict.Stationary && !Latest.IsFeasible)
            return new InfeasibilityEvidence<T>(state).IsRounding() ? Ending.Stalled : Ending.Infeasible;

        state.Log.Decision("The violation has fallen: back to the stiff penalty.");
        soft.End();
        BeginStiff();
        return stopping.Verdict();
    }

    private Ending? Soften()
    {
        if (soft.Softenings >= MostSoftenings)
            return Ending.Stalled;

        state.Log.Decision("Stiff steps get nowhere: softening the penalty.");
        Steps.Forgive();
        valley.Reset();
        soft.Begin(strategy.KeepsObjective && soft.Softenings < 2 ? Mode.Soft : Mode.Feasibility);
        return null;
    }

    private Ending? TakeStep()
    {
        switch (stepper.Step())
        {
            case StepOutcome.Inconsistent:
            case StepOutcome.NoDirection when IsInfeasible && !state.Subproblem.IsSoft:
                return Soften();
            case StepOutcome.NoDirection:
                return state.Newton.FailedInSolve ? Ending.NoSolution : Ending.NoFactorization;
            case StepOutcome.NoHessian:
                Fault = state.Problem.Fault;
                return Ending.NoEvaluation;
            default:
                if (!stopping.HasPassed && !stopping.Progress.IsInNoise)
                    valley.Consider();
                return null;
        }
    }

    /// <summary>Where x converges but the multipliers do not, as at a cusp, other multipliers may pass the test.</summary>
    private Ending? TryOtherMultipliers()
    {
        if (!Latest.IsFeasible || stopping.HasPassed || state.Problem.M == 0)
            return null;

        state.Point.CopyTo(state.Iterates.Spare);
        for (int round = 0; round < 2 && !stopping.HasPassed && fit.TryCorrect(); round++)
        {
            if (stopping.Verdict() is { } ending)
                return ending;
        }

        state.Iterates.Spare.CopyTo(state.Point);
        state.MeasureResiduals();
        return null;
    }

    /// <summary>A last step with neither a shift nor a strong barrier has shown that the point is no saddle; otherwise look.</summary>
    private bool TryLeaveSaddle(Ending ending)
    {
        bool ofViolation = ending == Ending.Infeasible;
        T height = ofViolation ? state.Residuals.Violation : state.Point.F;
        bool isUnproven = Steps.Taken == 0 || state.Newton.Regularization.Delta > T.Zero || state.Residuals.MeanProduct > StrongBarrier;
        bool isDoubtful = ofViolation || (isUnproven && Latest.IsFeasible && !state.Subproblem.IsSoft);
        bool hasReturned = T.Abs(height - lastEscape) <= 1e-6 * T.Abs(height);
        if (!isDoubtful || hasReturned || escapes >= MostEscapes || !saddle.TryLeave())
            return false;

        state.Log.Decision("This is a saddle point: following its negative curvature.");
        (escapes, lastEscape) = (escapes + 1, height);
        state.Best.Settle();
        state.Newton.Reset();
        stopping.Reset();
        BeginStiff();
        if (ofViolation)
            soft.Begin(Mode.Feasibility);
        return true;
    }
}
