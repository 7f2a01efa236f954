using Expo.Local.InteriorPoint;
using Expo.Local.InteriorPoint.Step;
using Expo.Tests.Problems;

namespace Expo.Tests.Method.Step;

public sealed class ShiftWeightsTests
{
    [Fact]
    public void A_relative_shift_spares_the_variables_that_have_outgrown_their_units()
    {
        Assert.Equal([1, 1 / 16.0, 1 / 1024.0], Weights(Strategy.Cold with { ShiftsRelatively = true }));
        Assert.Empty(Weights(Strategy.Cold));
    }

    private static double[] Weights(Strategy strategy)
    {
        using Rig rig = new Rig(new SmallProblem<double>([new(1), new(1), new(1)], x => (0.01 * (x[0] * x[1] * x[2])).Exp())).At([0.5, -4, 32]);
        var weights = new ShiftWeights<double>(rig.Point, rig.Problem, rig.Supervisor.Settings);
        weights.BeginRun(strategy);
        return weights.Current().ToArray();
    }
}
