using static Expo.Scalar;

namespace Expo.Method;

/// <summary>One run of the method, from a start to an ending.</summary>
internal sealed class Iteration<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double ShortStep = 1e-3;
    private const int MostShortSteps = 5;
    private const int MostFailedSteps = 3;
    private const int MostEscapes = 20;
    private const int MostSoftenings = 20;
    private const double Inconsistent = 0.01;
    private const double Runaway = 1e12;
    private const int CorrectedHalvings = 0;

    private readonly State<T> state;
    private readonly StartingPoint<T> start;
    private readonly Stopping<T> stopping;
    private readonly StiffSchedule<T> stiff;
    private readonly SoftSchedule<T> soft;
    private readonly SaddleEscape<T> saddle;
    private Strategy strategy = Strategy.Warm;
    private int shortSteps;
    private int failedSteps;
    private int tinySteps;
    private int stepsTaken;
    private int escapes;
    private T lastEscape;

    public Iteration(State<T> state)
    {
        this.state = state;
        start = new(state);
        stopping = new(state);
        stiff = new(state);
        soft = new(state, start);
        saddle = new(state, start);
    }

    /// <summary>The evaluation that failed, after <see cref="Ending.NoEvaluation"/>.</summary>
    public EvaluationFault Fault { get; private set; }

    public void StartSolve() => stopping.StartSolve();

    public Ending Run(Strategy path, int seed, int lastIteration)
    {
        if (!TryBegin(path, seed))
            return Ending.NoEvaluation;

        while (true)
        {
            state.MeasureResiduals();
            Ending? ending = stopping.Verdict() ?? AdvanceSubproblem() ?? TakeStep();
            if (ending is Ending.Converged or Ending.Infeasible && TryLeaveSaddle(ending.Value))
                continue;
            if (ending is { } end)
                return end;
            if (state.Supervisor.Iterations >= lastIteration)
                return Ending.Stalled;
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

        (stepsTaken, escapes, lastEscape) = (0, 0, T.PositiveInfinity);
        stopping.Reset();
        soft.Reset();
        BeginStiff();
        Mode mode = state.Control.InitialPenalty > T.Zero && path.FirstMode == Mode.Adaptive ? Mode.Soft : path.FirstMode;
        if (state.Problem.M > 0 && (mode == Mode.Soft || (mode == Mode.Feasibility && state.Residuals.Violation > T.Zero)))
            soft.Begin(mode, state.Control.InitialPenalty);
        return true;
    }

    private void BeginStiff()
    {
        shortSteps = failedSteps = tinySteps = 0;
        stopping.ResetPatience();
        stiff.Begin(strategy.IsAdaptive);
    }

    private Ending? AdvanceSubproblem()
    {
        if (state.Subproblem.IsSoft)
        {
            SoftVerdict verdict = soft.Advance(isStuck: failedSteps >= 2 || tinySteps >= 2, stopping.IsFeasible);
            if (failedSteps >= 2 || tinySteps >= 2)
                failedSteps = tinySteps = 0;
            if (verdict == SoftVerdict.Continue)
                return null;
            if (verdict == SoftVerdict.Stationary && !stopping.IsFeasible)
                return Ending.Infeasible;

            state.Log.Decision("The violation has fallen: back to the stiff penalty.");
            soft.End();
            BeginStiff();
            return stopping.Verdict();
        }

        bool isStuck = failedSteps >= MostFailedSteps || tinySteps >= 10 || stopping.IsIdle;
        if (!stopping.IsFeasible && !stopping.HasPassed && (isStuck || failedSteps > 0 || shortSteps >= MostShortSteps || state.Residuals.LargestMultiplier > Runaway))
            return Soften();
        if (isStuck)
            return Ending.Stalled;

        stiff.Advance();
        return null;
    }

    private Ending? Soften()
    {
        if (soft.Softenings >= MostSoftenings)
            return Ending.Stalled;

        state.Log.Decision("Stiff steps get nowhere: softening the penalty.");
        shortSteps = failedSteps = tinySteps = 0;
        soft.Begin(strategy.KeepsObjective && soft.Softenings < 2 ? Mode.Soft : Mode.Feasibility);
        return null;
    }

    private Ending? TakeStep()
    {
        state.Supervisor.PermitIteration();
        Subproblem<T> subproblem = state.Subproblem;
        if (!state.Problem.TryEvaluateHessian(state.Point, subproblem.IsSoft ? soft.HessianMultipliers : state.Point.Y, subproblem.ObjectiveWeight))
            return Retreat();

        Merit<T> merit = subproblem.Evaluate(state.Point, state.Rho);
        if (!stiff.TryComputeStep())
            return !subproblem.IsSoft && !stopping.IsFeasible ? Soften() : state.Newton.FailedInSolve ? Ending.NoSolution : Ending.NoFactorization;
        if (!subproblem.IsSoft && !stopping.IsFeasible && !stopping.HasPassed && state.Newton.Inconsistency(state.Step) > Inconsistent * state.Residuals.Primal && MaxNorm<T>(state.Step.Y) > 1e4 * AtLeast(1, state.Residuals.LargestMultiplier))
            return Soften();

        merit = merit with { Tau = subproblem.Tau };
        bool advanced = stiff.IsCorrected && state.LineSearch.TryAdvance(state.Step, merit, state.Rho, CorrectedHalvings);
        if (!advanced && stiff.IsCorrected)
            stiff.DropCorrector();
        advanced = advanced || state.LineSearch.TryAdvance(state.Step, merit, state.Rho);
        state.Supervisor.CountIteration();
        Learn(advanced);
        return null;
    }

    private void Learn(bool advanced)
    {
        LineSearch<T> search = state.LineSearch;
        failedSteps = advanced ? 0 : failedSteps + 1;
        if (!advanced)
        {
            state.Newton.Regularization.Distrust();
            stiff.HoldTau();
            return;
        }

        stepsTaken++;
        shortSteps = search.Length < ShortStep ? shortSteps + 1 : 0;
        tinySteps = search.Length * search.RelativeSize <= state.Control.MinimumStep ? tinySteps + 1 : 0;
        state.Newton.Regularization.Learn(search.Halvings);
        if (state.Subproblem.IsSoft)
            soft.Learn(state.Iterates.Trial);
    }

    private Ending? Retreat()
    {
        Fault = state.Problem.Fault;
        state.Supervisor.CountIteration();
        return stepsTaken == 0 ? Ending.NoEvaluation : state.LineSearch.TryRetreat(state.Step) ? null : Ending.Stalled;
    }

    /// <summary>A last step without a shift has shown that the point is no saddle; otherwise look.</summary>
    private bool TryLeaveSaddle(Ending ending)
    {
        bool isFeasibility = ending == Ending.Infeasible;
        T height = isFeasibility ? state.Residuals.Violation : state.Point.F;
        bool isDoubtful = stepsTaken == 0 || isFeasibility || state.Newton.Regularization.Delta > T.Zero;
        if (!isDoubtful || escapes >= MostEscapes || (!isFeasibility && (state.Subproblem.IsSoft || !stopping.IsFeasible)) || T.Abs(height - lastEscape) <= 1e-6 * T.Abs(height))
            return false;
        if (!isFeasibility)
            state.Best.Settle();
        if (!saddle.TryLeave())
            return false;

        state.Log.Decision("This is a saddle point: following its negative curvature.");
        (escapes, lastEscape) = (escapes + 1, height);
        state.Newton.Reset();
        stopping.Reset();
        if (isFeasibility)
        {
            state.MeasureResiduals();
            soft.Begin(Mode.Feasibility);
        }
        else
        {
            BeginStiff();
        }

        return true;
    }
}
