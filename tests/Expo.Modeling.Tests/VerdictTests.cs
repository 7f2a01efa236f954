using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests;

/// <summary>Each verdict needs its witness. The `verdicts` benchmark draws many more problems.</summary>
public sealed class VerdictTests
{
    private const double Inf = double.PositiveInfinity;

    [Fact]
    public void Generated_problems_get_no_false_verdict_in_double() => AssertGenerated(new Control<double>(), 4000);

    [Fact]
    public void Generated_problems_get_no_false_verdict_in_single() => AssertGenerated(new Control<float>(), 2000);

    [Fact]
    public void Generated_problems_get_no_false_verdict_in_quad() => AssertGenerated(new Control<Float128>(), 180);

    [Theory]
    [InlineData(Inf, 0)]
    [InlineData(Inf, 1)]
    [InlineData(1e16, 1)]
    public void Parallel_rows_in_conflict_are_infeasible_even_with_a_ray_along_them(double box, double slope)
    {
        var model = new Model<double>();
        (Variable<double> x, Variable<double> y) = (model.AddVariable(lower: -box, upper: box), model.AddVariable(lower: -box, upper: box));
        model.Minimize(slope * x);
        model.AddConstraint((2 * y) - (5 * x) <= 3);
        model.AddConstraint((2 * y) - (5 * x) >= 3.5);
        Assert.Equal(Status.Infeasible, model.Solve().Status);
    }

    [Theory]
    [InlineData(1e10)]
    [InlineData(1e18)]
    public void A_variable_that_nothing_determines_is_not_drawn_to_the_middle_of_a_huge_box(double width)
    {
        var model = new Model<double>();
        (Variable<double> x, Variable<double> y) = (model.AddVariable(start: 2, lower: -width, upper: 5 * width), model.AddVariable(lower: -width));
        model.Minimize(x + y);
        model.AddConstraint(x + y >= 7);
        Solution<double> solution = model.Solve();
        Assert.Equal((Status.Solved, 7), (solution.Status, Math.Round(solution.Objective, 6)));
        Assert.InRange(solution[x], -10, 10);
    }

    [Theory]
    [InlineData(154981, "quadratic", "Model")]
    [InlineData(174745, "quadratic", "Model")]
    [InlineData(126470, "smooth", "Model")]
    [InlineData(184819, "conflict-and-ray", "Nl")]
    [InlineData(108879, "pole", "Model")]
    [InlineData(1000635, "pole", "Model")]
    [InlineData(1004091, "pole", "Model")]
    [InlineData(1020489, "pole", "Delegate")]
    [InlineData(1026340, "asymptote", "Model")]
    [InlineData(1021804, "asymptote", "Model")]
    [InlineData(1001864, "smooth", "Callbacks")]
    [InlineData(1004806, "far-start", "Generic")]
    [InlineData(1036000, "far-start", "Callbacks")]
    [InlineData(1017841, "conflict-and-ray", "Mps")]
    [InlineData(1039534, "asymptote", "Nl")]
    [InlineData(1000833, "pole", "Delegate")]
    [InlineData(1005483, "exponentials", "Model")]
    [InlineData(1045633, "conflict-and-ray", "Model")]
    [InlineData(3014648, "far-optimum", "Model")]
    [InlineData(3087370, "far-start", "Model")]
    [InlineData(3116285, "repeated-rows", "Generic")]
    [InlineData(7460794, "kinks", "Delegate")]
    [InlineData(7881634, "kinks", "Delegate")]
    [InlineData(7614324, "equations", "Generic")]
    public void Rare_draws_get_no_false_verdict(int seed, string kind, string way) =>
        Assert.Null(GeneratedCase.Solve(seed, new Control<double>(), kind, Enum.Parse<Way>(way)).Fault);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_equation_whose_side_only_tends_to_zero_is_not_solved(bool isExponential)
    {
        var model = new Model<double>();
        Variable<double> rate = model.AddVariable(start: 0.1, lower: 0, name: "rate");
        model.AddConstraint((isExponential ? 40 * Exp(-rate) : 40 / (1 + rate)) == 0);
        Solution<double> solution = model.Solve();
        Assert.Equal(Status.StepTooSmall, solution.Status);
        Assert.Contains("'rate' on the way to infinity", solution.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_root_that_is_far_out_or_multiple_is_still_one()
    {
        var model = new Model<double>();
        (Variable<double> x, Variable<double> y) = (model.AddVariable(start: 1, lower: 0), model.AddVariable(start: 9));
        model.AddConstraint((1 / (1 + x)) - 1e-6 == 0);
        model.AddConstraint(Pow(y - 3, 3) == 0);
        Solution<double> solution = model.Solve();
        Assert.Equal(Status.Solved, solution.Status);
        Assert.Equal(1, solution[x] / 1e6, 1e-2);
    }

    [Fact]
    public void A_likelihood_of_separable_data_says_that_its_limit_is_not_attained()
    {
        var model = new Model<double>();
        (Variable<double> slope, Variable<double> other) = (model.AddVariable(name: "slope"), model.AddVariable());
        model.Minimize(Log(1 + Exp(-2 * slope)) + Log(1 + Exp(-0.5 * slope)) + Pow(other - 1, 2) + 3);
        Inform<double> inform = model.Solve().Inform;
        Assert.True(inform is { Status: Status.Solved, NotAttained: true }, inform.Message);
        Assert.Contains("variable 'slope' leaves for infinity", inform.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_level_stretch_is_attained()
    {
        var model = new Model<double>();
        Variable<double> x = model.AddVariable(start: 5);
        model.Minimize(Pow(Abs(1 - x) + 1 - x, 2) + 3);
        Inform<double> inform = model.Solve().Inform;
        Assert.True(inform is { Status: Status.Solved, NotAttained: false }, inform.Message);
    }

    [Theory]
    [InlineData(double.MaxValue)]
    [InlineData(1e300)]
    public void A_huge_value_outside_the_domain_counts_as_none(double wall)
    {
        static Solution<double> Solve(double outside) =>
            Optimizer.Minimize(x => x[0] > 2 ? outside : Math.Pow(x[0] - 4, 2) + Math.Pow(x[1] + 1, 2), start: [1.0, 1.0]);
        Assert.Equal(4, Solve(wall).Objective, 1e-6);
        Assert.Equal(Solve(double.NaN).X.ToArray(), Solve(wall).X.ToArray());
    }

    private static void AssertGenerated<T>(Control<T> control, int count)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        GeneratedCase[] cases = [.. Enumerable.Range(0, count).Select(seed => GeneratedCase.Solve(seed, control))];
        Assert.Empty(cases.Where(result => result.Fault is not null).Select(result => result.ToString()));
        Assert.InRange(cases.Count(result => result.LacksVerdict), 0, count / 100);
    }
}
