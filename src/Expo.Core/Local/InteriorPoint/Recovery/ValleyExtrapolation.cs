namespace Expo.Local.InteriorPoint.Recovery;

/// <summary>
/// In a long curved valley each Newton step is short, but the steps keep their heading. After each period this
/// extrapolates along it, and lets Newton find the floor again. An extrapolation that ends higher is taken back.
/// </summary>
internal sealed class ValleyExtrapolation<T>(MovablePoint<T> point, ScaledProblem<T> problem, Schedule<T> schedule, Settings<T> settings) : IRecovery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Most runs end sooner, and are better left alone.
    private const int PeriodsBefore = 4;

    // An extrapolation is this many times the way made in the last period, which includes the last one.
    private const double Stride = 2;

    private TrialPoint<T>? anchor;
    private T[] heading = [];
    private T anchorHeight;
    private int periods, softenings;
    private bool hasExtrapolated;

    public string Action => hasExtrapolated ? "extrapolating along the valley" : "taking the extrapolation back";

    private bool IsLeastSquares => schedule.Subproblem.Mode == Mode.Feasibility;

    private T Height => IsLeastSquares ? point.Residuals.Violation : point.F;

    public void BeginRun() => (periods, softenings, hasExtrapolated) = (0, schedule.Softenings, false);

    /// <summary>It needs one function to be minimised: f without constraints, or the violation.</summary>
    public Change Try(StopReason stop, in RunState<T> state, in StepRecord<T> steps)
    {
        if (stop is not (StopReason.Slow or StopReason.Stalled) || state.HasPassed
            || (problem.M > 0 && !IsLeastSquares) || !settings.Uses(Heuristic.ValleyExtrapolation))
            return Change.None;
        if (softenings != schedule.Softenings)
            BeginRun();
        if (hasExtrapolated && !(Height < anchorHeight))
        {
            hasExtrapolated = false;
            point.Trial.CopyFrom(anchor!);
            point.TryMove();
            return stop == StopReason.Stalled ? Change.NewPhase : Change.Moved;
        }

        if (stop == StopReason.Stalled || state.IsInNoise || ++periods < PeriodsBefore)
            return Change.None;

        anchor ??= new(point.Bounds);
        Sized(ref heading, point.V.Length);
        for (int j = 0; j < heading.Length; j++)
            heading[j] = point.V[j] - anchor.V[j];
        anchor.CopyFrom(point);
        anchorHeight = Height;
        hasExtrapolated = periods > PeriodsBefore && TryExtrapolate();
        return hasExtrapolated ? Change.Moved : Change.None;
    }

    private bool TryExtrapolate()
    {
        if (!(0.9 * point.Room(heading) > Stride))
            return false;

        point.Edit().Move(point, heading, Of<T>(Stride));
        if (!point.Trial.TryEvaluateFunctions(problem))
            return false;

        schedule.Subproblem.Penalty.SetMultipliers(point.Trial);
        return IndexOfNotFinite<T>(point.Trial.Y) < 0 && point.TryMove();
    }
}
