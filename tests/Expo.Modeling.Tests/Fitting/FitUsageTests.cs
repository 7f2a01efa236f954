using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Fitting;

public sealed class FitUsageTests
{
    private static readonly double[] Times = [0, 1, 2, 3, 4, 5], Counts = [3.5, 1.62, 0.89, 0.66, 0.55, 0.53];

    [DataTheory]
    [InlineData(null)]
    [InlineData(1)]
    [InlineData(2)]
    public void NIST_s_certified_parameters_and_errors_are_found_in_any_units(int? seed)
    {
        NistFit[] runs = NistFit.In(TestData.PathOf("nist"));

        Assert.Equal(54, runs.Length);
        Assert.Empty(runs.Select(run => CurveCase.Of(run, seed)).Where(curve => !curve.IsRight(curve.Fit())).Select(curve => curve.Name));
    }

    [Fact]
    public void Bad_data_are_refused_with_their_place_or_cause()
    {
        static void AssertRefused(string words, Func<object> fit) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(fit).Message, StringComparison.Ordinal);

        AssertRefused("y[2] is NaN", () => Optimizer.Fit(Decay, Times, [1, 2, double.NaN, 4, 5, 6], [1, 1, 0]));
        AssertRefused("x[1] is", () => Optimizer.Fit(Decay, [0, double.PositiveInfinity, 2, 3, 4, 5], Counts, [1, 1, 0]));
        AssertRefused("x has 5 values, but y has 6", () => Optimizer.Fit(Decay, Times[1..], Counts, [1, 1, 0]));
        AssertRefused("2 points for 3 free parameters", () => Optimizer.Fit(Decay, Times[..2], Counts[..2], [1, 1, 0]));
        AssertRefused("start gives it 2 parameters", () => Optimizer.Fit(Decay, Times, Counts, [1, 1]));
        AssertRefused("Weights[4] is -1", () => Optimizer.Fit(Decay, Times, Counts, [1, 1, 0], options: new() { Weights = [1, 1, 1, 1, -1, 1] }));
        AssertRefused("bounds 2 and 1 of p[1]", () => Optimizer.Fit(Decay, Times, Counts, [1, 1, 0], [0, 2, 0], [9, 1, 9]));
    }

    [Fact]
    public void A_formula_with_no_value_at_a_point_says_where()
    {
        FitResult<double> fit = Optimizer.Fit((p, t) => p[0] * Log(t - 1.5), Times, Counts, [1.0]);

        Assert.Equal(Status.EvaluationFailed, fit.Status);
        Assert.Contains("x = 0", fit.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_best_fit_at_infinity_is_no_success()
    {
        FitResult<double> fit = Optimizer.Fit((p, t) => p[0] * t / (p[1] + t), Times, [0, 0.9, 2, 3, 4.1, 5.2], [1.0, 1.0], lower: [0, 0]);

        Assert.True(fit.Status != Status.Solved || fit.Undetermined.Count > 0, fit.ToString());
    }

    [Fact]
    public void The_table_has_a_row_for_each_parameter() => Assert.Matches(
        @"Solved.*\s+parameter +value +standard error +95% interval\s+height +3\.00\d+ +0\.\d+ +2\.\d+ to 3\.\d+"
            + @"\s+rate .*\s+floor +0\.5 +fixed\s+6 points, 4 degrees",
        Optimizer.Fit(Decay, Times, Counts, [1, 1, 0.5], options: new() { Names = ["height", "rate", "floor"], Fixed = [2] }).ToString());

    [Fact]
    public void Limits_and_cancellation_end_a_fit()
    {
        Assert.Equal(Status.IterationLimit, Optimizer.Fit(Decay, Times, Counts, [1, 5, 0], control: new() { MaxIterations = 1 }).Status);
        Assert.Equal(Status.Stopped, Optimizer.Fit(Decay, Times, Counts, [1, 5, 0], control: new() { CancellationToken = new(canceled: true) }).Status);
    }

    [Fact]
    public void Many_points_are_traced_once_and_take_little_memory()
    {
        double[] x = [.. Enumerable.Range(0, 200_000).Select(i => i / 40_000.0)], y = [.. x.Select((t, i) => (3 * Math.Exp(-t)) + 0.5 + (0.1 * Math.Sin(i)))];
        (int traces, long before) = (0, GC.GetAllocatedBytesForCurrentThread());

        FitResult<double> fit = Optimizer.Fit((p, t) => ++traces * Decay(p, t), x, y, [1.0, 2.0, 0.0]);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 * x.Length);
        Assert.Equal(1, traces);
        Assert.Equal(1, fit.Parameters[1], 1e-4);
    }

    private static Expression<double> Decay(Expression<double>[] p, Expression<double> t) => (p[0] * Exp(-p[1] * t)) + p[2];
}
