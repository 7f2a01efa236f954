using Expo.Method;
using Expo.Method.Restarts;
using Expo.Method.Termination;
using Expo.Tests.Problems;

namespace Expo.Tests.Method.Restarts;

public sealed class RunOrderTests
{
    [Theory]
    [InlineData(3e-7, true)]
    [InlineData(0.1, false)]
    public void A_stall_near_a_solution_is_renewed_once_before_it_is_resumed(double residual, bool isRenewed)
    {
        using Rig rig = new Rig(Classics<double>.Hs43).At([0, 0, 0, 0]);
        var best = new BestPoint<double>(hasConstraints: true);
        var order = new RunOrder<double>(best, new(rig.Point, rig.Problem), rig.Supervisor);
        Verdict<double> stall = new() { IsFeasible = true, IsUsable = true, Dual = residual, ObjectiveSize = 1 };
        Assert.Same(Strategy.Usual, order.Next(Halt.Unstarted, default, continues: false));

        best.Offer(stall, new(4, 3));
        Strategy[] expected = isRenewed ? [Strategy.Renewed, Strategy.Resumed] : [Strategy.Resumed, Strategy.Restart(0)];
        Assert.All(expected, strategy => Assert.Same(strategy, order.Next(Halt.Stalled, stall, continues: false)));
    }

    [Theory]
    [InlineData(1e-10, true)]
    [InlineData(1e-3, false)]
    public void Only_a_conflict_that_is_all_but_within_the_tolerance_is_resumed(double violation, bool isResumed)
    {
        using Rig rig = new Rig(Classics<double>.Hs43).At([0, 0, 0, 0]);
        var best = new BestPoint<double>(hasConstraints: true);
        var order = new RunOrder<double>(best, new(rig.Point, rig.Problem), rig.Supervisor);
        Verdict<double> conflict = new() { Primal = violation, SquaredViolation = violation * violation, Dual = 1, ObjectiveSize = 1 };
        order.Next(Halt.Unstarted, default, continues: false);

        best.Offer(conflict, new(4, 3));
        Assert.Same(isResumed ? Strategy.Resumed : Strategy.Restart(0), order.Next(Halt.Infeasible, conflict, continues: false));
    }
}
