using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Runs the iteration by one path after another until one succeeds, and gives the verdict.</summary>
internal sealed class Search<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The iterations of the first run, of each restart, and of all restarts, before the best point is taken up again.
    private const int FirstIterations = 750;
    private const int RestartIterations = 300;
    private const int AllRestartIterations = 1200;

    // Restarts go on while they keep ending in new places, and stop once this many in a row have not.
    // Random starts cover less of a larger space, so fewer are tried there.
    private const double RepeatsToStop = 30;
    private const int MostRestarts = 30;
    private const double SamePlace = 1e-4;

    private readonly Iteration<T> iteration = new(state);
    private readonly Diagnosis<T> diagnosis = new(state);
    private readonly List<T> places = [];

    // The most telling ending so far: as a rule, that of the run that found the best point.
    private Ending? ending;

    private bool IsOver => ending == Ending.Unbounded || state.Best.Point is null or { Passes: true };

    public Inform<T> Solve()
    {
        iteration.StartSolve();
        ending = null;
        try
        {
            TryEveryPath();
        }
        catch (SolveFailureException failure) when (failure.Status != Status.Stopped && state.Best.Point is { } point && (point.Passes || ending == Ending.Diverged || (ending == Ending.Infeasible && !point.IsUsable)))
        {
            // A limit that cuts short a second opinion, or the polishing of a solution, does not overturn the verdict.
        }

        return diagnosis.Explain(ending ?? Ending.Converged, iteration.Fault);
    }

    private void TryEveryPath()
    {
        if (state.Control.WarmStart)
            Run(Strategy.Warm, FirstIterations);
        if (ending is null || !IsOver)
            Run(Strategy.Usual, FirstIterations);
        diagnosis.NoteConflict(ending == Ending.Infeasible);
        if (!IsOver && ending is not (Ending.Infeasible or Ending.NoEvaluation or Ending.Diverged))
            Run(Strategy.Resumed, RestartIterations);
        if (!IsOver)
            Restart();
        if (!IsOver && ending == Ending.Unfinished)
            Run(Strategy.Resumed, int.MaxValue);
    }

    private void Restart()
    {
        bool looksGlobal = ending == Ending.Infeasible && new InfeasibilityEvidence<T>(state).LooksGlobal();
        int patience = looksGlobal ? 1 : ending == Ending.Diverged ? 2 : 2 + (int)(RepeatsToStop / Math.Sqrt(state.Problem.N));
        places.Clear();
        IsNewPlace();
        long lastIteration = state.Supervisor.Iterations + AllRestartIterations;
        for (int restart = 0, repeats = 0; restart < MostRestarts && repeats < patience && state.Supervisor.Iterations < lastIteration && !IsOver; restart++)
        {
            Run(Strategy.Restart(restart), RestartIterations, seed: restart);
            repeats = ending != Ending.Diverged && IsNewPlace() ? 0 : repeats + 1;
        }
    }

    private void Run(Strategy path, int iterations, int seed = 0)
    {
        if (ending is not null && state.Log.IsDetailed)
            state.Log.Decision($"Starting again, by {path.Name}.");

        int improvements = state.Best.Improvements;
        Ending latest = iteration.Run(path, seed, (long)state.Supervisor.Iterations + iterations);
        bool prevails = latest switch
        {
            Ending.Unbounded or Ending.Diverged => true,
            Ending.Infeasible => ending != Ending.Diverged && state.Best.Point is { IsUsable: false },
            Ending.NoEvaluation => false,
            _ => state.Best.Improvements > improvements && ending != Ending.NoEvaluation,
        };
        if (ending is null || prevails)
            ending = latest;
    }

    /// <summary>Whether the last run ended at a violation, or a feasible objective, that no earlier one did.</summary>
    private bool IsNewPlace()
    {
        T place = iteration.Latest.IsFeasible ? iteration.Latest.Objective : iteration.Latest.SquaredViolation;
        foreach (T known in places)
        {
            if (T.Abs(place - known) <= SamePlace * Max(T.Abs(place), T.Abs(known)))
                return false;
        }

        places.Add(place);
        return true;
    }
}
