using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Recovery;
using Expo.Method.Start;
using Expo.Method.Termination;
using Expo.Monitoring;

namespace Expo.Method.Restarts;

/// <summary>The last remedy: ends the run, and starts the next that <see cref="RunOrder{T}"/> asks for.</summary>
internal sealed class Restart<T>(CurrentPoint<T> point, ScaledProblem<T> problem, StartingPoint<T> start, Schedule<T> schedule, ModeChange<T> modeChange, BestPoint<T> best, RunOrder<T> order, Settings<T> settings) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Conflict<T> conflict = new(point);
    private Diagnosis<T>? diagnosis;
    private EvaluationFault fault;

    public Strategy Strategy { get; private set; } = Strategy.Usual;

    public string Action => $"starting again, by {Strategy.Name}";

    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps)
    {
        if (halt == Halt.Slow)
            return Relief.None;
        if (best.ShowsEndlessFall)
            halt = Halt.Unbounded;
        if (halt == Halt.Unstarted)
            conflict.Clear();
        if (halt == Halt.Infeasible && (conflict.Constraints.Count == 0 || (best.IsFromThisRun && Strategy.Units == Units.Balanced)))
            conflict.Note();

        fault = problem.Fault;
        for (; order.Next(halt, standing.Verdict, problem.User.Reached is not null) is { } next; (halt, fault) = (Halt.NoEvaluation, start.Fault))
        {
            if (TryBegin(next, next.FromBest ? best.Point.X : next.Continues ? problem.User.Reached! : problem.User.Start))
                return Relief.NewRun;
        }

        return Relief.None;
    }

    public Inform<T> Explain() => (diagnosis ??= new(problem.User, best, conflict)).Explain(order.Ending, fault);

    /// <summary>Starts a run from a point in the user's units. False if it cannot be evaluated there.</summary>
    public bool TryBegin(Strategy strategy, T[] origin)
    {
        if (strategy is { IsWarm: true, FromBest: true })
            problem.User.LoadMultipliers(best.Point.Y, best.Point.Z);
        if (start.Place(Strategy = strategy, origin, order.Seed) is not { } tau)
            return false;

        schedule.BeginRun(strategy, tau);
        T penalty = settings.Control.InitialPenalty;
        Mode mode = strategy.FirstMode != Mode.Adaptive ? strategy.FirstMode
            : penalty > T.Zero ? Mode.Soft
            : point.Bounds.IsOverdetermined && !strategy.IsWarm && settings.Uses(Heuristic.LeastSquaresFirst) ? Mode.Feasibility
            : Mode.Adaptive;
        if (problem.M > 0 && (mode == Mode.Soft || (mode == Mode.Feasibility && point.Residuals.Violation > T.Zero)))
            modeChange.Soften(mode, penalty);
        return true;
    }
}
