using Expo.Tests.Problems;

namespace Expo.Tests.Method.Point;

public sealed class BoundsTests
{
    [Theory]
    [InlineData(0, 1e-8)]
    [InlineData(5, 1e-8)]
    [InlineData(2e-6, 2e-12)]
    public void A_relaxation_is_small_beside_the_bound_too(double bound, double widening)
    {
        using Rig rig = new(new([new(1)], x => x[0], new Requirement<double>(bound, x => x[0], double.PositiveInfinity)));
        rig.Point.Bounds.Load(rig.Problem.User, rig.Problem.Scaling, relaxation: 1e-8);
        Assert.Equal(widening, bound - rig.Point.Bounds.Lower[1], 1e-6 * widening);
    }
}
