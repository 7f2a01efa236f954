using Expo.Local.InteriorPoint.Termination;

namespace Expo.Tests.Method.Termination;

public sealed class RunawayTests
{
    [Theory]
    [InlineData(0.5, 3, true)]
    [InlineData(0, 3, true)]
    [InlineData(0, 1 / 3.0, true)]
    [InlineData(-1, 1 / 3.0, true)]
    [InlineData(-0.5, 3, false)]
    [InlineData(0.5, 1 / 3.0, false)]
    public void A_fall_is_a_runaway_only_if_it_has_no_limit(double power, double factor, bool expected)
    {
        // f is a power of x, or its logarithm, with the sign that makes it fall as x is multiplied by the factor.
        Runaway<double> runaway = default;
        for (double x = 1; x is < 1e19 and > 1e-19; x *= factor)
        {
            double f = -Math.Sign(factor - 1) * (power == 0 ? Math.Log(x) : Math.Pow(x, power) / power);
            runaway.Follow(new() { IsFeasible = true, Objective = f, Decrease = Math.Pow(x, power), Reach = x, ObjectiveSize = Math.Max(1, Math.Abs(f)) });
        }

        Assert.Equal(expected, runaway.IsShown);
    }

    [Theory]
    [InlineData(1e-30, true)]
    [InlineData(1, false)]
    public void A_fall_that_only_finer_units_magnify_is_no_runaway(double firstUnit, bool expected)
    {
        Runaway<double> runaway = default;
        for (double x = 1e-30; x < 1e-15; x *= 3)
            runaway.Follow(new() { IsFeasible = true, Objective = -x, Decrease = x, Reach = x / 1e-30, ObjectiveSize = x }, firstUnit);

        Assert.Equal(expected, runaway.IsShown);
    }
}
