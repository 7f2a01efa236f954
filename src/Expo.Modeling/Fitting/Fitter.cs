using Expo.Modeling.Routines;

namespace Expo.Modeling.Fitting;

/// <summary>Takes a fit from its statement to its result. It can run again on new values in the same arrays, as a rule without allocating.</summary>
internal sealed class Fitter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A fit that explains less than this share of the data's variance is worth a warning.
    private const double LeastExplained = 0.1;

    private readonly FitStatement<T> statement;
    private readonly Box<T> box;
    private readonly Supervisor<T> supervisor;
    private readonly FitFormula<T> formula;
    private readonly FitObjective<T> objective;
    private readonly FitConstraint<T>[] constraints;
    private readonly ConstrainedFit<T> fit;
    private readonly FitPoint<T> point;
    private readonly Covariance<T> covariance;
    private readonly Role[] roles;
    private readonly T[] residuals;
    private readonly UserPoint<T> answer;
    private readonly Messages<T> messages;
    private readonly Action minimize;
    private Outcome<T> outcome;

    // In the data's unit.
    private T squares, deviation, explained;
    private int freedom;
    private bool hasCovariance;

    public Fitter(FitStatement<T> statement, Control<T>? control)
    {
        (this.statement, box, supervisor) = (statement, statement.Unknowns.Box, new(control ?? new()));
        formula = statement.Curve.NewFormula(box, statement.All.Count, statement.Options.Threads);
        objective = new(
            statement.Options.XErrors is { } errors ? new OrthogonalDistances<T>(formula, [.. errors]) : formula, statement.All.Weighted(), box, supervisor);
        FitConstraint<T>[] rows = constraints = FitConstraint<T>.Of(statement.Unknowns);
        (point, covariance, roles, residuals, answer) = (new(box.Count), new(box), new Role[box.Count], new T[objective.Count], new(box.Count, rows.Length));
        (fit, minimize) = (new(objective, rows, point), Minimize);
        messages = new(
            new(box.Start, [.. box.Lower, .. rows.Select(row => row.Lower)], [.. box.Upper, .. rows.Select(row => row.Upper)]),
            new() { AreCode = true, Variables = statement.Unknowns.Names, Constraints = new NameList(rows.Length, i => $"{rows[i].Relation}") });
    }

    public Observations<T> Data => objective.Data;

    public Box<T> Box => box;

    public ReadOnlySpan<T> Parameters => point.P;

    private bool HasKnownVariance => statement.Options is { AbsoluteWeights: true, Loss: Loss.Squares };

    public T Error(int j) => hasCovariance ? covariance.Error(j, deviation) : T.NaN;

    public FitResult<T> Solve()
    {
        Inform<T> inform = Run();
        T[] plain = PlainResiduals();
        int? known = HasKnownVariance || freedom == 0 ? null : freedom;
        return new(statement, new(statement.Unknowns, point.P, hasCovariance ? covariance : null, deviation, known), supervisor.Control)
        {
            Residuals = plain,
            SumOfSquares = squares * Data.Unit * Data.Unit,
            RSquared = explained,
            DegreesOfFreedom = freedom,
            Fingerprint = statement.All.Fingerprint(),
            Inform = inform with { FunctionEvaluations = formula.Code?.Calls ?? inform.FunctionEvaluations },
        };
    }

    public Inform<T> Run()
    {
        box.Start.CopyTo(point.P, 0);
        objective.Reload();
        (outcome, point.Accuracy) = (default, new() { Dual = T.NaN });
        formula.Code?.Supervisor = supervisor;
        SolveFailureException? failure = supervisor.Run(minimize);
        formula.Code?.Supervisor = null;
        LossFunction<T> loss = objective.Loss;
        hasCovariance = outcome.Status == Status.Solved && TryMeasureCovariance();
        if (outcome.Status == Status.Solved)
        {
            outcome.Evidence.Variables.Clear();
            outcome.Evidence.Variables.AddRange(hasCovariance ? CollectionsMarshal.AsSpan(covariance.Undetermined) : []);
        }

        objective.WeightedResiduals(point.P, residuals);
        int independent = hasCovariance ? covariance.Rank + fit.Steps.Count : statement.Unknowns.FreeCount;
        (freedom, squares) = (Math.Max(0, Data.Count - Data.RootWeights.AsSpan().Count(T.Zero) - independent), ResidualSummary<T>.SumOfSquares(residuals));
        explained = Data.Predictors.Length == 0 ? T.NaN : T.One - (T.IsZero(squares) ? squares : squares / ResidualSummary<T>.TotalSumOfSquares(Data));
        T cost = loss.IsRobust ? ResidualSummary<T>.Objective(residuals, loss, Data.Unit) : squares * Data.Unit * Data.Unit;
        deviation = HasKnownVariance ? T.One / Data.Unit
            : freedom == 0 ? T.NaN
            : loss.IsRobust ? ResidualSummary<T>.RobustDeviation(residuals, loss, freedom) : T.Sqrt(squares / T.CreateChecked(freedom));
        return supervisor.Conclude(Remark(Judge(failure, cost)));
    }

    private void Minimize() => outcome = statement.Options is { Loss: not Loss.Squares } options
        ? new RobustFit<T>(objective, fit).Solve(point, options.Loss, options.LossScale / Data.Unit)
        : fit.Solve();

    private bool TryMeasureCovariance()
    {
        FitObjective<T> measured = objective;
        if (fit.Rows is not null || objective.Loss.IsRobust)
        {
            objective.Loss = new(Loss.Squares, T.One);
            objective.Measure(point);

            // The rows only fill in the rank that the data lack, so they need be no stiffer.
            fit.Rows?.Weigh(point, T.One);
            if (fit.Rows is { } rows ? !(measured = objective.With(rows)).Measure(point) : !point.IsUsable)
                return false;
        }

        for (int j = 0; j < box.Count; j++)
        {
            point.IsFlat[j] |= !measured.IsLinear[j]
                && point.Norms[j] * box.KnownSize(j, point.P[j]) <= Convergence<T>.HiddenRounding * Precision<T>.Epsilon * point.DataSize;
        }

        covariance.Measure(point, point.Roles(box, fit.Steps, roles), CollectionsMarshal.AsSpan(fit.Rows?.ActiveGradients(point.P)));
        return true;
    }

    // In place of the weighted ones, which a robust deviation has reordered.
    private T[] PlainResiduals()
    {
        if (statement is { All.RootWeights: null, Options: { Loss: Loss.Squares, XErrors: null } })
        {
            Vectors<T>.Scale(residuals, Data.Unit);
            return residuals;
        }

        T[] target = residuals.Length == statement.All.Count ? residuals : new T[statement.All.Count];
        new FitObjective<T>(formula, statement.All with { RootWeights = null, Unit = T.One }, box, supervisor).WeightedResiduals(point.P, target);
        return target;
    }

    // The search has seen the constraints only as more residuals, and the loss in its own unit.
    private Inform<T> Judge(SolveFailureException? failure, T cost)
    {
        T primal = T.Zero;
        point.P.CopyTo(answer.X, 0);
        for (int i = 0; i < constraints.Length; i++)
        {
            T excess = constraints[i].Excess(answer.C[i] = constraints[i].ValueAt(point.P));
            primal = T.Max(primal, T.Abs(excess) / Scalar.AtLeast(1, T.Abs(answer.C[i] - excess)));
        }

        Accuracy<T> accuracy = (outcome.Point is null ? point.Accuracy : outcome.Accuracy) with { Objective = cost, Primal = primal };
        return Judge<T>.Report(outcome with { Accuracy = accuracy, Point = answer }, messages, failure);
    }

    /// <summary>Adds what the user should know beside the verdict. Outliers hide what a robust fit explains.</summary>
    private Inform<T> Remark(in Inform<T> inform) => inform.Status == Status.StepTooSmall && statement.Curve is CodeCurve<T> { Jacobian: not null }
            ? inform with { Message = $"{inform.Message[..^1]}, but first check the Jacobian, by a fit without it." }
        : inform.Status != Status.Solved ? inform
        : explained < LeastExplained && statement.Options.Loss == Loss.Squares && statement.Unknowns.FreeCount > 1 ? inform with
        {
            Message = Invariant($"{inform.Message[..^1]}, but the fit explains almost nothing (R² {explained:G2}); check the formula, or start elsewhere."),
        }
        : fit.HasLeftStart && statement.HasOwnStart
            ? inform with { Message = $"{inform.Message[..^1]}, but it was found from another start, since yours led to a poorer fit." }
        : inform;
}
