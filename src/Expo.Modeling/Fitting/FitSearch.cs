using Expo.Local;
using Expo.Search;

namespace Expo.Modeling.Fitting;

/// <summary>Searches for the least of one cost, and leaves a point there, measured.</summary>
internal sealed class FitSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The times that steps are moved, and the other parameters fitted to them.
    private const int MostMoves = 10;

    private readonly FitObjective<T> objective;
    private readonly LeastSquaresSolver<T> solver;
    private readonly Search<T> search;
    private readonly Symmetries<T> symmetries;
    private readonly T[] origin;

    public FitSearch(FitObjective<T> objective, FitPoint<T> point)
    {
        (this.objective, solver, origin) = (objective, new(objective, objective.Supervisor) { Point = point }, new T[point.P.Length]);
        (search, symmetries) = (new(solver, Budget.Fits, objective.Supervisor), new(objective, solver));
    }

    /// <inheritdoc cref="LeastSquaresSolver{T}.Steps"/>
    public List<int> Steps => solver.Steps;

    /// <summary>Whether a later run has done far better than that from the start.</summary>
    public bool HasLeftStart { get; private set; }

    /// <summary>Moves the point from its parameters to the best fit, also where a limit ends the search.</summary>
    public Outcome<T> Solve()
    {
        FitPoint<T> point = solver.Point;
        solver.FirstCost = null;
        Steps.Clear();
        Outcome<T> outcome = Search();
        for ((int round, bool hasMoved) = (0, true); round < MostMoves && hasMoved && point.IsUsable; round++)
        {
            hasMoved = StepPlaces<T>.TryMove(objective, solver);
            outcome = Steps.Count > 0 && (hasMoved || round == 0) ? Search() : outcome;
        }

        HasLeftStart = Steps.Count == 0 && point.Cost + point.CostNoise < 0.5 * solver.FirstCost.GetValueOrDefault();
        return outcome.Status == Status.Solved && symmetries.TryApproachStart(HasLeftStart) ? Follow() : outcome;
    }

    /// <summary>Follows a fit to its new place after a small change in the cost. A fit on a plateau is searched again.</summary>
    public Outcome<T> Follow() =>
        search.Best.Accuracy.Flaw != Flaw.Plateau && solver.Run(new(RunKind.Warm, solver.Point.P, Budget.Fits.RunIterations)) is { Last.Passes: true } ending
            ? new(ending.Stop, ending.Last, solver.Best.Point, new())
            : Search();

    private Outcome<T> Search()
    {
        (FitPoint<T> point, bool hasEnded) = (solver.Point, false);
        point.P.CopyTo(origin, 0);
        search.Reset();
        try
        {
            (Outcome<T> outcome, hasEnded) = (search.Solve(origin), true);
            return outcome;
        }
        finally
        {
            if (search.Best.Point is { } best && !best.X.AsSpan().SequenceEqual(point.P))
            {
                best.X.CopyTo(point.P, 0);
                (point.Accuracy, point.IsCoarse) = (search.Best.Accuracy, false);
                if (hasEnded)
                    objective.Measure(point);
            }
        }
    }
}
