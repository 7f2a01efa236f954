using Expo.Local.InteriorPoint.Diagnostics;

namespace Expo.Tests.Method.Recovery;

public sealed class FlatEndingTests
{
    [Fact]
    public void A_rate_whose_exponential_has_underflowed_is_idle()
    {
        using Rig rig = new Rig(new([new(1), new(1)], x => (x[0] - 1).Square() + ((-1e4 * x[1]).Exp() - 0.5).Square())).At([1, 1]);
        Assert.Equal([1], Idle(rig));
    }

    [Fact]
    public void A_minimiser_without_curvature_is_not_idle()
    {
        using Rig rig = new Rig(new([new(1)], x => x[0].Square().Square())).At([0]);
        Assert.Empty(Idle(rig));
    }

    [Theory]
    [InlineData(0, new[] { 0, 2 })]
    [InlineData(1e-9, new int[0])]
    public void A_flat_direction_is_told_from_a_weak_one(double weight, int[] expected)
    {
        using Rig rig = new Rig(new([new(1), new(1), new(1)], x => ((x[0] * x[2]) - 6).Square() + (x[1] - 1).Square() + (weight * (x[0] - 2).Square())))
            .At([2, 1, 3]);
        List<int> found = [];
        new Flatness<double>(rig.Point, rig.Problem, rig.Newton, rig.Schedule).Find(0, 1, found);
        Assert.Equal(expected, found);
    }

    private static List<int> Idle(Rig rig)
    {
        List<int> found = [];
        new IdleVariables<double>(rig.Point, rig.Problem).Find(1, 0, found);
        return found;
    }
}
