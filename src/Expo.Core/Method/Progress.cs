using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Watches whether a run is still getting anywhere.</summary>
internal sealed class Progress<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Steps without a better error, violation or objective, before the run counts as idle.
    private const int Patience = 60;
    private const double Improvement = 0.9;

    // The objective counts as progress only this near the constraints.
    private const double NearlyFeasible = 1e-2;

    // Where rounding keeps the residuals this far above the tolerance, a pass would be mere luck: stop soon.
    private const double HopelessNoise = 50;
    private const int NoisyPatience = 8;

    // A run is steady if it gains nearly as much in each period as in the last.
    private const int Period = 125;
    private const double SteadyShare = 0.95;

    private const double RoundingErrors = 1e4;

    // A relative change in f below this may be rounding. The second term rules in single precision.
    private static readonly T Noticeable = Max(Precision<T>.EpsilonTo(0.6), RoundingErrors * Precision<T>.Epsilon);

    private (T Error, T Violation, T Objective) least;
    private (int Steps, T Objective, T Gain) period;
    private T lastObjective;
    private T noiseLevel;
    private int noisySteps;

    public int IdleSteps { get; private set; }

    /// <summary>Whether the objective falls at an undiminished rate, at feasible points.</summary>
    public bool IsSteady { get; private set; }

    /// <summary>Whether only rounding has moved the objective for some steps, and the error no longer falls.</summary>
    public bool IsInNoise => noisySteps >= 3 && IdleSteps >= 2;

    public bool IsIdle => IdleSteps >= (noisySteps >= NoisyPatience && noiseLevel > HopelessNoise * Tolerance ? NoisyPatience : Patience);

    private T Tolerance => Max(state.Control.AbsoluteDualAccuracy, state.Control.RelativeDualAccuracy);

    public void Reset()
    {
        least = (T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity);
        period = (0, state.Point.F, T.PositiveInfinity);
        (IdleSteps, IsSteady, noisySteps, lastObjective) = (0, false, 0, T.NaN);
    }

    public void Record(UserPoint<T> point)
    {
        Residuals<T> residuals = state.Residuals;
        T f = state.Point.F;
        noisySteps = (point.IsFeasible || point.Primal <= HopelessNoise * Tolerance) && T.Abs(f - lastObjective) <= Noticeable * T.Abs(f) ? noisySteps + 1 : 0;
        noiseLevel = noisySteps <= 1 ? point.Error : noiseLevel + ((point.Error - noiseLevel) / 3);
        lastObjective = f;

        IdleSteps++;
        if (residuals.Error < Improvement * least.Error)
            (least.Error, IdleSteps) = (residuals.Error, 0);
        if (!point.IsFeasible && residuals.Violation < Improvement * least.Violation)
            (least.Violation, IdleSteps) = (residuals.Violation, 0);
        if (f + (Noticeable * T.Abs(f)) < least.Objective && (point.IsFeasible || residuals.Primal < NearlyFeasible))
            (least.Objective, IdleSteps) = (f, 0);

        if (++period.Steps < Period)
            return;

        T gain = period.Objective - f;
        IsSteady = point.IsFeasible && gain > T.Zero && gain > SteadyShare * period.Gain;
        period = (0, f, gain);
    }
}
