using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

internal enum StepOutcome
{
    /// <summary>A step was tried; <see cref="StepRecord"/> says how it went.</summary>
    Tried,

    /// <summary>The linearised constraints contradict each other.</summary>
    Inconsistent,

    /// <summary>The Hessian cannot be evaluated here, or anywhere on the way back.</summary>
    NoHessian,

    /// <summary>No shift makes the Newton system solvable.</summary>
    NoDirection,
}

/// <summary>Takes one step: the Hessian, the Newton system, the line search.</summary>
internal sealed class Stepper<T>(State<T> state, Stopping<T> stopping, Direction<T> direction, SoftSchedule<T> soft)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double ShortLength = 1e-3;

    // A step with the old factorisation shrinks the error by about twice the last step's factor; this leaves a margin.
    private const double ReuseContraction = 8;

    private readonly Subproblem<T> subproblem = state.Subproblem;
    private readonly LineSearch<T> search = state.LineSearch;

    public StepRecord Record { get; } = new();

    public StepOutcome Step()
    {
        state.Supervisor.PermitIteration();
        Merit<T> merit = subproblem.Evaluate(state.Point, state.Rho);
        if (IsLastFactorizationEnough() && direction.TryReuse() && search.TryAdvance(state.Step, merit, state.Rho, mostHalvings: 0))
            return Finish(advanced: true);
        if (!TryEvaluateHessian())
            return Retreat();
        if (!direction.TryCompute())
            return StepOutcome.NoDirection;
        if (!subproblem.IsSoft && !stopping.Latest.IsFeasible && !stopping.HasPassed && state.Newton.IsInconsistent(state.Step))
            return StepOutcome.Inconsistent;
        if (!subproblem.IsSoft && stopping.Progress.IsInNoise && !stopping.HasPassed)
            Dither();

        // A corrected step need not be a descent direction, so it gets one try.
        merit = merit with { Tau = subproblem.Tau };
        if (direction.IsCorrected && search.TryAdvance(state.Step, merit, state.Rho, mostHalvings: 0))
            return Finish(advanced: true);

        direction.DropCorrectors();
        return Finish(search.TryAdvance(state.Step, merit, state.Rho));
    }

    /// <summary>Whether the last step converged so fast that one more with its factorisation should finish.</summary>
    private bool IsLastFactorizationEnough()
    {
        T excess = stopping.Latest.Excess;
        return state.Bounds.Count == 0 && !subproblem.IsSoft && Record is { Taken: > 0, Failed: 0 } && search.Length == T.One
            && state.Newton.HoldsExactFactors && state.Problem.Derivatives.HasCurvature
            && ReuseContraction * excess * AtLeast(1, excess) < stopping.PreviousExcess;
    }

    private bool TryEvaluateHessian()
    {
        if (subproblem.Mode != Mode.Feasibility || !soft.PrefersGaussNewton || !state.Problem.Derivatives.HasCurvature)
            return state.Problem.TryEvaluateHessian(state.Point, subproblem.IsSoft ? soft.HessianMultipliers : state.Point.Y, subproblem.ObjectiveWeight);

        state.Problem.Derivatives.ClearHessian();
        return true;
    }

    private StepOutcome Retreat()
    {
        if (Record.Taken == 0 || !search.TryRetreat(state.Step))
            return StepOutcome.NoHessian;

        state.Supervisor.CountIteration();
        return StepOutcome.Tried;
    }

    /// <summary>Newton's steps can cycle among a few roundings of a solution. A last bit at random lets them try others.</summary>
    private void Dither()
    {
        var noise = new Noise(Record.Taken);
        for (int j = 0; j < state.Problem.N; j++)
        {
            T x = state.Point.V[j], room = Min(x - state.Bounds.Lower[j], state.Bounds.Upper[j] - x);
            if (room > Precision<T>.SqrtEpsilon * T.Abs(x))
                state.Step.V[j] += Precision<T>.Epsilon * x * noise.Next<T>();
        }
    }

    private StepOutcome Finish(bool advanced)
    {
        state.Supervisor.CountIteration();
        if (!advanced)
        {
            Record.AddFailure();
            state.Newton.Regularization.Distrust();
            return StepOutcome.Tried;
        }

        Record.AddStep(isShort: search.Length < ShortLength, isTiny: search.Length * search.RelativeSize <= state.Control.MinimumStep);
        state.Newton.Regularization.Learn(search.Halvings, search.Length);
        if (subproblem.IsSoft)
            soft.Learn(state.Iterates.Trial);
        return StepOutcome.Tried;
    }
}
