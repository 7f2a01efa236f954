using Expo.Modeling;

namespace Expo.Benchmarks.Ipopt;

/// <summary>Expo with its default options. It has solved a problem only if it says so and passes the check.</summary>
internal sealed class ExpoContender(Problem<double> problem, double timeLimit) : IContender
{
    private readonly Control<double> control = new Control<double> { ClockTimeLimit = timeLimit }.WithTolerance(IContender.Tolerance);

    public Configuration? WarmUp()
    {
        Solve(problem, control with { MaxIterations = 1 });
        return null;
    }

    public Answer Solve(IProblemFunctions<double> functions) => Solve(functions, control);

    public Answer Judge(Answer answer)
    {
        answer = answer.Checked(problem);
        return answer with { IsSolved = answer.Passes && answer.Status == (int)Status.Solved };
    }

    private Answer Solve(IProblemFunctions<double> functions, Control<double> options)
    {
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        double[] x = problem.Start.ToArray(), y = new double[m], z = new double[n];
        using Expo<double, int> solver = new(options);
        Status status = solver.Import(
            n, m, JacobianPattern.Coordinate(problem.JacobianRows.Span, problem.JacobianColumns.Span),
            HessianPattern.Coordinate(problem.HessianRows.Span, problem.HessianColumns.Span));
        if (status >= 0)
        {
            status = solver.SolveHessianDirect(
                problem.ConstraintLower.Span, problem.ConstraintUpper.Span, problem.VariableLower.Span, problem.VariableUpper.Span,
                x, y, z, new double[m], new double[n], functions);
        }

        return new((int)status, x, y, z, solver.Information.Iterations, solver.Information.Factorizations);
    }
}
