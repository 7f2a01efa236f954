namespace Expo.Search;

/// <summary>Says which run follows a failure, if any, and which ending of those so far is the solve's.</summary>
internal sealed class Restarts<T>(ConvexityProbe<T> probe, BestPoint<T> best, Budget budget, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Runs whose objectives or violations differ by less than this share have ended in the same place.
    private const double SamePlace = 1e-4;

    // So many restarts keep the user's start, and differ from the first run only in their paths.
    private const int OtherPaths = 2;

    // Another start may lie on a side of a kink from which the steps never meet it, but most meet it again.
    private const int KinkTries = 3;

    private static readonly (string Name, double Displacement, bool IsNearBest)[] RandomStarts =
    [
        ("a distant point", 3, false),
        ("near the best point", 0.5, true),
        ("a far point", 30, false),
        ("some way off the best point", 2, true),
        ("near the start", 0.5, false),
    ];

    private readonly List<T> places = [];
    private T[] origin = [];
    private Stage stage;
    private bool hasImproved;
    private int number, confirmations, improvements, patience, repeats, lastIteration;
    private StopReason? stop;

    private enum Stage { Warm, Cold, Resumed, Restarts, Last }

    /// <summary>The most telling ending so far: as a rule, that of the run that found the best point.</summary>
    public StopReason Stop => stop ?? StopReason.NoEvaluation;

    public Start<T> Cold => new(RunKind.Cold, origin, budget.RunIterations, "the start, cold");

    // Random starts cover less of a larger space, so fewer are tried there.
    private int RandomTries => (int)(budget.Restarts / Math.Sqrt(origin.Length));

    /// <summary>A conflict that is near a solution may be a stall too.</summary>
    private bool MayResume => Stop == StopReason.Infeasible
        ? best.Accuracy.Primal <= Judge<T>.Near(supervisor.Control.PrimalTolerance)
        : Stop is not (StopReason.NoEvaluation or StopReason.Diverged);

    public void Reset(T[] start, bool isWarm) => (origin, stop, number, confirmations, stage) = (start, null, 0, 0, isWarm ? Stage.Warm : Stage.Cold);

    /// <summary>Takes in the ending of every run.</summary>
    public void Note(in Ending<T> ending)
    {
        (hasImproved, improvements) = (best.Improvements > improvements, best.Improvements);

        // Beside a point near a solution, a minimum of the violation tells only if it is as low, and the constraints are convex.
        bool isDoubtful = ending is { Stop: StopReason.Infeasible, IsProved: false } && best.Accuracy is { IsUsable: true, IsFeasible: false }
            && !(ending.Last.Primal <= Judge<T>.Near(supervisor.Control.PrimalTolerance) && probe.LooksGlobal());
        StopReason latest = isDoubtful ? StopReason.Stalled : ending.Stop;
        bool prevails = latest switch
        {
            StopReason.Unbounded or StopReason.RoundingLimited => true,
            StopReason.Diverged => best.Accuracy.IsUnbounded,
            StopReason.Infeasible => best.Accuracy is { IsUnbounded: false, IsFeasible: false },
            StopReason.NoEvaluation => false,
            _ => hasImproved && Stop != StopReason.RoundingLimited,
        };
        stop = stop is null || prevails ? latest : stop;
    }

    public Start<T>? Next(in Ending<T> ending)
    {
        if (Stop == StopReason.Unbounded || best.Point is not { } kept || stage == Stage.Last || !(best.Accuracy.Passes || budget.RetriesFailures)
            || (best.Accuracy.Passes && ++confirmations > Math.Min(Math.Min(best.RunsToConfirm, budget.Confirmations), RandomTries)))
        {
            return null;
        }

        if (stage == Stage.Warm)
            return Enter(Stage.Cold, Cold);

        // A second resumption takes another path, and each later one needs a gain from the last.
        Start<T> resumed = new(RunKind.Resumed, kept.X, budget.RestartIterations, "the best point") { Number = number };
        if (stage <= Stage.Resumed && number < budget.Resumptions && (number < 2 || hasImproved)
            && !best.Accuracy.Passes && MayResume && Uses(Heuristic.Resumption))
        {
            number++;
            return Enter(Stage.Resumed, resumed);
        }

        // Large multipliers may have caused the rounding, which the resumed run mends. Other starts mend none.
        if (Stop == StopReason.RoundingLimited)
            return null;

        if (stage == Stage.Restarts)
            (number, repeats) = (number + 1, Stop is not (StopReason.Diverged or StopReason.Kink) && IsNewPlace(ending.Last) ? 0 : repeats + 1);
        else
            BeginRestarts(ending.Last);

        int most = Math.Min(Stop == StopReason.Infeasible && probe.IsLinear ? 1 : Uses(Heuristic.RandomStarts) ? int.MaxValue : OtherPaths, budget.Restarts);
        if (number >= most || repeats >= patience || supervisor.Iterations >= lastIteration)
            return Stop == StopReason.Unfinished && !best.Accuracy.Passes ? Enter(Stage.Last, resumed with { Iterations = int.MaxValue }) : null;

        var (name, displacement, isNearBest) = number < OtherPaths ? ("the start", 0, false) : RandomStarts[(number - OtherPaths) % RandomStarts.Length];
        return new(RunKind.Restart, isNearBest ? kept.X : origin, budget.RestartIterations, name) { Number = number, Displacement = displacement };
    }

    private bool Uses(Heuristic heuristic) => supervisor.Settings.Uses(heuristic);

    private Start<T> Enter(Stage next, in Start<T> start)
    {
        stage = next;
        return start;
    }

    private void BeginRestarts(in Accuracy<T> last)
    {
        bool looksGlobal = Stop == StopReason.Infeasible && Uses(Heuristic.ConvexityProbe) && probe.LooksGlobal();
        patience = looksGlobal ? 1 : Stop == StopReason.Diverged ? OtherPaths : OtherPaths + (Stop == StopReason.Kink ? KinkTries : RandomTries);
        (stage, repeats, lastIteration) = (Stage.Restarts, 0, supervisor.Iterations + budget.AllRestartIterations);
        number = Uses(Heuristic.OtherPaths) ? 0 : OtherPaths;
        places.Clear();
        IsNewPlace(last);
    }

    /// <summary>Whether a run ended at a violation, or a feasible objective, that no earlier one did.</summary>
    private bool IsNewPlace(in Accuracy<T> last)
    {
        T place = last.IsFeasible ? last.Objective : last.SquaredViolation;
        foreach (T known in places)
        {
            if (T.Abs(place - known) <= SamePlace * Max(T.Abs(place), T.Abs(known)))
                return false;
        }

        places.Add(place);
        return true;
    }
}
