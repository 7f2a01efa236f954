using Expo.Local.InteriorPoint.Parameters;
using Expo.Tests.Problems;

namespace Expo.Tests.Method.Parameters;

public sealed class ScheduleTests
{
    // On the central path of min x, x ≥ 0, x is τ.
    private static readonly SmallProblem<double> Ramp = new([new(1, 0)], x => x[0]);

    [Fact]
    public void A_held_tau_falls_with_each_solved_subproblem_and_never_rises()
    {
        using Rig rig = new Rig(Ramp).At([0.1]);
        for (int step = 0; step < 6; step++)
        {
            Subproblem<double> before = rig.Schedule.Subproblem;
            rig.At([before.Tau], tau: before.Tau).Schedule.Advance(new() { Length = 1, RelativeSize = 1 }, isFeasible: true, meetsTest: false);
            Assert.InRange(rig.Schedule.Subproblem.Tau, double.Epsilon, before.Tau / 5);
            Assert.True(rig.Schedule.Subproblem.Penalty.Mu < before.Penalty.Mu);
            Assert.NotEqual(before.Number, rig.Schedule.Subproblem.Number);
        }
    }

    [Theory]
    [InlineData(1e-4, true)]
    [InlineData(1, false)]
    public void After_jammed_steps_an_inequality_yields_only_if_its_terms_are_too_small_for_its_multiplier(double size, bool yields)
    {
        SmallProblem<double> product = new([new(1, 0), new(1, 0)], x => -x[0] - x[1], new Requirement<double>(double.NegativeInfinity, x => x[0] * x[1], size));
        using Rig rig = new Rig(product).At([1, size], [-1e4]);
        for (int step = 1; step <= 3; step++)
        {
            Assert.Equal(0, rig.Schedule.Subproblem.Penalty.YieldingMu);
            rig.Schedule.Advance(new() { Taken = step, Length = 0.01, RelativeSize = 1 }, isFeasible: true, meetsTest: false);
        }

        // With w = 0, the penalty of one that yields is above zero at its large y.
        Subproblem<double> subproblem = rig.Schedule.Subproblem;
        Assert.Equal(yields ? 3 * subproblem.Tau : 0, subproblem.Penalty.YieldingMu);
        Assert.Equal(yields, subproblem.Penalty.Evaluate(rig.Point, new double[1]).Value > 1);
    }

    [Fact]
    public void A_held_tau_rises_after_jams_even_if_full_steps_come_between()
    {
        using Rig rig = new Rig(Ramp).At([50], tau: 1e-6);
        for (int step = 1; step <= 8; step++)
        {
            Assert.Equal(1e-6, rig.Schedule.Subproblem.Tau);
            rig.Schedule.Advance(new() { Taken = step, Length = step % 2 == 0 ? 0.1 : 1, Blocked = step % 2 == 0 ? 1 : 0, RelativeSize = 1 },
                isFeasible: true, meetsTest: false);
        }

        Assert.InRange(rig.Schedule.Subproblem.Tau, 1e-5, 1e-3);
    }

    [Theory]
    [InlineData(1e-12, true)]
    [InlineData(1e-6, false)]
    public void The_least_tau_falls_further_once_the_error_is_rounding(double error, bool falls)
    {
        const double Tau = 1e-16;
        using Rig rig = new Rig(Ramp, new() { AbsoluteComplementarityAccuracy = 100 * Tau }).At([Tau * (1 + error)], tau: Tau);
        rig.Schedule.Advance(new() { Length = 1, RelativeSize = 1 }, isFeasible: true, meetsTest: false);
        Assert.Equal(falls ? 1e-3 : 1, rig.Schedule.Subproblem.Tau / Tau, 1e-9);
    }

    [Fact]
    public void It_stays_while_its_subproblem_is_unsolved()
    {
        using Rig rig = new Rig(Ramp).At([50], tau: 1e-3);
        Subproblem<double> before = rig.Schedule.Subproblem;
        Assert.Null(rig.Schedule.Advance(new() { Length = 1, RelativeSize = 1 }, isFeasible: true, meetsTest: false));
        Assert.Equal(before, rig.Schedule.Subproblem);
    }
}
