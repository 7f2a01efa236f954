using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>How one solve ended, and what the independent check made of its point.</summary>
internal sealed record Outcome(TableRow Row, Status Status, Success Success, double Residual,
    double Objective, bool Maximize, int Iterations, int Hessians, int Factorizations, double Seconds)
{
    public bool Solved => Success is Success.Strict or Success.ToRounding;

    public bool IsFalseSuccess => Success == Success.False;

    public bool HasVerdict => Status is Status.Infeasible or Status.Unbounded;

    public override string ToString() =>
        $"{Row.Name,-12} {(int)Status,4} {(Success == Success.ToRounding ? "rounded" : Solved ? "solved" : "-"),-7} "
        + $"{Residual,9:0.0e+00} {Objective,17:0.000000000e+00} {Iterations,5} {Hessians,5} {Factorizations,5} {Seconds,9:0.000000}";
}

/// <summary>Solves one problem of a table, in one of the ways that the library offers.</summary>
internal static class Trial
{
    public const string Heading = "name       status           residual         objective  iter  hess  fact   seconds";

    /// <summary>Solves in T, and checks the point with the functions of the problem read in TJudge.</summary>
    public static Outcome Run<T, TJudge>(TableRow row, Control<T> control, double tolerance, Supply supply = Supply.Hessian)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TJudge : unmanaged, IFloatingPointIeee754<TJudge>
    {
        Problem<T> problem = row.Read<T>();
        return Run(row, problem, problem as Problem<TJudge> ?? row.Read<TJudge>(), control, tolerance, supply);
    }

    /// <summary>The same for a problem that is already read.</summary>
    public static Outcome Run<T, TJudge>(
        TableRow row, Problem<T> problem, Problem<TJudge> judge, Control<T> control, double tolerance, Supply supply = Supply.Hessian)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TJudge : unmanaged, IFloatingPointIeee754<TJudge>
    {
        problem = Answer<T>.Smooth(problem);
        int n = problem.VariableCount, m = problem.ConstraintCount;
        T[] x = problem.Start.ToArray(), y = new T[m], z = new T[n], c = new T[m], gl = new T[n];
        ReadOnlySpan<T> cLower = problem.ConstraintLower.Span, cUpper = problem.ConstraintUpper.Span;
        ReadOnlySpan<T> xLower = problem.VariableLower.Span, xUpper = problem.VariableUpper.Span;
        using var solver = new Expo<T, int>(control) { VariableNames = problem.VariableNames, ConstraintNames = problem.ConstraintNames };
        solver.Import(
            n, m,
            supply == Supply.Products ? JacobianPattern.Absent<int>() : JacobianPattern.Coordinate(problem.JacobianRows.Span, problem.JacobianColumns.Span),
            supply == Supply.Hessian ? HessianPattern.Coordinate(problem.HessianRows.Span, problem.HessianColumns.Span) : HessianPattern.Absent<int>());

        var products = supply == Supply.Products
            ? new MatrixProducts<T>(problem, n, m, problem.JacobianRows, problem.JacobianColumns, problem.HessianRows, problem.HessianColumns)
            : null;
        _ = supply switch
        {
            Supply.Hessian => solver.SolveHessianDirect(cLower, cUpper, xLower, xUpper, x, y, z, c, gl, problem),
            Supply.Gradients => solver.SolveQuasiNewton(cLower, cUpper, xLower, xUpper, x, y, z, c, gl, problem.EvalFc, problem.EvalGj),
            Supply.Values => solver.SolveWithDifferences(cLower, cUpper, xLower, xUpper, x, y, z, c, gl, problem.EvalFc),
            _ => solver.SolveWithProducts(
                cLower, cUpper, xLower, xUpper, x, y, z, c, gl, problem.EvalFc, products!.Gradient, products!.JacobianProduct, products!.HessianProduct),
        };

        Inform<T> inform = solver.Information;
        Judgement check = new Answer<T>(inform, x, y, z).Judge(judge, tolerance);
        return new(row, inform.Status, check.Success, check.Residual, check.Objective, problem.Maximize,
            inform.Iterations, inform.HessianEvaluations, inform.Factorizations, inform.ClockTime.Total);
    }
}
