using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Step;
using Expo.Monitoring;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Termination;

/// <summary>Reads the verdicts of a run in turn, and says when it has reached its goal or gets nowhere.</summary>
internal sealed class ProgressWatch<T>(CurrentPoint<T> point, Scaling<T> scaling, ErrorEstimate<T> error, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The bad steps in a row, and the size of y, at which the stiff penalty is given up.
    private const int MostFailedSteps = 3;
    private const int MostShortSteps = 5;
    private const int MostTinySteps = 10;
    private const double RunawayMultiplier = 1e12;

    // Steps without a better error, violation or objective, before the run counts as idle; fewer once a point has passed.
    private const int Patience = 60;
    private const int PolishingPatience = 8;
    private const double Improvement = 0.9;

    // Rounding is random, so a point may yet pass by luck. After this many that it has spoiled, none is expected to.
    private const int MostBlurredSteps = 30;

    // The objective counts as progress only this near the constraints.
    private const double NearlyFeasible = 1e-2;

    // After a pass f counts only if it falls by this share of itself, or under a pull that does not fade. In
    // a fit a slow fall may still mend digits, so without constraints any fall counts for this many steps.
    private const double MarkedFall = 1e-3;
    private const int SlowPolishing = 100;

    // The estimated error in x may be this many times the tolerance. Steps shrink by a fixed share if it changes by less than the second.
    private const double ErrorAllowance = 10;
    private const double SameShare = 0.1;
    private const double PoorContraction = 0.25;

    // A run is steady if it gains markedly in each period, and nearly as much as in the last, or halves f.
    private const int Period = 125;
    private const double SteadyShare = 0.95;

    // A relative change in f below this may be rounding. The second term rules in single precision.
    private static readonly T Noticeable = Max(Precision<T>.EpsilonTo(0.6), 1e4 * Precision<T>.Epsilon);

    // A sum of squares this far below its unit is near the rounding of its residuals.
    private static readonly T Vanished = Precision<T>.EpsilonTo(1.3);

    private Strategy strategy = Strategy.Usual;
    private int firstIteration, blurredSteps, idleSteps, polishing, idlePolishing, noisySteps;
    private (T Error, T Violation, T Objective, T Excess, T Pull) least;
    private (int Steps, T Objective, T Gain, bool IsSteady) period;
    private T share, passedObjective;
    private Runaway<T> runaway;
    private Standing<T> standing;

    public ref readonly Standing<T> Standing => ref standing;

    public void BeginRun(Strategy path) => (strategy, firstIteration, blurredSteps, runaway, share) = (path, supervisor.Iterations, 0, default, T.Zero);

    public void BeginPhase()
    {
        least = (T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity);
        (period, noisySteps, idleSteps, polishing, idlePolishing, standing) = ((0, point.F, T.PositiveInfinity, false), 0, 0, 0, 0, default);
    }

    public Halt? Review(in Verdict<T> verdict, in StepRecord<T> steps, in Subproblem<T> subproblem)
    {
        // A shifted step measures no error, so what counts is whether it has lowered an objective that has not vanished.
        T height = T.Abs(verdict.Objective);
        bool isSliding = steps.Shift > T.Zero && point.Y.IsEmpty && standing.Verdict.Objective - verdict.Objective > Noticeable * height && height > Vanished * verdict.ObjectiveSize;

        // Rounding could explain this residual, but is not yet its cause if steps still shrink it fast.
        bool isShrinking = verdict.IsToRounding && verdict.Error < PoorContraction * standing.Verdict.Error;
        Record(verdict, steps);
        standing = standing with { HasArrived = verdict.Passes && verdict.Excess <= T.One && !isSliding && !isShrinking && !IsMoving(verdict, steps) };
        if (verdict.IsUnbounded)
            return verdict.IsFeasible ? Halt.Unbounded : Halt.Diverged;
        if (runaway.IsShown && verdict.IsFar)
            return Halt.Unbounded;
        if (standing.HasArrived || idlePolishing > PolishingPatience)
            return Halt.Converged;
        if (verdict.IsBlurred && !standing.HasPassed && !subproblem.IsSoft && ++blurredSteps >= MostBlurredSteps)
            return Halt.Blurred;
        if (supervisor.Iterations - firstIteration >= strategy.Iterations && !(period.IsSteady && strategy.GoesOnWhileSteady && supervisor.Settings.Uses(Heuristic.SteadyRun)))
            return Halt.Unfinished;
        if (subproblem.IsSoft)
            return null;

        bool isBlocked = standing.IsStuck || steps.Failed > 0 || (steps.Short >= MostShortSteps && supervisor.Settings.Uses(Heuristic.ShortSteps))
            || (point.Residuals.LargestMultiplier > RunawayMultiplier && supervisor.Settings.Uses(Heuristic.RunawayMultipliers));
        if (standing.SeeksFeasibility && isBlocked)
            return Halt.Blocked;
        return !standing.IsStuck ? null : standing.HasPassed ? Halt.Converged : Halt.Stalled;
    }

    /// <summary>Whatever else ends a runaway, such as overflow or the resolution of x, it is evidence that the objective is unbounded.</summary>
    public Halt Reinterpret(Halt halt) => !runaway.IsShown || halt is not (Halt.Converged or Halt.Stalled or Halt.Unfinished or Halt.NoFactorization or Halt.NoSolution or Halt.NoEvaluation) ? halt
        : runaway.IsPlain ? Halt.Unbounded : Halt.Adrift;

    /// <summary>
    /// Small residuals are no small error where the Hessian is ill-conditioned, but Newton's step measures it in any units.
    /// Only a step that changes f counts, since any other may just wander among minimisers.
    /// </summary>
    private bool IsMoving(in Verdict<T> verdict, in StepRecord<T> steps)
    {
        if (verdict.Error == T.Zero && (steps.Taken == 0 || point.HasZeroGradient))
            return false;
        if (steps is { Taken: 0, Failed: 0 })
            return !strategy.IsWarm;

        // Old factors that hardly lowered the residual are no measure of the error either.
        if (steps.IsReused && verdict.Excess > PoorContraction * standing.PreviousExcess)
            return true;

        T tolerance = Max(supervisor.Control.DualTolerance, Precision<T>.Epsilon), aim = ErrorAllowance * tolerance;
        if (steps.Failed > 0 || steps.IsDamped || (steps.Stride <= aim && point.Bounds.Count == 0))
            return steps is { Failed: 0, IsDamped: true };

        // At a singular minimiser each step is a fixed share of the last, and the tolerance is met by a third of the digits.
        ((T stride, T fineStride, T gain), T lastShare) = (error.Find(), share);
        share = stride / steps.Stride;
        bool isSingular = T.Abs(share - lastShare) < SameShare * share && share > 0.1 && share < 0.5;
        T leastGain = tolerance * tolerance * Clamp(T.Abs(verdict.Objective), tolerance * T.Sqrt(tolerance) * verdict.ObjectiveSize, verdict.ObjectiveSize);
        return (isSingular ? stride > 0.1 * T.Cbrt(tolerance) : fineStride > aim) && gain > leastGain;
    }

    private void Record(in Verdict<T> verdict, in StepRecord<T> steps)
    {
        (Residuals<T> residuals, T f, T gain) = (point.Residuals, point.F, standing.Verdict.Objective - verdict.Objective);
        runaway.Follow(verdict, AtMost(1, scaling.Origin?.Slopes ?? T.Zero));
        noisySteps = verdict.IsFeasible && T.Abs(gain) <= Noticeable * T.Abs(verdict.Objective) ? noisySteps + 1 : 0;
        idleSteps++;
        if (residuals.Error < Improvement * least.Error)
            (least.Error, idleSteps) = (residuals.Error, 0);
        if (!verdict.IsFeasible && residuals.Violation < Improvement * least.Violation)
            (least.Violation, idleSteps) = (residuals.Violation, 0);
        // What an infeasible point reached is no mark for those that pass.
        if (verdict.Passes && !standing.HasPassed)
            least.Objective = f;
        bool isLower = f + ((runaway.IsShown ? Of<T>(MarkedFall) : Noticeable) * T.Abs(f)) < least.Objective && (verdict.IsFeasible || residuals.Primal < NearlyFeasible);
        if (isLower)
            (least.Objective, idleSteps) = (f, 0);

        bool hasPassed = standing.HasPassed || verdict.Passes;
        passedObjective = verdict.Passes ? verdict.Objective : passedObjective;

        // A point by a saddle may pass. Steps that have left it for a clearly lower place are no polishing, and have all their patience.
        bool hasLeft = hasPassed && verdict.IsFeasible && passedObjective - verdict.Objective > MarkedFall * verdict.ObjectiveSize;
        bool isMarked = gain > MarkedFall * Clamp(T.Abs(verdict.Objective), Terms<T>.RoundingShare * verdict.ObjectiveSize, verdict.ObjectiveSize) || (gain > 0.1 * verdict.Pull && verdict.Pull >= SteadyShare * standing.Verdict.Pull);
        if (verdict.Passes && least.Excess > T.One && verdict.Excess < Improvement * least.Excess)
            (least.Excess, idlePolishing) = (verdict.Excess, 0);
        else if (verdict.IsUnresolved && verdict.Pull < 0.5 * least.Pull && ++polishing < SlowPolishing)
            (least.Pull, idlePolishing) = (verdict.Pull, 0);
        else if (hasLeft || (isLower && ((hasPassed && point.Y.IsEmpty && ++polishing < SlowPolishing) || isMarked)))
            idlePolishing = 0;
        else if (hasPassed && (idleSteps > 0 || least.Excess <= T.One))
            idlePolishing++;
        if (++period.Steps == Period)
        {
            // A leap along a valley may have just climbed its side, so the lowest point counts.
            T lowest = Min(f, least.Objective), fall = period.Objective - lowest;
            bool isSteady = fall > Max(MarkedFall * verdict.ObjectiveSize * scaling.Objective, SteadyShare * period.Gain) || (lowest > T.Zero && fall > lowest);
            period = (0, lowest, fall, verdict.IsFeasible && isSteady);
        }

        bool isInNoise = noisySteps >= 3 && idleSteps >= 2;
        standing = new(verdict, standing.Verdict.Excess, hasPassed, isInNoise, idleSteps >= Patience || steps.Failed >= MostFailedSteps || steps.Tiny >= MostTinySteps);
    }
}
