using Expo.Local.InteriorPoint;
using Expo.Local.InteriorPoint.Step;
using Expo.Tests.Problems;

namespace Expo.Tests.Method.Step;

public sealed class ShiftWeightsTests
{
    [Fact]
    public void A_long_spell_of_shifts_puts_more_of_them_on_the_stiff_variables()
    {
        double[] weights = Weights(shiftedSteps: 16);
        Assert.True(weights[0] > weights[1] && weights[2] == 1, string.Join(' ', weights));
        Assert.Empty(Weights(shiftedSteps: 1));
    }

    private static double[] Weights(int shiftedSteps)
    {
        using Rig rig = new Rig(new SmallProblem<double>([new(1), new(1), new(1)], x => (0.01 * (x[0] * x[1] * x[2])).Exp())).At([0.5, -4, 32]);
        var weights = new ShiftWeights<double>(rig.Point, rig.Problem, rig.Supervisor.Settings);
        weights.BeginRun(Strategy.Cold);
        weights.Expire(shiftedSteps);
        return weights.Current().ToArray();
    }
}
