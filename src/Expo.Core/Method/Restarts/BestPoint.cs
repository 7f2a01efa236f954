using Expo.Method.Termination;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Restarts;

/// <summary>Keeps the point that the solve would return now.</summary>
internal sealed class BestPoint<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Objectives closer than this, relatively, are told apart by their residuals instead.
    private static readonly T Tie = Precision<T>.EpsilonTo(0.4);

    private static readonly T NearlyPasses = Precision<T>.EpsilonTo(0.2);

    private Verdict<T> best;
    private T markedViolation;
    private bool isSettled;

    /// <summary>Whether any point has been offered.</summary>
    public bool Exists { get; private set; }

    public UserPoint<T> Point { get; } = new(n, m);

    public ref readonly Verdict<T> Verdict => ref best;

    /// <summary>Counts the times that a feasible point, or a much less infeasible one, took the lead.</summary>
    public int Improvements { get; private set; }

    public void Reset() => (Exists, isSettled, best) = (false, false, default);

    /// <summary>Marks the best point as the end of a run: only a clearly lower objective replaces it.</summary>
    public void Settle() => isSettled = true;

    /// <summary>Keeps a point if it is better. Evidence that the problem is unbounded is kept until a point passes the stopping test.</summary>
    public void Offer(in Verdict<T> verdict, UserPoint<T> point)
    {
        if (Exists && !verdict.IsUnbounded && !(best.IsUnbounded ? verdict.Passes : IsBetter(verdict)))
            return;
        if (!Exists || verdict.IsFeasible || verdict.SquaredViolation < 0.5 * markedViolation)
            (Improvements, markedViolation) = (Improvements + 1, verdict.SquaredViolation);
        point.CopyTo(Point.X, Point.Y, Point.Z, Point.C, Point.Gl);
        (best, Exists, isSettled) = (verdict, true, false);
    }

    private bool IsBetter(in Verdict<T> point)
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
