namespace Expo.Modeling.Fitting;

/// <summary>Takes a fit from its statement to its result.</summary>
internal sealed class Fitter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FitStatement<T> statement;
    private readonly Box<T> box;
    private readonly Supervisor<T> supervisor;
    private readonly FitObjective<T> objective;
    private readonly ConstrainedFit<T> fit;
    private readonly FitPoint<T> point;

    public Fitter(FitStatement<T> statement, Control<T> control)
    {
        (this.statement, box, supervisor) = (statement, statement.Fitted.Box, new(control));
        objective = new(statement.Formula, statement.Data, box, supervisor);
        point = new(box.Count);
        fit = new(objective, statement.Constraints, point);
    }

    public FitResult<T> Solve()
    {
        Outcome<T> outcome = default;
        box.Start.CopyTo(point.P, 0);
        SolveFailureException? failure = supervisor.Run(() => outcome = Minimize());
        (Observations<T> data, LossFunction<T> loss) = (statement.Data, objective.Loss);
        Covariance<T>? covariance = outcome.Status == Status.Solved ? MeasureCovariance() : null;
        if (outcome.Status == Status.Solved)
        {
            outcome.Evidence.Variables.Clear();
            outcome.Evidence.Variables.AddRange(covariance?.Undetermined ?? []);
        }

        var r = new T[data.Count];
        objective.WeightedResiduals(point.P, r);
        int freedom = data.Count - (covariance?.Rank ?? Enumerable.Range(0, box.Count).Count(j => !box.IsFixed(j)));
        T squares = ResidualSummary<T>.SumOfSquares(r);
        T cost = loss.IsRobust ? ResidualSummary<T>.Objective(r, loss, data.Unit) : squares * data.Unit * data.Unit;
        bool hasKnownVariance = statement.Options.AbsoluteWeights && !loss.IsRobust;
        T deviation = hasKnownVariance ? T.One / data.Unit
            : freedom == 0 ? T.NaN
            : loss.IsRobust ? ResidualSummary<T>.RobustDeviation(r, loss, freedom) : T.Sqrt(squares / T.CreateChecked(freedom));
        return new(statement.Fitted, covariance)
        {
            Parameters = point.P,
            StandardErrors = [.. Enumerable.Range(0, box.Count).Select(j => covariance?.Error(j, deviation) ?? T.NaN)],
            Residuals = PlainResiduals(r),
            SumOfSquares = squares * data.Unit * data.Unit,
            RSquared = T.One - (T.IsZero(squares) ? squares : squares / ResidualSummary<T>.TotalSumOfSquares(data)),
            DegreesOfFreedom = freedom,
            HasKnownVariance = hasKnownVariance,
            Inform = Conclude(outcome, failure, cost),
        };
    }

    private Outcome<T> Minimize() => statement.Options is { Loss: not Loss.Squares } options
        ? new RobustFit<T>(objective, fit).Solve(point, options.Loss, options.LossScale / statement.Data.Unit)
        : fit.Solve();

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

    // The search has seen the constraints only as more residuals, and the loss in its own unit.
    private Inform<T> Conclude(Outcome<T> outcome, SolveFailureException? failure, T cost)
    {
        FitConstraint<T>[] rows = statement.Constraints;
        var all = new Box<T>(box.Start, [.. box.Lower, .. rows.Select(row => row.Lower)], [.. box.Upper, .. rows.Select(row => row.Upper)]);
        (UserPoint<T> answer, T primal) = (new(box.Count, rows.Length), T.Zero);
        point.P.CopyTo(answer.X, 0);
        for (int i = 0; i < rows.Length; i++)
        {
            T excess = rows[i].Excess(answer.C[i] = rows[i].ValueAt(point.P));
            primal = T.Max(primal, T.Abs(excess) / Scalar.AtLeast(1, T.Abs(answer.C[i] - excess)));
        }

        Accuracy<T> accuracy = (outcome.Point is null ? point.Accuracy : outcome.Accuracy) with { Objective = cost, Primal = primal };
        var names = new Names { AreCode = true, Variables = statement.Fitted.Names, Constraints = new NameList(rows.Length, i => $"{rows[i].Relation}") };
        return supervisor.Conclude(Judge<T>.Report(outcome with { Accuracy = accuracy, Point = answer }, new(all, names), failure));
    }
}
