using Expo.Modeling;
using Expo.Modeling.Transforms;
using Expo.Monitoring;

namespace Expo.Tests;

/// <summary>What a solve returned, with the multipliers of the minimisation that the callbacks state.</summary>
internal sealed record Answer<T>(Inform<T> Inform, T[] X, T[] Y, T[] Z)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Solves a problem as a user of the modelling layer does. The variables and rows that stand for its kinks stay in the answer.</summary>
    public static Answer<T> Of(Problem<T> problem, Control<T> control)
    {
        Solution<T> solution = problem.Solve(control);
        solution = solution.Whole?.Solution ?? solution;
        problem.Release();
        T[] Minimising(ReadOnlyMemory<T> multipliers) => Array.ConvertAll(multipliers.ToArray(), value => problem.Maximize ? -value : value);
        return new(solution.Inform, solution.X.ToArray(), Minimising(solution.Y), Minimising(solution.Z));
    }

    /// <summary>Solves a problem in other units. The point comes back in the original ones, and the report stays as it is.</summary>
    public static Answer<T> InUnits(Problem<T> problem, Units<T> units, Control<T> control)
    {
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        var rescaled = new RescaledProblem<T>(problem, units);
        ((T[] cLower, T[] cUpper), (T[] xLower, T[] xUpper)) = (rescaled.ConstraintBounds, rescaled.VariableBounds);
        T[] x = rescaled.Start, y = new T[m], z = new T[n];
        using var solver = new Expo<T, int>(control) { VariableNames = problem.VariableNames, ConstraintNames = problem.ConstraintNames };
        solver.Import(n, m, JacobianPattern.Coordinate(problem.JacobianRows.Span, problem.JacobianColumns.Span),
            HessianPattern.Coordinate(problem.HessianRows.Span, problem.HessianColumns.Span));
        solver.SolveHessianDirect(cLower, cUpper, xLower, xUpper, x, y, z, new T[m], new T[n], rescaled);
        rescaled.Restore(x, y, z);
        return new(solver.Information, x, y, z);
    }

    /// <summary>The problem that a solver sees.</summary>
    public static Problem<TAny> Smooth<TAny>(Problem<TAny> problem)
        where TAny : unmanaged, IFloatingPointIeee754<TAny>
    {
        ITransform<TAny>? lifting = KinkLifting<TAny>.Of(problem, Deadline.None);
        if (lifting?.Result is not null)
            lifting.Forward(null);
        return lifting?.Result ?? problem;
    }

    /// <summary>Checks the point with the functions of a problem, which may have been read in another precision.</summary>
    public Judgement Judge<TJudge>(Problem<TJudge> judge, double tolerance)
        where TJudge : unmanaged, IFloatingPointIeee754<TJudge>
    {
        // A kink has no gradient to check, so an answer in epigraph form is checked in that form.
        judge = X.Length > judge.VariableCount ? Smooth(judge) : judge;
        TJudge[] x = Array.ConvertAll(X, TJudge.CreateChecked), y = Array.ConvertAll(Y, TJudge.CreateChecked), z = Array.ConvertAll(Z, TJudge.CreateChecked);
        SolutionCheck<TJudge> Check(RoundingAllowance<TJudge>? allowance) => SolutionCheck<TJudge>.Of(
            judge, judge.JacobianRows.Span, judge.JacobianColumns.Span, judge.ConstraintLower.Span,
            judge.ConstraintUpper.Span, judge.VariableLower.Span, judge.VariableUpper.Span, x, y, z, allowance);

        SolutionCheck<TJudge> check = Check(null);
        Success success =
            Inform.Status != Status.Solved ? Success.Unclaimed
            : check.Passes(tolerance) ? Success.Strict
            : Check(new(judge.HessianRows, judge.HessianColumns) { Share = TJudge.CreateChecked(RoundingAllowance<T>.DefaultShare) }).Passes(tolerance)
                ? Success.ToRounding
            : Success.False;
        return new(success, double.CreateChecked(check.Worst), double.CreateChecked(judge.Maximize ? -check.Objective : check.Objective));
    }
}
