using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Keeps the point that the solve would return now.</summary>
internal sealed class BestPoint<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Objectives closer than this, relatively, are told apart by their residuals instead.
    private static readonly T Tie = Precision<T>.EpsilonTo(0.4);

    private static readonly T NearlyPasses = Precision<T>.EpsilonTo(0.2);

    private UserPoint<T> best = new(n, m);
    private UserPoint<T> scratch = new(n, m);
    private T markedViolation;
    private bool hasPoint;
    private bool isSettled;
    private bool isHeld;

    /// <summary>The best point, or null if none has been evaluated.</summary>
    public UserPoint<T>? Point => hasPoint ? best : null;

    /// <summary>Where to measure the next candidate.</summary>
    public UserPoint<T> Candidate => scratch;

    /// <summary>Counts the times that a feasible point, or a much less infeasible one, took the lead.</summary>
    public int Improvements { get; private set; }

    public void Reset() => hasPoint = isSettled = isHeld = false;

    /// <summary>Marks the best point as the end of a run: only a clearly lower objective replaces it.</summary>
    public void Settle() => isSettled = true;

    /// <summary>Keeps <see cref="Candidate"/> if it is better.</summary>
    public void Offer()
    {
        if (!hasPoint || (isHeld ? scratch.Passes : IsBetter(scratch)))
            Take();
    }

    /// <summary>Keeps <see cref="Candidate"/>, as evidence that the problem is unbounded, until a point passes the stopping test.</summary>
    public void Hold()
    {
        Take();
        isHeld = true;
    }

    private void Take()
    {
        if (!hasPoint || scratch.IsFeasible || scratch.SquaredViolation < 0.5 * markedViolation)
            (Improvements, markedViolation) = (Improvements + 1, scratch.SquaredViolation);
        (best, scratch) = (scratch, best);
        (hasPoint, isSettled, isHeld) = (true, false, false);
    }

    private bool IsBetter(UserPoint<T> point)
    {
        if (!T.IsFinite(point.Error + point.Objective))
            return false;
        if (!point.IsUsable || !best.IsUsable)
            return point.IsUsable || (!best.IsUsable && point.SquaredViolation <= best.SquaredViolation);

        T gain = best.Objective - point.Objective, tie = Tie * Max(T.Abs(best.Objective), best.ObjectiveUnit);
        if (best.Passes)
            return point.Passes && (isSettled ? gain > tie : point.Excess < best.Excess);

        // A worse point that passes may be a plateau. It is no answer if only rounding keeps the better one from
        // passing, or if there are no constraints, since then only a leap or a restart can have climbed to it.
        bool isWorse = gain < -NearlyPasses * Max(T.Abs(best.Objective), best.ObjectiveUnit);
        if (point.Passes)
            return !isWorse || (m > 0 && best.Error > NearlyPasses);
        return gain > tie || (gain >= -tie && point.Error < best.Error);
    }
}
