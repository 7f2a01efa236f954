using System.Runtime.InteropServices;
using Expo.Method.Termination;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Restarts;

/// <summary>Keeps the point that the solve would return now.</summary>
internal sealed class BestPoint<T>(bool hasConstraints)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Objectives closer than this, relatively, are told apart by their residuals instead.
    private static readonly T Tie = Precision<T>.EpsilonTo(0.4);
    private static readonly T NearlyPasses = Precision<T>.EpsilonTo(0.2);

    private Verdict<T> best;
    private T markedViolation;

    /// <summary>Whether any point has been offered.</summary>
    public bool Exists { get; private set; }

    /// <summary>The very point that was offered, which stays kept until another takes its place.</summary>
    public UserPoint<T> Point { get; private set; } = new(0, 0);

    public ref readonly Verdict<T> Verdict => ref best;

    /// <summary>Counts the times that a feasible point, or a much less infeasible one, took the lead.</summary>
    public int Improvements { get; private set; }

    /// <summary>Whether the steps that found the point still go on. Once they have ended, only a clearly lower objective replaces it.</summary>
    public bool IsFromThisRun { get; private set; }

    /// <summary>Whether it does not pass, but is so near a solution under constraints that its multipliers are worth keeping.</summary>
    public bool IsNearSolution => hasConstraints && best is { Passes: false, IsUsable: true } && best.Error <= NearlyPasses;

    /// <summary>The variables that the problem does not determine there, in any order and perhaps twice.</summary>
    public List<int> Undetermined { get; } = [];

    /// <summary>How many more runs are worth making because the point, though it passes, may be a trap.</summary>
    public int Doubts { get; set; }

    /// <summary>Why the point is no answer although it may meet the test; null as a rule.</summary>
    public Refusal<T>? Refusal { get; private set; }

    /// <summary>Whether it, or one with much the same objective, has passed without an allowance for rounding.</summary>
    public bool HasPassedStrictly { get; private set; }

    /// <summary>Whether it is kept as the evidence of a fall without end.</summary>
    public bool ShowsEndlessFall { get; private set; }

    public void Reset() => (Exists, IsFromThisRun, HasPassedStrictly, ShowsEndlessFall, Doubts, Refusal, best) = (false, false, false, false, 0, null, default);

    public void Settle() => IsFromThisRun = false;

    /// <summary>The unit of an objective that is not resolved says nothing of what is a clear fall, so its own size counts.</summary>
    public bool IsClearlyAbove(in Verdict<T> point) => best.Objective - point.Objective > NearlyPasses * (best.IsUnresolved ? Min(best.ObjectiveSize, T.Abs(best.Objective)) : best.ObjectiveSize);

    public void Refuse(Refusal<T> refusal) => (best, Refusal) = (best with { Passes = false }, refusal);

    /// <summary>Keeps the lower of this point and the best as the evidence of a fall without end, even if the best has passed.</summary>
    public void NoteUnbounded(in Verdict<T> verdict, UserPoint<T> point)
    {
        if (verdict.IsFeasible && verdict.Objective < best.Objective)
            Offer(verdict with { IsUnbounded = true }, point);
        (best, ShowsEndlessFall) = (best with { IsUnbounded = true, Passes = false }, true);
    }

    /// <summary>The undetermined variables in order, each once.</summary>
    public ReadOnlySpan<int> SortedUndetermined()
    {
        Span<int> all = CollectionsMarshal.AsSpan(Undetermined);
        all.Sort();
        int count = 0;
        foreach (int j in all)
        {
            if (count == 0 || all[count - 1] != j)
                all[count++] = j;
        }

        return all[..count];
    }

    /// <summary>Keeps a point if it is better. Evidence that the problem is unbounded is kept until a point refutes it.</summary>
    public void Offer(in Verdict<T> verdict, UserPoint<T> point)
    {
        if (Exists && !verdict.IsUnbounded && !(best.IsUnbounded ? Refutes(verdict) : IsBetter(verdict)))
            return;

        if (!Exists || verdict.IsFeasible || verdict.SquaredViolation < 0.5 * markedViolation)
            (Improvements, markedViolation) = (Improvements + 1, verdict.SquaredViolation);
        Point.IsKept = false;
        (Point = point).IsKept = true;
        HasPassedStrictly = verdict is { Passes: true, IsToRounding: false } || (HasPassedStrictly && best.Objective - verdict.Objective < NearlyPasses * verdict.ObjectiveSize);
        (best, Exists, IsFromThisRun, ShowsEndlessFall, Doubts, Refusal) = (verdict, true, true, false, 0, null);
        Undetermined.Clear();
    }

    /// <summary>A fall has an end if a point passes that is no higher, and at which the pull has faded.</summary>
    private bool Refutes(in Verdict<T> point) => point.Passes && (!ShowsEndlessFall || (point.Objective <= best.Objective && point.Pull < NearlyPasses * best.Pull));

    private bool IsMoreAccurate(in Verdict<T> point) => point.Excess <= T.One || (best.IsUnresolved && point.IsUnresolved ? point.Pull < best.Pull : point.Excess < best.Excess);

    private bool IsBetter(in Verdict<T> point)
    {
        if (!T.IsFinite(point.Error + point.Objective))
            return false;
        if (!point.IsUsable || !best.IsUsable)
            return point.IsUsable || (!best.IsUsable && point.SquaredViolation <= best.SquaredViolation);

        T gain = best.Objective - point.Objective, size = Min(best.ObjectiveSize, point.ObjectiveSize), rounding = Terms<T>.RoundingShare * T.Abs(best.Objective);

        // Without constraints nothing but x makes f lower, however tiny it is beside its unit.
        T fineSize = !hasConstraints ? Min(size, T.Abs(best.Objective)) : size, tie = (Tie * fineSize) + rounding, clear = (NearlyPasses * size) + rounding;
        if (best.Passes && point.Passes)
            return gain > tie || (IsFromThisRun ? IsMoreAccurate(point) : (best.IsUnresolved || best.IsDwarfed) && (point.IsUnresolved ? gain > (Tie * T.Abs(best.Objective)) : gain > -clear));

        // A pass from which the same run, or one that doubts it, gets clearly lower was a plateau.
        if (best.Passes)
            return point.IsFeasible && gain > (!hasConstraints && best.IsUnresolved ? NearlyPasses * fineSize : clear) + (10 * point.Discount) && (!hasConstraints || Doubts > 0 || point.SquaredViolation <= best.SquaredViolation);

        // So may a worse point be that passes. It is no answer if only rounding keeps the better one from
        // passing, or if there are no constraints, since then only a leap or a restart can have climbed to it.
        // Its violations, though small, may be all that makes that one look better.
        if (point.Passes)
            return gain >= -clear - (10 * best.Discount) || (hasConstraints && best.Error > NearlyPasses);
        return gain > tie || (gain >= -tie && point.Error < best.Error);
    }
}
