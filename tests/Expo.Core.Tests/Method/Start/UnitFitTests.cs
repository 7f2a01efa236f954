using Expo.Local.InteriorPoint.Initialisation;
using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method.Start;

public sealed class UnitFitTests
{
    [Property(Replay = Rig.Seed, MaxTest = 30)]
    public void A_change_of_units_changes_the_sizes_by_just_that_factor(int seed)
    {
        var random = new Random(seed);
        double[] Exponents(int count) => [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(8, 20) * ((2 * random.Next(2)) - 1))];
        double[] Sizes(double[] units)
        {
            SmallProblem<double> problem = Classics<double>.Hs71.From(2, 3, 4, 1.5)
                .Rescaled([.. units.Select(double.Exp2)], [.. Exponents(2).Select(double.Exp2)], double.Exp2(Exponents(1)[0]));
            using Rig rig = new Rig(problem).At(problem.Start);
            var fit = new UnitFit<double>(rig.Problem, rig.Point.Bounds);
            Assert.True(fit.TryFit(problem.Start, rig.Point, fit.Misscaling(problem.Start, rig.Point)));
            return [.. units.Select((unit, j) => fit.Exponent(j) - unit)];
        }

        Assert.All(Sizes(Exponents(4)).Zip(Sizes(Exponents(4))), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
    }

    [Fact]
    public void Units_that_suit_the_problem_are_kept()
    {
        using Rig rig = new Rig(Classics<double>.Corner).At([2, 2]);
        var fit = new UnitFit<double>(rig.Problem, rig.Point.Bounds);
        Assert.False(fit.TryFit([2, 2], rig.Point, fit.Misscaling([2, 2], rig.Point)));
    }
}
