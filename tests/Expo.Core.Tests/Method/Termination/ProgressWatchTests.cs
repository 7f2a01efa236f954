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
}
