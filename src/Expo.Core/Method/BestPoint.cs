using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Keeps the point that the solve would return now.</summary>
internal sealed class BestPoint<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Objectives closer than this, relatively, are told apart by their residuals instead.
    private static readonly T Tie = Precision<T>.EpsilonTo(0.4);

    private UserPoint<T> best = new(n, m);
    private UserPoint<T> scratch = new(n, m);
    private bool hasPoint;
    private bool isSettled;

    /// <summary>The best point, or null if none has been evaluated.</summary>
    public UserPoint<T>? Point => hasPoint ? best : null;

    /// <summary>Where to measure the next candidate.</summary>
    public UserPoint<T> Candidate => scratch;

    public void Reset() => hasPoint = isSettled = false;

    /// <summary>Marks the best point as the end of a run: only a clearly lower objective replaces it.</summary>
    public void Settle() => isSettled = true;

    /// <summary>Keeps <see cref="Candidate"/> if it is better, or if told to.</summary>
    public void Offer(bool force = false)
    {
        if (hasPoint && !force && !IsBetter(scratch))
            return;

        (best, scratch) = (scratch, best);
        (hasPoint, isSettled) = (true, false);
    }

    private bool IsBetter(UserPoint<T> point)
    {
        if (!T.IsFinite(point.Error + point.Objective))
            return false;
        if (!point.IsFeasible || !best.IsFeasible)
            return point.IsFeasible || (!best.IsFeasible && point.SquaredViolation <= best.SquaredViolation);

        T gain = best.Objective - point.Objective, tie = Tie * Max(T.Abs(best.Objective), best.ObjectiveUnit);
        if (best.Passes)
            return point.Passes && (isSettled ? gain > tie : point.Excess < best.Excess);
        return point.Passes || gain > tie || (gain >= -tie && point.Error < best.Error);
    }
}
