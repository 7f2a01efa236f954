namespace Expo.Method;

/// <summary>Runs the iteration by one path after another until one succeeds, and gives the verdict.</summary>
internal sealed class Search<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Paths = 99;
    private const int RestartIterations = 400;

    private readonly Iteration<T> iteration = new(state);
    private readonly Diagnosis<T> diagnosis = new(state);

    public Inform<T> Solve()
    {
        iteration.StartSolve();
        Ending? ending = null;
        try
        {
            if (state.Control.WarmStart)
                ending = iteration.Run(Strategy.Warm, seed: 0, int.MaxValue);
            for (int path = 0; path < Math.Min(Paths, Strategy.Cold.Length) && !IsOver(ending); path++)
                ending = Combine(ending, Run(path));
        }
        catch (SolveFailureException failure) when (failure.Status != Status.Stopped && (ending == Ending.Infeasible || state.Best.Point is { Passes: true }))
        {
            // A limit that cuts short a second opinion, or the polishing of a solution, does not overturn the verdict.
            if (state.Best.Point is { Passes: false, IsFeasible: true })
                throw;
        }

        return diagnosis.Explain(ending ?? Ending.Converged, iteration.Fault);
    }

    private static Ending Combine(Ending? earlier, Ending latest) =>
        earlier is null or Ending.NoEvaluation || latest is Ending.Converged or Ending.Unbounded or Ending.Infeasible ? latest : earlier.Value;

    private bool IsOver(Ending? ending) => ending == Ending.Unbounded || state.Best.Point is { Passes: true } || (ending == Ending.NoEvaluation && state.Best.Point is null);

    private Ending Run(int path)
    {
        if (path > 0 && state.Log.IsDetailed)
            state.Log.Decision($"Starting again, by {Strategy.Cold[path].Name}.");
        return iteration.Run(Strategy.Cold[path], path, path == 0 ? int.MaxValue : state.Supervisor.Iterations + RestartIterations);
    }
}
