using Expo.Local.InteriorPoint.Point;
using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method.Point;

public sealed class TrialPointTests
{
    [Fact]
    public void A_distance_stays_accurate_where_the_variable_rounds_to_its_bound()
    {
        using Rig rig = new Rig(new([new(0, 1e6)], x => x[0])).At([1e6 + 1]);
        for (int step = 0; step < 10; step++)
        {
            rig.Point.Edit().Move(rig.Point, [-rig.Point.Distance[0]], 0.999);
            rig.Point.Accept();
        }

        Assert.Equal(1e6, rig.Point.V[0]);
        Assert.InRange(rig.Point.Distance[0], 0.5e-30, 2e-30);
    }

    [Theory]
    [InlineData(3, 9)]
    [InlineData(1.8, 3.24)]
    [InlineData(1.5, 4)]
    public void A_slack_follows_its_constraint_unless_that_would_more_than_halve_its_distance(double x, double slack)
    {
        using Rig rig = new Rig(new([new(2)], v => v[0], new Requirement<double>(1, v => v[0].Square(), double.PositiveInfinity))).At([2]);
        TrialPoint<double> trial = rig.Point.Trial;
        trial.Move(rig.Point, [x - 2, 0], 1);
        Assert.True(trial.TryEvaluateFunctions(rig.Problem));
        trial.ResetSlacks();
        Assert.Equal(slack, trial.V[1], 1e-12);
        Assert.Equal(slack - 1, trial.Distance[0], 1e-12);
    }

    [Property(Replay = Rig.Seed)]
    public void The_residuals_follow_every_move(int seed)
    {
        var random = new Random(seed);
        double[] x = [.. Enumerable.Range(0, 4).Select(_ => 1.1 + (3 * random.NextDouble()))];
        using Rig rig = new Rig(Classics<double>.Hs71).At([2, 2, 2, 2]).At(x, [0.5, -2]);
        Assert.True(rig.Point.Residuals.Primal >= Math.Abs(x.Sum(v => v * v) - 40) - 1e-12);
        Assert.Equal((0.5 * x[1] * x[2] * x[3]) - (4 * x[0]), rig.Point.ConstraintForce[0], 1e-12);
        Assert.Equal(0.1, rig.Point.Residuals.Products.Mean, 1e-15);
    }
}
