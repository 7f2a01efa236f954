using Expo.Local;
using Expo.Search;

namespace Expo.Modeling.Fitting;

/// <summary>Searches for the least of one cost, and leaves a point there, measured.</summary>
internal sealed class FitSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FitObjective<T> objective;
    private readonly LeastSquaresSolver<T> solver;
    private readonly Search<T> search;

    public FitSearch(FitObjective<T> objective, FitPoint<T> point)
    {
        (this.objective, solver) = (objective, new(objective, objective.Supervisor) { Point = point });
        search = new(solver, Budget.Fits, objective.Supervisor);
    }

    /// <summary>Moves the point from its parameters to the best fit, also where a limit ends the search.</summary>
    public Outcome<T> Solve()
    {
        FitPoint<T> point = solver.Point;
        search.Reset();
        try
        {
            return search.Solve([.. point.P]);
        }
        finally
        {
            if (search.Best.Point is { } best && !best.X.AsSpan().SequenceEqual(point.P))
            {
                best.X.CopyTo(point.P, 0);
                objective.Measure(point);
                point.Accuracy = search.Best.Accuracy;
            }
        }
    }

    /// <summary>Follows a fit to its new place after a small change in the cost. A fit on a plateau is searched again.</summary>
    public Outcome<T> Follow() =>
        search.Best.Accuracy.Flaw != Flaw.Plateau && solver.Run(new(RunKind.Warm, solver.Point.P, Budget.Fits.RunIterations)) is { Last.Passes: true } ending
            ? new(ending.Stop, ending.Last, solver.Best.Point, new())
            : Solve();
}
