using Expo.Tests.Problems;

namespace Expo.Tests.Contract;

public sealed class ProgressTests : SolverTests<double, int>
{
    [Fact]
    public void The_reported_point_is_the_one_with_the_reported_objective()
    {
        SmallProblem<double> problem = Classics<double>.Hs71;
        List<(double Objective, double[] X)> seen = [];
        using Attempt<double, int> attempt = Solve(problem, new() { Progress = report => { seen.Add((report.Objective, report.X.ToArray())); return true; } });

        Assert.True(seen.Count > 2);
        Assert.All(seen, entry =>
        {
            problem.EvalFc(entry.X, out double f, new double[problem.M]);
            AssertNear(f, entry.Objective, 1e-12);
        });
    }
}
