using Expo.Local.InteriorPoint.Globalisation;
using FsCheck.Xunit;

namespace Expo.Tests.Method.Globalisation;

public sealed class FilterTests
{
    [Property(Replay = Rig.Seed)]
    public void It_accepts_exactly_the_points_that_no_earlier_one_dominates((byte Theta, byte Phi)[] earlier, byte theta, byte phi)
    {
        var filter = new Filter<double>();
        foreach ((byte Theta, byte Phi) entry in earlier)
            filter.Add(entry.Theta, entry.Phi);
        Assert.Equal(!earlier.Any(entry => entry.Theta <= theta && entry.Phi <= phi), filter.Accepts(theta, phi));
    }

    [Fact]
    public void A_search_never_returns_to_a_point_that_it_left_in_the_same_subproblem()
    {
        var acceptance = new Acceptance<double>();
        acceptance.Reset();
        acceptance.Begin(1, At(2, 5), 1, mostRise: 10);
        Assert.True(acceptance.Accepts(At(1, 6), 1));
        acceptance.Record(1);

        acceptance.Begin(1, At(1, 6), -1, mostRise: 10);
        Assert.False(acceptance.Accepts(At(2, 5), 1));
        acceptance.Begin(2, At(1, 6), -1, mostRise: 10);
        Assert.True(acceptance.Accepts(At(2, 5), 1));
    }

    [Fact]
    public void A_fall_in_a_tiny_violation_does_not_pay_for_a_large_rise()
    {
        var acceptance = new Acceptance<double>();
        acceptance.Reset();
        acceptance.Begin(1, At(1e-12, -10), 1, mostRise: 0.02);
        Assert.True(acceptance.Accepts(At(5e-13, -9.99), 1));
        Assert.False(acceptance.Accepts(At(5e-13, 0), 1));
    }

    private static Merit<double> At(double theta, double phi) => new(theta, phi, 0, 0, 0);
}
