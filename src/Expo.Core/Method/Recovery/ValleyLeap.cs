using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Termination;
using Expo.Monitoring;

namespace Expo.Method.Recovery;

/// <summary>
/// In a long curved valley each Newton step is short, but the steps keep their heading. After each period this
/// leaps on along it, and lets Newton find the floor again. A leap that ends higher is taken back.
/// </summary>
internal sealed class ValleyLeap<T>(MovablePoint<T> point, ScaledProblem<T> problem, Schedule<T> schedule, Settings<T> settings) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Most runs end sooner, and are better left alone.
    private const int PeriodsBeforeLeaping = 4;

    // A leap is this many times the way made in the last period, which includes the last leap.
    private const double Stride = 2;

    private Draft<T>? anchor;
    private T[] heading = [];
    private T anchorHeight;
    private int periods, softenings;
    private bool hasLeapt;

    public string Action => hasLeapt ? "leaping along the valley" : "taking the last leap back";

    private bool IsLeastSquares => schedule.Subproblem.Mode == Mode.Feasibility;

    private T Height => IsLeastSquares ? point.Residuals.Violation : point.F;

    public void BeginRun() => (periods, softenings, hasLeapt) = (0, schedule.Softenings, false);

    /// <summary>It needs one function to be minimised: f without constraints, or the violation.</summary>
    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps)
    {
        if (halt is not (Halt.Slow or Halt.Stalled) || standing.HasPassed || (problem.M > 0 && !IsLeastSquares) || !settings.Uses(Heuristic.ValleyLeap))
            return Relief.None;
        if (softenings != schedule.Softenings)
            BeginRun();
        if (hasLeapt && !(Height < anchorHeight))
        {
            hasLeapt = false;
            point.Trial.CopyFrom(anchor!);
            point.TryMove();
            return halt == Halt.Stalled ? Relief.NewPhase : Relief.Moved;
        }

        if (halt == Halt.Stalled || standing.IsInNoise || ++periods < PeriodsBeforeLeaping)
            return Relief.None;

        anchor ??= new(point.Bounds);
        Scalar.Sized(ref heading, point.V.Length);
        for (int j = 0; j < heading.Length; j++)
            heading[j] = point.V[j] - anchor.V[j];
        anchor.CopyFrom(point);
        anchorHeight = Height;
        hasLeapt = periods > PeriodsBeforeLeaping && TryLeap();
        return hasLeapt ? Relief.Moved : Relief.None;
    }

    private bool TryLeap()
    {
        if (!(0.9 * point.Room(heading) > Stride))
            return false;

        point.Edit().Move(point, heading, Scalar.Of<T>(Stride));
        if (!point.Trial.TryEvaluateFunctions(problem))
            return false;

        schedule.Subproblem.Penalty.SetMultipliers(point.Trial);
        return Scalar.IndexOfNotFinite<T>(point.Trial.Y) < 0 && point.TryMove();
    }
}
