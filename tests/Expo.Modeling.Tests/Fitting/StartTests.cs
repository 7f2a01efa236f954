using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Fitting;

public sealed class StartTests
{
    [Fact]
    public void Waves_end_at_their_frequency_and_at_no_alias() => Assert.Equal((150, 0), Simulations.Waves(150));

    [Fact]
    public void A_dose_response_curve_keeps_its_top_above_its_bottom() => Assert.Equal(0, Simulations.SwappedEnds(200));

    [Fact]
    public void Intervals_and_bands_hold_the_truth_as_often_as_they_say() =>
        Assert.All(Simulations.Coverage(1000), kind => Assert.InRange(kind.Share, 0.93, 0.97));

    [Fact]
    public void Terms_keep_the_order_and_widths_the_sign_of_the_start()
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, 80).Select(i => i / 8.0)];
        double[] y = [.. x.Select(at => (3 * Math.Exp(-Math.Pow(at - 3, 2))) + Math.Exp(-Math.Pow((at - 6.5) / 0.7, 2)) + (0.02 * random.Normal()))];
        for (int trial = 0; trial < 60; trial++)
        {
            double first = 1 + (7 * random.NextDouble());
            FitResult<double> fit = Optimizer.Fit(
                (p, at) => (p[0] * Exp(-Square((at - p[1]) / p[2]))) + (p[3] * Exp(-Square((at - p[4]) / p[5]))), x, y, [1, first, 1, 1, first + 1, 1]);
            Assert.Equal([3, 3, 1, 1, 6.5, 0.7], fit.Parameters, (a, b) => Math.Abs(a - b) < 0.05);
        }
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(60, true)]
    [InlineData(30_000, false)]
    public void The_place_of_a_step_is_fitted(int count, bool isCode)
    {
        (Random random, int place) = (new(1), (count / 3) + 1);
        double[] x = [.. Enumerable.Range(0, count).Select(i => 1900.0 + i)], y = [.. x.Select((_, i) => (i < place ? 1 : 3) + (0.2 * random.Normal()))];
        double[] start = [x[^9], 0, 0];
        FitResult<double> fit = isCode
            ? Optimizer.FitFunction((p, at) => at < p[0] ? p[1] : p[2], x, y, start)
            : Optimizer.Fit((p, at) => If(at < p[0], p[1], p[2]), x, y, start);
        Assert.Equal((Status.Solved, x[place] - 0.5, count - 3), (fit.Status, fit.Parameters[0], fit.DegreesOfFreedom));
        Assert.Equal(y[..place].Average(), fit.Parameters[1], 1e-7);
        Assert.Empty(fit.Undetermined);
    }

    [Fact]
    public void A_start_at_which_the_formula_underflows_is_left_and_the_message_says_so()
    {
        double[] x = [.. Enumerable.Range(0, 30).Select(i => 200.0 + (2 * i))], y = [.. x.Select(at => 50 * Math.Exp(-Math.Pow((at - 233) / 9, 2)))];
        FitResult<double> fit = Optimizer.Fit((p, at) => Exp(p[0] + (p[1] * at) + (p[2] * at * at)), x, y, [-2.0, 1, -2]);
        Assert.Equal(-1.0 / 81, fit.Parameters[2], 1e-9);
        Assert.Contains("from another start", fit.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_fit_that_explains_almost_nothing_says_so()
    {
        double[] x = [.. Enumerable.Range(0, 50).Select(i => (double)i)];
        FitResult<double> fit = Optimizer.Fit((p, at) => p[0] + (p[1] * at), x, [.. x.Select(at => Math.Sin(at * at))], [1.0, 1]);
        Assert.Equal(Status.Solved, fit.Status);
        Assert.Contains("explains almost nothing", fit.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_minimum_at_which_the_Jacobian_loses_rank_has_errors()
    {
        // The data lack the second term and are bent against the third, so the best rate leaves the hump at zero.
        double[] x = [.. Enumerable.Range(0, 25).Select(i => i / 4.0)];
        FitResult<double>[] fits = [.. new[] { 0.02, -0.02 }.Select(bend => Optimizer.Fit(
            (p, at) => (p[0] + (p[1] * at)) * Exp(-p[2] * at), x, [.. x.Select(at => (1 + (bend * at * at)) * Math.Exp(-at))], [1, 0.1, 1.1]))];
        FitResult<double> singular = Assert.Single(fits, fit => Math.Abs(fit.Parameters[1]) < 1e-6);
        Assert.Equal(Status.Solved, singular.Status);
        Assert.All(singular.StandardErrors, error => Assert.InRange(error, 1e-6, 1e3));
    }

    [Fact]
    public void A_profile_is_open_where_the_data_set_no_limit_and_refuses_changed_data()
    {
        double[] x = [1, 2, 3, 4, 5, 6], y = [1.1, 1.8, 3.1, 3.7, 4.9, 5.4];
        FitResult<double> fit = Optimizer.Fit((p, at) => p[0] * at / (p[1] + at), x, y, [10.0, 10], [0, 0]);
        Assert.Equal(double.PositiveInfinity, fit.ProfileInterval(1).Upper);
        Assert.InRange(fit.ProfileInterval(1).Lower, 1, fit.Parameters[1]);
        y[3] = 4;
        Assert.Throws<InvalidOperationException>(() => fit.ProfileInterval(1));
    }
}
