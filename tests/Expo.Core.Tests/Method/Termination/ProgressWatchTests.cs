using Expo.Local;
using Expo.Local.InteriorPoint.Termination;
using Expo.Tests.Problems;
using Expo.Verdicts;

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
        watch.BeginRun(new(RunKind.Cold, [], 750), isWarmStart: false);
        watch.BeginPhase();
        Accuracy<double> accuracy = new() { IsFeasible = true, Passes = true, Excess = 10, ObjectiveSize = 1, Reach = 1 };
        StopReason? stop = watch.Review(accuracy, default, rig.Schedule.Subproblem);
        for (int step = 0; step < 20 && stop is null; step++)
            stop = watch.Review(accuracy with { Passes = false, Objective = objective }, default, rig.Schedule.Subproblem);

        Assert.Equal(ends ? StopReason.Converged : null, stop);
    }

    [Theory]
    [InlineData(2e-2, false)]
    [InlineData(2e-3, true)]
    public void A_pass_to_rounding_ends_a_run_only_once_the_residual_has_stopped_shrinking(double before, bool ends)
    {
        using Rig rig = new Rig(new SmallProblem<double>([new(0)], x => x[0].Square())).At([0]);
        var watch = new ProgressWatch<double>(rig.Point, rig.Problem.Scaling, new(rig.Point, rig.Problem, rig.Newton), rig.Supervisor);
        watch.BeginRun(new(RunKind.Cold, [], 750), isWarmStart: false);
        watch.BeginPhase();
        Accuracy<double> accuracy = new() { IsFeasible = true, Dual = before, Excess = 10, ObjectiveSize = 1, Reach = 1 };
        Assert.Null(watch.Review(accuracy, default, rig.Schedule.Subproblem));

        accuracy = accuracy with { Passes = true, IsToRounding = true, Dual = 1.5e-3, Excess = 0 };
        Assert.Equal(ends ? StopReason.Converged : null, watch.Review(accuracy, new() { Taken = 1, Length = 1 }, rig.Schedule.Subproblem));
    }
}
