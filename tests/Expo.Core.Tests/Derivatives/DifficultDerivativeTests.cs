namespace Expo.Core.Tests.Derivatives;

public sealed class DifficultDerivativeTests
{
    private static readonly Dictionary<string, (Func<double, double> Value, Func<double, double> Slope, double Start)> Functions = new()
    {
        ["fast wave"] = (x => Math.Sin(1e6 * x), x => 1e6 * Math.Cos(1e6 * x), 1),
        ["large offset"] = (x => 1e9 + (x * x), x => 2 * x, 1),
        ["hidden cancellation"] = (x => 1e7 + (x * x) - 1e7, x => 2 * x, 1),
        ["tiny values"] = (x => 1e-30 * x * x, x => 2e-30 * x, 1),
        ["near a pole"] = (x => 1 / x, x => -1 / (x * x), 1e-7),
        ["near the edge of the domain"] = (x => Math.Sqrt(-x), x => -0.5 / Math.Sqrt(-x), -1e-6),
        ["steep"] = (x => Math.Exp(300 * x), x => 300 * Math.Exp(300 * x), 1),
    };

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_difficult_function_passes_with_its_slope_and_fails_with_another(string name)
    {
        (Func<double, double> value, Func<double, double> slope, double start) = Functions[name];
        Assert.Empty(Check(value, slope, start).Faults);
        Assert.Single(Check(value, x => 1.1 * slope(x), start).Faults);
    }

    [Fact]
    public void A_slope_below_the_rounding_of_its_function_raises_no_alarm() =>
        Assert.Empty(Check(x => 1 - Math.Tanh(x), x => -1 / (Math.Cosh(x) * Math.Cosh(x)), 30).Faults);

    [Fact]
    public void The_tail_of_a_narrow_peak_raises_no_alarm() => Assert.All(Enumerable.Range(0, 100), k =>
    {
        double centre = 4e-4 + (k * 1e-6);
        double Peak(double x) => Math.Exp(-0.5e10 * (x - centre) * (x - centre));
        Assert.Empty(Check(x => 1 + Peak(x), x => -1e10 * (x - centre) * Peak(x), 3.7e-4).Faults);
    });

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(1, 0)]
    [InlineData(2, 1)]
    public void At_a_kink_the_slope_of_either_side_is_right(double slope, int faults) =>
        Assert.Equal(faults, Check(Math.Abs, _ => slope, 0, new() { Perturbation = 0 }).Faults.Count);

    [Fact]
    public void A_term_that_vanishes_at_the_start_is_still_checked() => Assert.Single(Check(x => x * x, x => x, 0).Faults);

    [Fact]
    public void An_entry_that_is_not_a_number_is_a_fault() =>
        Assert.Equal(
            "The gradient's entry for variable 0 is NaN, but differences give 3.", Assert.Single(Check(x => 3 * x, _ => double.NaN, 1).Faults).Message);

    [Fact]
    public void What_cannot_be_evaluated_is_an_omission()
    {
        Assert.StartsWith("Nothing was checked", Assert.Single(Check(_ => double.NaN, _ => 1, 1).Omissions));
        Assert.StartsWith("The derivatives for variable 0 were not checked", Assert.Single(Check(x => x == 1 ? 1 : double.NaN, _ => 1, 1).Omissions));
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        SpoiltChain<double, int> outside = new(3), crossed = new(3);
        outside.Jacobian.Add((0, 3));
        crossed.Lower[1] = 5;
        Assert.Contains("set DerivativeCheckOptions.OneBasedIndexing", Assert.Throws<ArgumentException>(() => outside.Check()).Message);
        Assert.Contains("x[1]", Assert.Throws<ArgumentException>(() => crossed.Check()).Message);
    }

    [Fact]
    public void Single_faults_among_a_hundred_thousand_variables_take_few_evaluations()
    {
        SpoiltChain<double, int> chain = new(100_000) { Factor = (kind, _, j) => kind == DerivativeKind.Gradient && j == 77_777 ? 1.01 : 1 };
        chain.Hessian.Remove((41_000, 41_001));
        Assert.Equal(
            [(DerivativeKind.Gradient, 0, 77_777), (DerivativeKind.Hessian, 41_001, 41_000)], chain.Check().Faults.Select(f => (f.Kind, f.Row, f.Column)));
        Assert.InRange(chain.Evaluations, 1, 1500);
    }

    private static DerivativeReport<double> Check(
        Func<double, double> value, Func<double, double> slope, double start, DerivativeCheckOptions<double>? options = null) =>
        DerivativeCheck.Run<double, int>(
            (x, out f, _) =>
            {
                f = value(x[0]);
                return true;
            },
            (x, g, _) =>
            {
                g[0] = slope(x[0]);
                return true;
            },
            null, 0, JacobianPattern.Dense<int>(), HessianPattern.Absent<int>(), [-1e20], [1e20], [start], options);
}
