using Expo.Sparse;
using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Fitting;

public abstract class FitTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Epsilon = double.CreateChecked(Precision<T>.Epsilon);

    // The default accuracy, with room for the condition of these fits.
    private static readonly double Tolerance = Math.Max(1e-12, 10 * Math.Sqrt(Epsilon));

    private static readonly T[] Times = Numbers(Enumerable.Range(0, 40).Select(i => i / 8.0));
    private static readonly T[] Counts = Sample(t => (3 * Math.Exp(-1.5 * t)) + 0.5, noise: 0.02);

    [Property(MaxTest = 60, Replay = "11,13")]
    public void A_weighted_line_has_the_errors_of_the_closed_form(DoNotSize<int> seed, bool isAbsolute)
    {
        var random = new Random(seed.Item);
        int count = random.Next(5, 600);
        double[] Draw(Func<int, double> value) => [.. Enumerable.Range(0, count).Select(i => (double)(float)value(i))];
        double[] x = Draw(i => ((4.0 * i) + random.NextDouble()) / count);
        double[] y = Draw(i => 2 - x[i] + random.NextDouble()), w = Draw(_ => 0.1 + random.NextDouble());
        double Mean(Func<int, double> value) => Enumerable.Range(0, count).Sum(i => w[i] * value(i)) / w.Sum();
        (double xMean, double yMean) = (Mean(i => x[i]), Mean(i => y[i]));
        double spread = Mean(i => Math.Pow(x[i] - xMean, 2)), slope = Mean(i => (x[i] - xMean) * y[i]) / spread, height = yMean - (slope * xMean);
        double left = Mean(i => Math.Pow(y[i] - height - (slope * x[i]), 2)), variance = (isAbsolute ? 1 / w.Sum() : left / (count - 2)) / spread;

        FitResult<T> fit = Optimizer.Fit(Line, Numbers(x), Numbers(y), Numbers(0, 0), options: new() { Weights = Numbers(w), AbsoluteWeights = isAbsolute });

        AssertSolved([height, slope], fit);
        AssertNear([Math.Sqrt(variance * (spread + (xMean * xMean))), Math.Sqrt(variance)], fit.StandardErrors);
        AssertNear(
            [-xMean * variance, 1 - (left / Mean(i => Math.Pow(y[i] - yMean, 2))), left * w.Sum()], [fit.Covariance[0, 1], fit.RSquared, fit.SumOfSquares]);
        AssertNear([y[0] - height - (slope * x[0]), height + (7 * slope)], [fit.Residuals[0], fit.Predict(Number(7))]);
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(0, 0, 0)]
    [InlineData(-100, 300, 50)]
    [InlineData(1, -8, 1)]
    public void A_decay_is_found_from_any_start(double height, double rate, double floor) =>
        AssertSolved([3, 1.5, 0.5], Optimizer.Fit(Decay, Times, Sample(t => (3 * Math.Exp(-1.5 * t)) + 0.5), Numbers(height, rate, floor)));

    [Fact]
    public void Several_predictors_are_handed_over_in_order()
    {
        T[] other = Sample(t => Math.Cos(3 * t));
        FitResult<T> fit = Optimizer.Fit(
            (p, x) => p[0] * x[0] * Exp(p[1] * x[1]), [Times, other], Sample(t => 2 * t * Math.Exp(0.5 * Math.Cos(3 * t))), Numbers(1, 1));

        AssertSolved([2, 0.5], fit);
        AssertNear([6], [fit.Predict(Number(3), T.Zero)]);
    }

    [Fact]
    public void A_bound_a_constraint_and_a_fixed_value_that_say_the_same_give_the_same_fit()
    {
        FitResult<T> reduced = Optimizer.Fit((p, t) => (p[0] * Exp(-t)) + p[1], Times, Counts, Numbers(1, 0));
        FitResult<T> held = Optimizer.Fit(Decay, Times, Counts, Numbers(1, 1, 0), options: new() { Fixed = [1] });
        FitResult<T> bounded = Optimizer.Fit(Decay, Times, Counts, Numbers(1, 0.5, 0), upper: Numbers(10, 1, 10));
        FitResult<T> constrained = Optimizer.Fit(Decay, Times, Counts, Numbers(1, 0.5, 0), options: new() { Constraints = p => [p[1] * p[1] <= T.One] });

        Assert.All([held, bounded, constrained], fit =>
        {
            AssertSolved([Double(reduced.Parameters[0]), 1, Double(reduced.Parameters[1])], fit);
            AssertNear(reduced.StandardErrors.Select(Double), [fit.StandardErrors[0], fit.StandardErrors[2]]);
        });
        Assert.Equal(T.Zero, held.StandardErrors[1]);
        Assert.True(T.IsNaN(bounded.StandardErrors[1]));
    }

    [Fact]
    public void An_equality_gives_the_fit_that_eliminating_a_parameter_does()
    {
        FitResult<T> reduced = Optimizer.Fit((p, t) => (p[0] * Exp(-p[1] * t)) + (Number(4) - p[0]), Times, Counts, Numbers(1, 1));
        FitResult<T> fit = Optimizer.Fit(Decay, Times, Counts, Numbers(1, 1, 0), options: new() { Constraints = p => [p[0] + p[2] == Number(4)] });

        AssertSolved([.. reduced.Parameters.Select(Double), 4 - Double(reduced.Parameters[0])], fit);
        AssertNear([.. reduced.StandardErrors.Select(Double), Double(reduced.StandardErrors[0])], fit.StandardErrors);
    }

    [Fact]
    public void Constraints_in_conflict_are_infeasible() =>
        Assert.Equal(Status.Infeasible, Optimizer.Fit(
            Decay, Times, Counts, Numbers(1, 1, 0), options: new() { Constraints = p => [p[0] + p[2] <= T.One, p[0] + p[2] >= Number(2)] }).Status);

    [Property(MaxTest = 25, Replay = "3,5")]
    public void An_L1_line_is_the_best_of_the_lines_through_two_points(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        double[] x = [.. Enumerable.Range(0, random.Next(5, 25)).Select(i => (double)(float)(i + random.NextDouble()))];
        double[] y = [.. x.Select(t => (double)(float)(t + Math.Tan(3 * (random.NextDouble() - 0.5))))];
        double least = x.SelectMany(
            (_, i) => x.Take(i).Select((_, j) => x.Select((t, k) => Math.Abs(y[k] - y[i] - ((y[j] - y[i]) / (x[j] - x[i]) * (t - x[i])))).Sum())).Min();

        FitResult<T> fit = Optimizer.Fit(Line, Numbers(x), Numbers(y), Numbers(0, 0), options: new() { Loss = Loss.L1 });

        Assert.Equal(Status.Solved, fit.Status);
        AssertNear([least], [fit.Inform.Objective]);
    }

    [Theory]
    [InlineData(Loss.Huber)]
    [InlineData(Loss.Cauchy)]
    [InlineData(Loss.L1)]
    public void A_robust_loss_sees_past_outliers(Loss loss)
    {
        T[] spoilt = [.. Counts.Select((count, i) => i % 9 == 4 ? count + Number(20) : count)];
        FitResult<T> fit = Optimizer.Fit(Decay, Times, spoilt, Numbers(1, 1, 0), options: new() { Loss = loss });

        AssertSolved([3, 1.5, 0.5], fit, 0.03);
        Assert.All(fit.StandardErrors, error => Assert.InRange(Double(error), 1e-3, 0.05));
    }

    [Property(MaxTest = 10, Replay = "5,9")]
    public void An_L1_fit_under_a_constraint_is_that_without_the_eliminated_parameter(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        T[] y = Sample(t => (3 * Math.Exp(-1.5 * t)) + 0.5 + (0.1 * (random.NextDouble() - 0.5)));
        FitResult<T> reduced = Optimizer.Fit((p, t) => (p[0] * Exp(-Number(4) / p[0] * t)) + p[1], Times, y, Numbers(2, 0), options: new() { Loss = Loss.L1 });
        FitResult<T> fit = Optimizer.Fit(Decay, Times, y, Numbers(2, 1, 0), options: new() { Loss = Loss.L1, Constraints = p => [p[0] * p[1] <= Number(4)] });

        Assert.Equal(Status.Solved, fit.Status);
        AssertNear([Double(reduced.Inform.Objective)], [fit.Inform.Objective]);
    }

    [Fact]
    public void Huber_s_fit_with_a_given_scale_balances_the_clipped_residuals()
    {
        FitResult<T> fit = Optimizer.Fit(Line, Times, Counts, Numbers(0, 0), options: new() { Loss = Loss.Huber, LossScale = Number(0.25) });
        T[] pulls = [.. fit.Residuals.Select(r => T.Clamp(r, Number(-0.25), Number(0.25)))];

        Assert.Contains(Number(0.25), pulls);
        AssertNear([0, 0], [pulls.Aggregate((a, b) => a + b), pulls.Zip(Times, (pull, t) => pull * t).Aggregate((a, b) => a + b)]);
    }

    [Fact]
    public void Parameters_that_the_data_do_not_determine_are_named_and_get_no_error()
    {
        FitResult<T> plain = Optimizer.Fit(Decay, Times, Counts, Numbers(1, 1, 0));
        FitResult<T> fit = Optimizer.Fit((p, t) => (p[0] * Exp(p[3] - (p[1] * t))) + p[2], Times, Counts,
            Numbers(1, 1, 0, 0.5), options: new() { Names = ["height", "rate", "floor", "lag"] });

        Assert.Equal(Status.Solved, fit.Status);
        Assert.Equal([0, 3], fit.Undetermined);
        Assert.Contains("height, lag", fit.Message, StringComparison.Ordinal);
        Assert.True(T.IsNaN(fit.StandardErrors[0]) && T.IsNaN(fit.StandardErrors[3]));
        AssertNear(plain.StandardErrors.Skip(1).Select(Double), [fit.StandardErrors[1], fit.StandardErrors[2]]);
    }

    // From tables of Student's distribution, and of the normal one.
    [Theory]
    [InlineData(1, false, 12.706204736174705)]
    [InlineData(4, false, 2.7764451051977944)]
    [InlineData(9, false, 2.2621571627982055)]
    [InlineData(9, true, 1.9599639845400542)]
    public void Intervals_are_as_wide_as_the_quantile_says(int freedom, bool isAbsolute, double quantile)
    {
        FitResult<T> fit = Optimizer.Fit(Line, Times[..(freedom + 2)], Counts[..(freedom + 2)], Numbers(0, 0), options: new() { AbsoluteWeights = isAbsolute });
        (T lower, T upper) = fit.ConfidenceIntervals()[1];

        AssertNear([quantile, -quantile], [(upper - fit.Parameters[1]) / fit.StandardErrors[1], (lower - fit.Parameters[1]) / fit.StandardErrors[1]]);
    }

    private static Expression<T> Line(Expression<T>[] p, Expression<T> t) => p[0] + (p[1] * t);

    private static Expression<T> Decay(Expression<T>[] p, Expression<T> t) => (p[0] * Exp(-p[1] * t)) + p[2];

    private static T Number(double value) => T.CreateChecked(value);

    private static double Double(T value) => double.CreateChecked(value);

    private static T[] Numbers(params IEnumerable<double> values) => [.. values.Select(Number)];

    private static T[] Sample(Func<double, double> curve, double noise = 0) => Numbers(Times.Select((t, i) => curve(Double(t)) + (noise * Math.Sin(i * i))));

    private static void AssertSolved(double[] expected, FitResult<T> fit, double? tolerance = null)
    {
        Assert.True(fit.Status == Status.Solved, fit.ToString());
        AssertNear(expected, fit.Parameters, tolerance);
    }

    private static void AssertNear(IEnumerable<double> expected, IEnumerable<T> actual, double? tolerance = null) =>
        Assert.Equal(expected, actual.Select(Double), (a, b) => Math.Abs(a - b) <= (tolerance ?? Tolerance) * (a == 0 ? 1 : Math.Max(Math.Abs(a), 0.01)));
}

public sealed class SingleFitTests : FitTests<float>;

public sealed class DoubleFitTests : FitTests<double>;

public sealed class QuadFitTests : FitTests<Float128>;
