using Expo.Local.InteriorPoint.Termination;
using Expo.Tests.Problems;
using Expo.Verdicts;

namespace Expo.Tests.Method.Termination;

public sealed class OptimalityErrorTests
{
    private static readonly SmallProblem<double> Line = new(
        [new(0), new(0)], x => x[0].Square() + x[1].Square(), new Requirement<double>(4, x => x[0] + x[1], 4));

    [Fact]
    public void A_solution_passes_and_the_residuals_of_another_point_are_those_of_the_manual()
    {
        Assert.True(Judge(Line, [2, 2], [4]) is { Passes: true, Excess: 0, IsToRounding: false });
        Assert.True(Judge(Line, [1, 2], [3]) is { IsFeasible: false, Passes: false, Objective: 5, Primal: 0.25, Dual: 0.25 });
    }

    [Fact]
    public void Judging_changes_nothing()
    {
        using Rig rig = new Rig(Classics<double>.Hs71).At([2, 3, 4, 2], [1, -1]);
        var test = new OptimalityError<double>(rig.Point, rig.Problem, rig.Supervisor.Settings);
        double[] State() =>
        [
            .. rig.Point.V, .. rig.Point.Y, .. rig.Point.Z, .. rig.Point.ConstraintForce, rig.Supervisor.FunctionEvaluations, rig.Supervisor.HessianEvaluations,
        ];
        double[] before = State();
        Assert.Equal(test.Measure(isAtRest: true), test.Measure(isAtRest: true));
        Assert.Equal(before, State());
    }

    [Fact]
    public void Rounding_excuses_a_residual_only_at_rest_and_only_in_the_last_bits()
    {
        SmallProblem<double> steep = new([new(0)], x => 1e12 * (x[0] - 3).Square());
        Assert.False(Judge(steep, [Math.BitIncrement(3)]).Passes);
        Assert.True(Judge(steep, [Math.BitIncrement(3)], isAtRest: true) is { Passes: true, IsToRounding: true });
        Assert.False(Judge(steep, [3 + 1e-11], isAtRest: true).Passes);
    }

    [Fact]
    public void A_small_gradient_far_out_does_not_pass_while_f_still_falls() =>
        Assert.True(Judge(new([new(1)], x => -x[0].Log()), [1e12]) is { MeetsTest: true, Passes: false });

    [Fact]
    public void A_product_that_is_small_but_wrong_is_not_feasible()
    {
        SmallProblem<double> water = new([new(1), new(1)], x => 0 * x[0], new Requirement<double>(1e-14, x => x[0] * x[1], 1e-14));
        Assert.True(Judge(water, [4e-5, 1e-4]) is { Primal: < 1e-8, IsFeasible: false, Passes: false });
        Assert.True(Judge(water, [1e-10, 1e-4]) is { Passes: true, IsUnresolved: false, Excess: <= 1 });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    [InlineData(18)]
    public void The_worst_entries_are_found_wherever_they_lie_in_a_long_vector(int worst)
    {
        // Every variable is 0.001 above its bound, which bears a slope of 1, and every constraint holds. Not so the worst of each.
        const int Count = 19;
        SmallProblem<double> problem = new(
            [.. Enumerable.Repeat(new Unknown(1, 0), Count)], x => x.Aggregate((a, b) => a + b),
            [.. Enumerable.Range(0, Count).Select(i => new Requirement<double>(double.NegativeInfinity, x => x[i], i == worst ? -2 : 1))]);

        Accuracy<double> accuracy = Judge(problem, [.. Enumerable.Range(0, Count).Select(j => j == worst ? 0.004 : 0.001)]);

        Assert.True(accuracy is { IsFeasible: false, Dual: 0, Complementarity: 0.004, Primal: 2.004 / 2 }, $"{accuracy}");
        Assert.Equal(worst, accuracy.WorstComplementarity);
        Assert.Equal(0.022, accuracy.Decrease, 1e-15);
    }

    private static Accuracy<double> Judge(SmallProblem<double> problem, double[] x, double[]? y = null, bool isAtRest = false)
    {
        using Rig rig = new Rig(problem).At(x, y);
        return new OptimalityError<double>(rig.Point, rig.Problem, rig.Supervisor.Settings).Measure(isAtRest);
    }
}
