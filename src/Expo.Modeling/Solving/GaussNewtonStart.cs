namespace Expo.Modeling.Solving;

/// <summary>
/// Solves a model that has residuals. Far from the answer their own curvature makes the Hessian indefinite, so the first run leaves it out.
/// That run only finds a start: the second has the exact Hessian, converges quadratically, and gives the verdict.
/// </summary>
internal static class GaussNewtonStart<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The first run ends with a whole step that changes the objective by less than this share, at a point that is as nearly feasible.
    private const double Settled = 1e-4;

    public static Solution<T> Solve(Problem<T> problem, Control<T> control, StartPoint<T>? start, Func<Control<T>, StartPoint<T>?, Solution<T>> solve)
    {
        (Deadline deadline, T last, bool hasSettled) = (Deadline.Of(control), T.NaN, false);
        bool Watch(IterationReport<T> report)
        {
            if (control.Progress?.Invoke(report) == false)
                return false;
            (hasSettled, last) = (T.Abs(report.Objective - last) < Settled * T.Abs(last) && report.PrimalInfeasibility < Settled, report.Objective);
            return !hasSettled;
        }

        Solution<T> first;
        try
        {
            problem.OmitsResidualCurvature = true;
            first = solve(control with { Progress = Watch, MaxRestarts = 0, Presolve = false, IsPrelude = true }, start);
        }
        finally
        {
            problem.OmitsResidualCurvature = false;
        }

        // A limit that has been reached ends the second run at its first point.
        bool isNear = hasSettled || first.Status is not (Status.Infeasible or Status.Unbounded or Status.EvaluationFailed) && T.IsFinite(first.Objective);
        return first.Status == Status.Stopped && !hasSettled
            ? first
            : Sequel<T>.Solve(control, deadline, first.Inform, rest => solve(rest, isNear ? first : start));
    }
}
