using Expo.Method.Termination;
using Expo.Monitoring;
using static Expo.Scalar;

namespace Expo.Method.Restarts;

/// <summary>Says which run comes next, if any, and which ending of those so far is the solve's.</summary>
internal sealed class RunOrder<T>(BestPoint<T> best, ConvexityProbe<T> probe, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The iterations of all restarts, before the best point is taken up again.
    private const int AllRestartIterations = 1200;

    // Restarts go on while they keep ending in new places, and stop once this many in a row have not.
    // Random starts cover less of a larger space, so fewer are tried there.
    private const double RepeatsToStop = 30;
    private const int MostRestarts = 30;
    private const double SamePlace = 1e-4;

    // The most restarts after a point that passes but may be a trap.
    private const int MostDoubts = 5;

    // In tolerances.
    private const double NearlyFeasible = 100;

    private readonly List<T> places = [];
    private Stage stage;
    private bool isRenewing;
    private int doubts, improvements, patience, repeats, lastIteration;

    private enum Stage { Warm, Usual, Resumed, Restarts, Last }

    /// <summary>The most telling ending so far: as a rule, that of the run that found the best point.</summary>
    public Halt Ending { get; private set; }

    /// <summary>The number of the restart, from 0.</summary>
    public int Seed { get; private set; }

    private int RandomTries => (int)(RepeatsToStop / Math.Sqrt(best.Point.X.Length));

    /// <summary>A conflict that is all but within the tolerance may be a stall too.</summary>
    private bool MayResume => Ending == Halt.Infeasible ? best.Verdict.Primal <= NearlyFeasible * supervisor.Control.PrimalTolerance : Ending is not (Halt.NoEvaluation or Halt.Diverged);

    /// <summary>The run to follow one that ended with this halt and verdict.</summary>
    public Strategy? Next(Halt halt, in Verdict<T> last, bool continues)
    {
        if (halt == Halt.Unstarted)
        {
            (Ending, Seed, doubts, isRenewing, improvements, stage) = (halt, 0, 0, false, best.Improvements, continues || supervisor.Control.WarmStart ? Stage.Warm : Stage.Usual);
            return continues ? Strategy.Continued : stage == Stage.Warm ? Strategy.Warm : Strategy.Usual;
        }

        if (Ending == Halt.Unstarted || Prevails(halt))
            Ending = halt;
        improvements = best.Improvements;
        if (Ending == Halt.Unbounded || !best.Exists || (best.Verdict.Passes && ++doubts > Math.Min(Math.Min(best.Doubts, MostDoubts), RandomTries)) || best.Refusal?.Flaw == Flaw.Staircase || stage == Stage.Last)
            return null;
        isRenewing = !isRenewing && best.IsFromThisRun && best.IsNearSolution && halt != Halt.Blurred && supervisor.Settings.Uses(Heuristic.Renewal);
        if (isRenewing)
            return Strategy.Renewed;
        if (stage == Stage.Warm)
            return Enter(Stage.Usual, Strategy.Usual);
        if (stage == Stage.Usual && !best.Verdict.Passes && MayResume && supervisor.Settings.Uses(Heuristic.Resumption))
            return Enter(Stage.Resumed, Strategy.Resumed);

        // Large multipliers may have caused a blur, which the resumed run mends. Other starts mend none.
        if (Ending == Halt.Blurred)
            return null;
        if (stage == Stage.Restarts)
            (Seed, repeats) = (Seed + 1, Ending != Halt.Diverged && IsNewPlace(last) ? 0 : repeats + 1);
        else
            BeginRestarts(last);
        if (Seed < (supervisor.Settings.Uses(Heuristic.RandomStarts) ? MostRestarts : 2) && repeats < patience && supervisor.Iterations < lastIteration)
            return Strategy.Restart(Seed);
        return Ending == Halt.Unfinished && !best.Verdict.Passes ? Enter(Stage.Last, Strategy.Last) : null;
    }

    private Strategy Enter(Stage next, Strategy strategy)
    {
        stage = next;
        return strategy;
    }

    private bool Prevails(Halt halt) => halt switch
    {
        Halt.Unbounded or Halt.Diverged or Halt.Blurred => true,
        Halt.Infeasible => Ending != Halt.Diverged && !best.Verdict.IsUsable,
        Halt.NoEvaluation => false,
        _ => best.Improvements > improvements && Ending is not (Halt.NoEvaluation or Halt.Blurred),
    };

    private void BeginRestarts(in Verdict<T> last)
    {
        bool looksGlobal = Ending == Halt.Infeasible && supervisor.Settings.Uses(Heuristic.ConvexityProbe) && probe.LooksGlobal();
        patience = looksGlobal ? 1 : Ending == Halt.Diverged ? 2 : 2 + RandomTries;
        (stage, repeats, lastIteration, Seed) = (Stage.Restarts, 0, supervisor.Iterations + AllRestartIterations, supervisor.Settings.Uses(Heuristic.OtherPaths) ? 0 : 2);
        places.Clear();
        IsNewPlace(last);
    }

    /// <summary>Whether a run ended at a violation, or a feasible objective, that no earlier one did.</summary>
    private bool IsNewPlace(in Verdict<T> last)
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
