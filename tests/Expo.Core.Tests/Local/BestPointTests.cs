using Expo.Local;
using Expo.Verdicts;

namespace Expo.Tests.Method.Restarts;

public sealed class BestPointTests
{
    private static readonly Accuracy<double> Feasible = new() { IsFeasible = true, IsUsable = true, ObjectiveSize = 1, Dual = 1, Excess = 1e8 };
    private static readonly Accuracy<double> Passing = Feasible with { Passes = true, Dual = 0, Excess = 0.5 };

    [Fact]
    public void Feasibility_ranks_first_and_then_the_objective()
    {
        Assert.Equal(1, Kept(new() { SquaredViolation = 4 }, new() { SquaredViolation = 1, Objective = 9 }));
        Assert.Equal(0, Kept(Feasible with { Objective = 5 }, new() { SquaredViolation = 1, Objective = -9 }));
        Assert.Equal(1, Kept(Feasible with { Objective = 5 }, Feasible with { Objective = 4 }));
    }

    [Fact]
    public void A_pass_gives_way_to_a_clearly_lower_point_and_to_no_other_that_fails()
    {
        Assert.Equal(1, Kept(Passing, Feasible with { Objective = -0.5 }));
        Assert.Equal(0, Kept(Passing, Feasible with { Objective = -1e-6 }));
    }

    [Fact]
    public void Without_constraints_a_higher_point_that_passes_is_a_plateau() => Assert.Equal(0, Kept(Feasible, Passing with { Objective = 3 }));

    private static int Kept(params Accuracy<double>[] verdicts)
    {
        var best = new BestPoint<double>(hasConstraints: false);
        UserPoint<double>[] points = [.. verdicts.Select(_ => new UserPoint<double>(1, 0))];
        for (int k = 0; k < verdicts.Length; k++)
            best.Offer(verdicts[k], points[k]);
        Assert.Same(best.Point, Assert.Single(points, point => point.Holders == 1));
        return Array.IndexOf(points, best.Point);
    }
}
