using Expo.Local.InteriorPoint.Globalisation;
using Expo.Tests.Problems;

namespace Expo.Tests.Method.Globalisation;

public sealed class LineSearchTests : SolverTests<double, int>
{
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
