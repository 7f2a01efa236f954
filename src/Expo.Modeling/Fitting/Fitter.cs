using Expo.Modeling.Dense;
using Expo.Monitoring;

namespace Expo.Modeling.Fitting;

/// <summary>Takes a fit from its statement to its result.</summary>
internal sealed class Fitter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FitStatement<T> statement;
    private readonly Unknowns<T> unknowns;
    private readonly Supervisor<T> supervisor;
    private readonly FitObjective<T> objective;
    private readonly FitProgress<T> progress;
    private readonly ConstrainedFit<T> fit;
    private readonly FitPoint<T> point;

    public Fitter(FitStatement<T> statement, Control<T> control)
    {
        (this.statement, unknowns, supervisor) = (statement, statement.Fitted.Unknowns, new(control));
        objective = new(statement.Formula, statement.Data, unknowns, supervisor);
        progress = new(supervisor, statement.Data, unknowns.Start);
        fit = new(objective, statement.Constraints, progress);
        point = new(unknowns.Count);
    }

    public FitResult<T> Solve()
    {
        supervisor.Start();
        FitVerdict verdict = Minimize();
        (Observations<T> data, LossFunction<T> loss) = (statement.Data, objective.Loss);
        Covariance<T>? covariance = verdict.Status == Status.Solved ? MeasureCovariance() : null;
        if (covariance is { Undetermined: [_, ..] undetermined })
            verdict = verdict with { Message = $"The fit converged, but the data do not determine {unknowns.NamesOf(undetermined)}; fix one of them, or simplify the formula." };

        var r = new T[data.Count];
        objective.WeightedResiduals(point.P, r);
        int freedom = data.Count - (covariance?.Rank ?? Enumerable.Range(0, unknowns.Count).Count(j => !unknowns.IsFixed(j)));
        T squares = ResidualSummary<T>.SumOfSquares(r), cost = loss.IsRobust ? ResidualSummary<T>.Objective(r, loss, data.Unit) : squares * data.Unit * data.Unit;
        bool hasKnownVariance = statement.Options.AbsoluteWeights && !loss.IsRobust;
        T deviation = hasKnownVariance ? T.One / data.Unit
            : freedom == 0 ? T.NaN
            : loss.IsRobust ? ResidualSummary<T>.RobustDeviation(r, loss, freedom) : T.Sqrt(squares / T.CreateChecked(freedom));
        return new(statement.Fitted, covariance)
        {
            Parameters = point.P,
            StandardErrors = [.. Enumerable.Range(0, unknowns.Count).Select(j => covariance?.Error(j, deviation) ?? T.NaN)],
            Residuals = PlainResiduals(r),
            SumOfSquares = squares * data.Unit * data.Unit,
            RSquared = T.One - (T.IsZero(squares) ? squares : squares / ResidualSummary<T>.TotalSumOfSquares(data)),
            DegreesOfFreedom = freedom,
            HasKnownVariance = hasKnownVariance,
            Inform = Conclude(verdict, cost),
        };
    }

    private FitVerdict Minimize()
    {
        try
        {
            ControlCheck.Validate(supervisor.Control);
            supervisor.CreateAliveFile();
            unknowns.Start.CopyTo(point.P, 0);
            FitOptions<T> options = statement.Options;
            return options.Loss == Loss.Squares ? fit.Solve(point) : new RobustFit<T>(objective, fit).Solve(point, options.Loss, options.LossScale / statement.Data.Unit);
        }
        catch (SolveFailureException failure)
        {
            progress.Best.CopyTo(point.P, 0);
            return new(failure.Status, failure.Message);
        }
    }

    private Covariance<T>? MeasureCovariance()
    {
        if (fit.Rows is null && !objective.Loss.IsRobust)
            return new(point, objective, []);

        objective.Loss = new(Loss.Squares, T.One);
        objective.Measure(point);
        if (fit.Rows is not { } rows)
            return point.IsUsable ? new(point, objective, []) : null;

        // The rows only fill in the rank that the data lack, so they need be no stiffer.
        rows.Weigh(point, T.One);
        FitObjective<T> penalised = objective.With(rows);
        return penalised.Measure(point) ? new(point, penalised, rows.ActiveGradients(point.P)) : null;
    }

    // In place of the weighted ones, which a robust deviation has reordered.
    private T[] PlainResiduals(T[] weighted)
    {
        if (statement.All.RootWeights is null && statement.Options.Loss == Loss.Squares)
        {
            Vectors<T>.Scale(weighted, statement.All.Unit);
            return weighted;
        }

        T[] target = weighted.Length == statement.All.Count ? weighted : new T[statement.All.Count];
        objective.Over(statement.All with { RootWeights = null, Unit = T.One }).WeightedResiduals(point.P, target);
        return target;
    }

    private Inform<T> Conclude(FitVerdict verdict, T cost) => supervisor.Conclude(new()
    {
        Status = verdict.Status,
        Message = verdict.Message,
        ConflictingConstraints = verdict.Conflict,
        Objective = cost,
        PrimalInfeasibility = T.NaN,
        DualInfeasibility = T.NaN,
        ComplementarySlackness = T.NaN,
    });
}
