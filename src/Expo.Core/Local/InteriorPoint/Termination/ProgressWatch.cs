namespace Expo.Local.InteriorPoint.Termination;

/// <summary>Reads the accuracies of a run in turn, and says when it has reached its goal or gets nowhere.</summary>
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
    private const int MostRoundingLimitedSteps = 30;

    // The objective counts as progress only this near the constraints.
    private const double NearlyFeasible = 1e-2;

    // After a pass f counts only if it falls by this share of itself, or on a slope that does not fade. In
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

    private Start<T> start;
    private bool isWarm;
    private int firstIteration, roundingLimitedSteps, idleSteps, polishing, idlePolishing, noisySteps;
    private (T Error, T Violation, T Objective, T Excess, T Decrease) least;
    private (int Steps, T Objective, T Gain, bool IsSteady) period;
    private T share;
    private Accuracy<T> passed;
    private Runaway<T> runaway;
    private RunState<T> state;

    public ref readonly RunState<T> RunState => ref state;

    public void BeginRun(in Start<T> request, bool isWarmStart) =>
        (start, isWarm, firstIteration, roundingLimitedSteps, runaway, share) = (request, isWarmStart, supervisor.Iterations, 0, default, T.Zero);

    public void BeginPhase()
    {
        least = (T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity);
        (period, noisySteps, idleSteps, polishing, idlePolishing, state) = ((0, point.F, T.PositiveInfinity, false), 0, 0, 0, 0, default);
    }

    public StopReason? Review(in Accuracy<T> accuracy, in StepRecord<T> steps, in Subproblem<T> subproblem)
    {
        // A shifted step measures no error, so what counts is whether it has lowered an objective that has not vanished.
        T height = T.Abs(accuracy.Objective);
        bool isSliding = steps.Shift > T.Zero && point.Y.IsEmpty
            && state.Accuracy.Objective - accuracy.Objective > Noticeable * height && height > Vanished * accuracy.ObjectiveSize;

        // Rounding could explain this residual, but is not yet its cause if steps still shrink it fast.
        bool isShrinking = accuracy.IsToRounding && accuracy.Error < PoorContraction * state.Accuracy.Error;
        Record(accuracy, steps);
        state = state with { HasConverged = accuracy.Passes && accuracy.Excess <= T.One && !isSliding && !isShrinking && !IsMoving(accuracy, steps) };
        if (accuracy.ShowsRay)
            return accuracy.IsFeasible ? StopReason.Unbounded : StopReason.Diverged;
        if (runaway.IsShown && accuracy.IsFar)
            return StopReason.Unbounded;

        // A Newton step within the tolerance that gains nothing is rounding, and so will the next be.
        bool isAtFloor = idlePolishing > 0 && accuracy is { Passes: true, IsUnresolved: false } && point.Bounds.Count == 0
            && steps is { Taken: > 0, Failed: 0, IsDamped: false } && steps.Shift == T.Zero && steps.Stride <= supervisor.Control.DualTolerance;
        if (state.HasConverged || idlePolishing > PolishingPatience || isAtFloor)
            return StopReason.Converged;
        if (accuracy.IsRoundingLimited && !state.HasPassed && !subproblem.IsSoft && ++roundingLimitedSteps >= MostRoundingLimitedSteps)
            return StopReason.RoundingLimited;
        if (supervisor.Iterations - firstIteration >= start.Iterations
            && !(period.IsSteady && start.Kind is RunKind.Cold or RunKind.Rescaled && supervisor.Settings.Uses(Heuristic.SteadyRun)))
            return StopReason.Unfinished;
        if (subproblem.IsSoft)
            return null;

        bool isBlocked = state.IsStuck || steps.Failed > 0 || (steps.Short >= MostShortSteps && supervisor.Settings.Uses(Heuristic.ShortSteps))
            || (point.Residuals.LargestMultiplier > RunawayMultiplier && supervisor.Settings.Uses(Heuristic.RunawayMultipliers));
        if (state.SeeksFeasibility && isBlocked)
            return StopReason.Blocked;
        return !state.IsStuck ? null : state.HasPassed ? StopReason.Converged : StopReason.Stalled;
    }

    /// <summary>Whatever else ends a runaway, such as overflow or the resolution of x, it is evidence that the objective is unbounded.</summary>
    public StopReason Reinterpret(StopReason stop) =>
        !runaway.IsShown || stop is not (StopReason.Converged or StopReason.Stalled or StopReason.Unfinished or StopReason.NoFactorization
            or StopReason.NoSolution or StopReason.NoEvaluation) ? stop
        : runaway.IsPlain ? StopReason.Unbounded : StopReason.SteadyDecrease;

    /// <summary>
    /// Small residuals are no small error where the Hessian is ill-conditioned, but Newton's step measures it in any units.
    /// Only a step that changes f counts, since any other may just wander among minimisers.
    /// </summary>
    private bool IsMoving(in Accuracy<T> accuracy, in StepRecord<T> steps)
    {
        if (accuracy.Error == T.Zero && (steps.Taken == 0 || point.HasZeroGradient))
            return false;
        if (steps is { Taken: 0, Failed: 0 })
            return !isWarm;

        T tolerance = Max(supervisor.Control.DualTolerance, Precision<T>.Epsilon), aim = ErrorAllowance * tolerance;
        if (steps.Failed > 0 || steps.IsDamped || (steps.Stride <= aim && point.Bounds.Count == 0))
            return steps is { Failed: 0, IsDamped: true };

        // At a singular minimiser each step is a fixed share of the last, and the tolerance is met by a third of the digits.
        ((T stride, T fineStride, T gain), T lastShare) = (error.Find(), share);
        share = stride / steps.Stride;
        bool isSingular = T.Abs(share - lastShare) < SameShare * share && share > 0.1 && share < 0.5;
        T leastGain = tolerance * tolerance * Clamp(T.Abs(accuracy.Objective), tolerance * T.Sqrt(tolerance) * accuracy.ObjectiveSize, accuracy.ObjectiveSize);
        return (isSingular ? stride > 0.1 * T.Cbrt(tolerance) : fineStride > aim) && gain > leastGain;
    }

    private void Record(in Accuracy<T> accuracy, in StepRecord<T> steps)
    {
        (Residuals<T> residuals, T f, T gain) = (point.Residuals, point.F, state.Accuracy.Objective - accuracy.Objective);
        runaway.Follow(accuracy, scaling.FirstUnit);
        noisySteps = accuracy.IsFeasible && T.Abs(gain) <= Noticeable * T.Abs(accuracy.Objective) ? noisySteps + 1 : 0;
        idleSteps++;
        if (residuals.Error < Improvement * least.Error)
            (least.Error, idleSteps) = (residuals.Error, 0);
        if (!accuracy.IsFeasible && residuals.Violation < Improvement * least.Violation)
            (least.Violation, idleSteps) = (residuals.Violation, 0);
        // What an infeasible point reached is no mark for those that pass.
        if (accuracy.Passes && !state.HasPassed)
            least.Objective = f;
        bool isLower = f + ((runaway.IsShown ? Of<T>(MarkedFall) : Noticeable) * T.Abs(f)) < least.Objective
            && (accuracy.IsFeasible || residuals.Primal < NearlyFeasible);
        if (isLower)
            (least.Objective, idleSteps) = (f, 0);

        bool hasPassed = state.HasPassed || accuracy.Passes;
        if (accuracy.Passes)
            passed = accuracy;

        // A point by a saddle may pass. Steps that have left it for a clearly lower place are no polishing, and have all their patience.
        bool hasLeft = hasPassed && accuracy.IsFeasible && accuracy.IsClearlyBelow(passed);
        bool isMarked = gain > MarkedFall * Clamp(T.Abs(accuracy.Objective), Judge<T>.RoundingShare * accuracy.ObjectiveSize, accuracy.ObjectiveSize)
            || (gain > 0.1 * accuracy.Decrease && accuracy.Decrease >= SteadyShare * state.Accuracy.Decrease);
        if (accuracy.Passes && least.Excess > T.One && accuracy.Excess < Improvement * least.Excess)
            (least.Excess, idlePolishing) = (accuracy.Excess, 0);
        else if (accuracy.IsUnresolved && accuracy.Decrease < 0.5 * least.Decrease && ++polishing < SlowPolishing)
            (least.Decrease, idlePolishing) = (accuracy.Decrease, 0);
        else if (hasLeft || (isLower && ((hasPassed && point.Y.IsEmpty && ++polishing < SlowPolishing) || isMarked)))
            idlePolishing = 0;
        else if (hasPassed && (idleSteps > 0 || least.Excess <= T.One))
            idlePolishing++;
        if (++period.Steps == Period)
        {
            // An extrapolation along a valley may have just climbed its side, so the lowest point counts.
            T lowest = Min(f, least.Objective), fall = period.Objective - lowest;
            bool isSteady = fall > Max(MarkedFall * accuracy.ObjectiveSize * scaling.Objective, SteadyShare * period.Gain)
                || (lowest > T.Zero && fall > lowest);
            period = (0, lowest, fall, accuracy.IsFeasible && isSteady);
        }

        bool isInNoise = noisySteps >= 3 && idleSteps >= 2;
        state = new(
            accuracy, hasPassed, isInNoise, idleSteps >= Patience || steps.Failed >= MostFailedSteps || steps.Tiny >= MostTinySteps);
    }
}
