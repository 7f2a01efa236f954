using Expo.Local.InteriorPoint.Globalisation;
using Expo.Tests.Problems;

namespace Expo.Tests.Method.Globalisation;

public sealed class LineSearchTests : SolverTests<double, int>
{
    [Fact]
    public void Halving_goes_on_to_the_floor_of_a_valley()
    {
        // Newton's step for √(1 + x²) from 3.8 is −58.7. An eighth of it is acceptable, at −3.5, and a sixteenth ends at 0.13.
        List<double> visited = [];
        Control<double> control = new()
        {
            Progress = report =>
            {
                visited.Add(report.X.Span[0]);
                return true;
            },
        };

        Solve(new([new(3.8)], x => (0.5 * (x[0].Square() + 1).Log()).Exp()), control).AssertSolved();

        Assert.Equal(0.133, visited[1], 1e-3);
    }

    [Fact]
    public void A_multiplier_that_would_just_cross_zero_falls_almost_to_it()
    {
        // Δx = 0.085 and Δz = −1.03, so z could go 97% of its step.
        using Rig rig = new Rig(new([new(1, 0)], x => (x[0] - 3).Square())).At([2.9], tau: 1e-8);
        rig.Point.Edit().Z[0] = 1;
        rig.Point.Accept();
        var stepper = new Stepper<double>(rig.Point, rig.Problem, rig.Newton, rig.Schedule, rig.Supervisor);
        stepper.BeginPhase();

        Assert.Null(stepper.Step(default));
        Assert.InRange(rig.Point.Z[0], 0.02, 0.04);
    }
}
