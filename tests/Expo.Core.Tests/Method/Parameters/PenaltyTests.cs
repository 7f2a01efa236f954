using Expo.Local.InteriorPoint.Parameters;
using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method.Parameters;

public sealed class PenaltyTests
{
    [Property(Replay = Rig.Seed)]
    public void Its_multiplier_is_the_slope_of_the_exponential_penalty_and_makes_rho_vanish(int seed)
    {
        const double width = Penalty<double>.Width;
        var random = new Random(seed);
        (double r, double w, double mu) = ((4 * random.NextDouble()) - 2, 600 * (random.NextDouble() - 0.5), 0.2 + random.NextDouble());
        using Rig rig = new Rig(new([new(0)], x => x[0], new Requirement<double>(0, x => x[0], 0))).At([r]);
        var penalty = new Penalty<double>(rig.Point.Bounds, rig.Point.Rounding) { Mu = mu };
        penalty.SetWeights([w]);
        penalty.SetMultipliers(rig.Point.Edit());

        // w⁺ − w⁻ = w and w⁺w⁻ = W²/4.
        double plus = (w + double.Hypot(w, width)) / 2, slope = (plus * Math.Exp(-r / mu)) - ((plus - w) * Math.Exp(r / mu));
        Assert.Equal(slope, rig.Point.Trial.Y[0], 1e-11 * (width + Math.Abs(slope)));
        Assert.InRange(penalty.Evaluate(rig.Point.Trial, new double[1]).Violation, 0, 1e-13);
    }
}
