using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Monitoring;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Termination;

/// <summary>Reads the verdicts of a run in turn, and says when it has reached its goal or gets nowhere.</summary>
internal sealed class ProgressWatch<T>(CurrentPoint<T> point, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The bad steps in a row, and the size of y, at which the stiff penalty is given up.
    private const int MostFailedSteps = 3;
    private const int MostShortSteps = 5;
    private const int MostTinySteps = 10;
    private const double RunawayMultiplier = 1e12;

    // Steps without a better error, violation or objective, before the run counts as idle; fewer once the stopping test is met.
    private const int Patience = 60;
    private const int PolishingPatience = 30;
    private const double Improvement = 0.9;

    // The objective counts as progress only this near the constraints.
    private const double NearlyFeasible = 1e-2;

    // Where rounding keeps the residuals this far above the tolerance, a pass would be mere luck: stop soon.
    private const double HopelessNoise = 50;
    private const int NoisyPatience = 8;

    // A run is steady if it gains nearly as much in each period as in the last.
    private const int Period = 125;
    private const double SteadyShare = 0.95;

    // A relative change in f below this may be rounding. The second term rules in single precision.
    private static readonly T Noticeable = Max(Precision<T>.EpsilonTo(0.6), 1e4 * Precision<T>.Epsilon);

    // A stalled run has run away if both f and x have grown by this factor.
    private static readonly T Far = Precision<T>.EpsilonTo(-0.75);

    private Strategy strategy = Strategy.Usual;
    private (int Iteration, T Objective, T X) first;
    private (T Error, T Violation, T Objective, T Excess) least;
    private (int Steps, T Objective, T Gain, bool IsSteady) period;
    private (int Steps, T Level, T Objective) noise;
    private int idleSteps, idlePolishing;
    private Standing<T> standing;

    public ref readonly Standing<T> Standing => ref standing;

    public void BeginRun(Strategy path) => (strategy, first) = (path, (supervisor.Iterations, AtLeast(1, T.Abs(point.F)), AtLeast(1, MaxNorm(point.X))));

    public void BeginPhase()
    {
        least = (T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity);
        (period, noise, idleSteps, idlePolishing, standing) = ((0, point.F, T.PositiveInfinity, false), (0, T.Zero, T.NaN), 0, 0, default);
    }

    public Halt? Review(in Verdict<T> verdict, in StepRecord<T> steps, in Subproblem<T> subproblem)
    {
        Record(verdict, steps);
        if (verdict.IsUnbounded)
            return verdict.IsFeasible ? Halt.Unbounded : Halt.Diverged;

        // A small gradient at a point from which no step was tried may only mean that the variables are large.
        bool isUntried = steps is { Taken: 0, Failed: 0 } && !strategy.IsWarm && verdict.Error > T.Zero;
        if ((verdict.Passes && verdict.Excess <= T.One && !verdict.IsDrifting && !isUntried) || idlePolishing > PolishingPatience)
            return Halt.Converged;
        if (supervisor.Iterations - first.Iteration >= strategy.Iterations && !(period.IsSteady && strategy.GoesOnWhileSteady && supervisor.Settings.Uses(Heuristic.SteadyRun)))
            return Halt.Unfinished;
        if (subproblem.IsSoft)
            return null;

        bool isBlocked = standing.IsStuck || steps.Failed > 0 || (steps.Short >= MostShortSteps && supervisor.Settings.Uses(Heuristic.ShortSteps))
            || (point.Residuals.LargestMultiplier > RunawayMultiplier && supervisor.Settings.Uses(Heuristic.RunawayMultipliers));
        if (standing.SeeksFeasibility && isBlocked)
            return Halt.Blocked;
        return !standing.IsStuck ? null : HasRunAway(verdict) ? Halt.Unbounded : Halt.Stalled;
    }

    /// <summary>Whether a run that can go no further has fallen so far, and gone so far, that rounding is what stops it.</summary>
    private bool HasRunAway(in Verdict<T> verdict) => verdict.IsFeasible && verdict.Dual > 0.1 && point.F < -Far * first.Objective && MaxNorm(point.X) > Far * first.X;

    private void Record(in Verdict<T> verdict, in StepRecord<T> steps)
    {
        (Residuals<T> residuals, T f, T hopeless) = (point.Residuals, point.F, HopelessNoise * supervisor.Control.DualTolerance);
        int noisySteps = (verdict.IsFeasible || verdict.Primal <= hopeless) && T.Abs(f - noise.Objective) <= Noticeable * T.Abs(f) ? noise.Steps + 1 : 0;
        noise = (noisySteps, noisySteps <= 1 ? verdict.Error : noise.Level + ((verdict.Error - noise.Level) / 3), f);

        idleSteps++;
        if (residuals.Error < Improvement * least.Error)
            (least.Error, idleSteps) = (residuals.Error, 0);
        if (!verdict.IsFeasible && residuals.Violation < Improvement * least.Violation)
            (least.Violation, idleSteps) = (residuals.Violation, 0);
        if (f + (Noticeable * T.Abs(f)) < least.Objective && (verdict.IsFeasible || residuals.Primal < NearlyFeasible))
            (least.Objective, idleSteps) = (f, 0);

        bool hasPassed = standing.HasPassed || verdict.Passes;
        if (verdict.Passes && verdict.Excess < Improvement * least.Excess)
            (least.Excess, idlePolishing) = (verdict.Excess, 0);
        else if (hasPassed && idleSteps > 0)
            idlePolishing++;

        if (++period.Steps == Period)
            period = (0, f, period.Objective - f, verdict.IsFeasible && period.Objective - f > AtLeast(0, SteadyShare * period.Gain));

        bool isInNoise = noise.Steps >= 3 && idleSteps >= 2;
        bool isIdle = idleSteps >= (noise.Steps >= NoisyPatience && noise.Level > hopeless && supervisor.Settings.Uses(Heuristic.NoisyPatience) ? NoisyPatience : Patience);
        standing = new(verdict, standing.Verdict.Excess, hasPassed, isInNoise, isIdle || steps.Failed >= MostFailedSteps || (steps.Tiny >= MostTinySteps && !isInNoise));
    }
}
