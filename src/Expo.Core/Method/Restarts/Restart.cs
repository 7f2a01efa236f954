using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Recovery;
using Expo.Method.Start;
using Expo.Method.Termination;
using Expo.Monitoring;
using static Expo.Scalar;

namespace Expo.Method.Restarts;

/// <summary>The last remedy: ends the run, and starts the next that <see cref="RunOrder{T}"/> asks for.</summary>
internal sealed class Restart<T>(CurrentPoint<T> point, ScaledProblem<T> problem, StartingPoint<T> start, Schedule<T> schedule, ModeChange<T> modeChange, BestPoint<T> best, RunOrder<T> order, Settings<T> settings) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A constraint is in a conflict if its multiplier is at least this share of the largest.
    private const double ConflictShare = 1e-4;

    private readonly List<int> conflict = [];
    private readonly Diagnosis<T> diagnosis = new(problem.User, best);
    private EvaluationFault fault;

    public Strategy Strategy { get; private set; } = Strategy.Usual;

    public string Action => $"starting again, by {Strategy.Name}";

    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps)
    {
        if (halt == Halt.Slow)
            return Relief.None;
        if (halt == Halt.Unstarted)
            conflict.Clear();
        if (halt == Halt.Infeasible && !Strategy.FromBest && Strategy.Displacement == 0 && conflict.Count == 0)
            NoteConflict();

        fault = problem.Fault;
        for (; order.Next(halt, standing.Verdict) is { } next; (halt, fault) = (Halt.NoEvaluation, start.Fault))
        {
            if (TryBegin(Strategy = next))
                return Relief.NewRun;
        }

        return Relief.None;
    }

    public Inform<T> Explain() => diagnosis.Explain(order.Ending, fault, conflict);

    private bool TryBegin(Strategy strategy)
    {
        if (start.Place(strategy, strategy.FromBest ? best.Point.X : problem.User.Start, order.Seed) is not { } tau)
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

    /// <summary>In the user's units, a constraint with a large scale would win so completely that it would not seem to be part of the conflict.</summary>
    private void NoteConflict()
    {
        T least = ConflictShare * MaxNorm(point.Y);
        for (int i = 0; i < problem.M; i++)
        {
            if (T.Abs(point.Y[i]) >= least)
                conflict.Add(i);
        }
    }
}
