namespace Expo.Local;

/// <summary>Keeps the best of the points that it is offered: those of one run, or the best of each run.</summary>
internal sealed class BestPoint<T>(bool hasConstraints)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Objectives closer than this, relatively, are told apart by their residuals instead.</summary>
    public static readonly T Tie = Precision<T>.EpsilonTo(0.4);

    private Accuracy<T> best;
    private T markedViolation;

    public bool HasConstraints => hasConstraints;

    /// <summary>The very point that was offered; null before the first.</summary>
    public UserPoint<T>? Point { get; private set; }

    public ref readonly Accuracy<T> Accuracy => ref best;

    /// <summary>Counts the times that a feasible point, or a much less infeasible one, took the lead.</summary>
    public int Improvements { get; private set; }

    /// <summary>Whether the steps that found the point still go on. Once they have ended, only a lower objective replaces it.</summary>
    public bool IsCurrent { get; set; }

    /// <summary>How many more runs are worth making because the point, though it passes, may be on a plateau.</summary>
    public int RunsToConfirm { get; set; }

    /// <summary>Whether it, or one with much the same objective, has passed without an allowance for rounding.</summary>
    public bool HasPassedStrictly { get; private set; }

    /// <summary>Whether it is kept as the evidence of a decrease without end.</summary>
    public bool ShowsUnboundedDecrease { get; private set; }

    public void Reset()
    {
        Point?.Holders -= 1;
        (Point, IsCurrent, HasPassedStrictly, ShowsUnboundedDecrease, RunsToConfirm, best) = (null, false, false, false, 0, default);
    }

    public void Refuse(Flaw flaw) => best = best with { Passes = false, Flaw = flaw };

    /// <summary>Keeps the lower of this point and the best as the evidence of a decrease without end, even if the best has passed.</summary>
    public void NoteUnbounded(in Accuracy<T> accuracy, UserPoint<T> point)
    {
        if (accuracy.IsFeasible && accuracy.Objective < best.Objective)
            Offer(accuracy with { IsUnbounded = true }, point);
        (best, ShowsUnboundedDecrease) = (best with { IsUnbounded = true, Passes = false }, true);
    }

    /// <summary>Offers the best point of a run that has ended.</summary>
    public void Merge(BestPoint<T> run)
    {
        IsCurrent = false;

        // A fall that has not come below a known minimiser, or down to any other feasible point, shows nothing.
        if (run.Point is null
            || (run.best.IsUnbounded && (best.Passes ? !run.best.IsClearlyBelow(best) : best.IsFeasible && best.IsClearlyBelow(run.best))))
            return;

        Offer(run.ShowsUnboundedDecrease ? run.best with { IsUnbounded = false } : run.best, run.Point);
        if (run.ShowsUnboundedDecrease)
            NoteUnbounded(run.best, run.Point);
        if (IsCurrent)
            (IsCurrent, HasPassedStrictly) = (run.IsCurrent, HasPassedStrictly || run.HasPassedStrictly);
    }

    /// <summary>Keeps a point if it is better. Evidence that the problem is unbounded is kept until a point refutes it.</summary>
    public void Offer(in Accuracy<T> accuracy, UserPoint<T> point)
    {
        if (Point is not null && !accuracy.IsUnbounded && !(best.IsUnbounded ? Refutes(accuracy) : IsBetter(accuracy)))
            return;

        if (Point is null || accuracy.IsFeasible || accuracy.SquaredViolation < 0.5 * markedViolation)
            (Improvements, markedViolation) = (Improvements + 1, accuracy.SquaredViolation);
        Point?.Holders -= 1;
        (Point = point).Holders++;
        HasPassedStrictly = accuracy is { Passes: true, IsToRounding: false } || (HasPassedStrictly && !accuracy.IsClearlyBelow(best));
        (best, IsCurrent, ShowsUnboundedDecrease, RunsToConfirm) = (accuracy, true, false, 0);
    }

    /// <summary>A decrease has an end if it has faded at a point that is no higher.</summary>
    private bool Refutes(in Accuracy<T> point) =>
        !ShowsUnboundedDecrease ? point.Passes
        : point.IsFeasible && !best.IsClearlyBelow(point) && ((point.Passes && point.Excess <= T.One) || point.Decrease < Judge<T>.ClearShare * best.Decrease);

    private bool IsMoreAccurate(in Accuracy<T> point) =>
        point.Excess <= T.One || (best.IsUnresolved && point.IsUnresolved ? point.Decrease < best.Decrease : point.Excess < best.Excess);

    private bool IsBetter(in Accuracy<T> point)
    {
        if (!T.IsFinite(point.Error + point.Objective))
            return false;
        if (!point.IsUsable || !best.IsUsable)
            return point.IsUsable || (!best.IsUsable && point.SquaredViolation <= best.SquaredViolation);

        // Without constraints nothing but x makes f lower, however tiny it is beside its unit.
        T gain = best.Objective - point.Objective, size = Min(best.ObjectiveSize, point.ObjectiveSize);
        T tie = (Tie * (hasConstraints ? size : Min(size, T.Abs(best.Objective)))) + best.Resolution;
        if (best.Passes && point.Passes)
        {
            return gain > tie + (10 * point.ViolationEffect) || (IsCurrent ? IsMoreAccurate(point)
                : (best.IsUnresolved || best.HasTinyObjective) && (point.IsUnresolved ? gain > Tie * T.Abs(best.Objective) : !best.IsClearlyBelow(point)));
        }

        // A pass from which the same run, or one that was to confirm it, gets clearly lower was on a plateau.
        if (best.Passes)
            return point.IsFeasible && point.IsClearlyBelow(best) && (RunsToConfirm > 0 || point.SquaredViolation <= best.SquaredViolation);

        // So may a higher point be that passes. It is no answer if the lower one is near a solution too, or if there are
        // no constraints, since then only an extrapolation or a restart can have climbed to it.
        if (point.Passes)
            return !best.IsClearlyBelow(point) || (hasConstraints && !best.IsNearSolution);
        return gain > tie || (gain >= -tie && (point.Error < best.Error || (point.Error == best.Error && gain > T.Zero)));
    }
}
