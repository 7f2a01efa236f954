using Expo.Method;
using Expo.Method.Termination;
using Expo.Tests.Problems;

namespace Expo.Tests.Method.Termination;

public sealed class ProgressWatchTests
{
    [Theory]
    [InlineData(-0.05, false)]
    [InlineData(-1e-6, true)]
    public void A_pass_does_not_end_a_run_that_has_left_it_for_a_clearly_lower_place(double objective, bool ends)
    {
        using Rig rig = new Rig(new SmallProblem<double>([new(1, 0)], x => x[0])).At([1]);
        var watch = new ProgressWatch<double>(rig.Point, rig.Problem.Scaling, new(rig.Point, rig.Problem, rig.Newton), rig.Supervisor);
        watch.BeginRun(Strategy.Usual);
        watch.BeginPhase();
        Verdict<double> verdict = new() { IsFeasible = true, Passes = true, Excess = 10, ObjectiveSize = 1, Reach = 1 };
        Halt? halt = watch.Review(verdict, default, rig.Schedule.Subproblem);
        for (int step = 0; step < 20 && halt is null; step++)
            halt = watch.Review(verdict with { Passes = false, Objective = objective }, default, rig.Schedule.Subproblem);

        Assert.Equal(ends ? Halt.Converged : null, halt);
    }

    [Theory]
    [InlineData(2e-2, false)]
    [InlineData(2e-3, true)]
    public void A_pass_to_rounding_ends_a_run_only_once_the_residual_has_stopped_shrinking(double before, bool ends)
    {
        using Rig rig = new Rig(new SmallProblem<double>([new(0)], x => x[0].Square())).At([0]);
        var watch = new ProgressWatch<double>(rig.Point, rig.Problem.Scaling, new(rig.Point, rig.Problem, rig.Newton), rig.Supervisor);
        watch.BeginRun(Strategy.Usual);
        watch.BeginPhase();
        Verdict<double> verdict = new() { IsFeasible = true, Dual = before, Excess = 10, ObjectiveSize = 1, Reach = 1 };
        Assert.Null(watch.Review(verdict, default, rig.Schedule.Subproblem));

        verdict = verdict with { Passes = true, IsToRounding = true, Dual = 1.5e-3, Excess = 0 };
        Assert.Equal(ends ? Halt.Converged : null, watch.Review(verdict, new() { Taken = 1, Length = 1 }, rig.Schedule.Subproblem));
    }
}
