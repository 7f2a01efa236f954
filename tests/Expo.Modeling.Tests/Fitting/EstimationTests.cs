using System.Text.Json;
using Expo.Sparse;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Fitting;

public abstract class EstimationTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Tolerance = Math.Max(1e-12, 30 * Math.Sqrt(double.CreateChecked(Precision<T>.Epsilon)));
    private static readonly T[] Times = Of([.. Enumerable.Range(0, 30).Select(i => i / 6.0)]), Start = Of(1, 1, 0);
    private static readonly T[] Counts = Of([.. Enumerable.Range(0, 30).Select(i => (3 * Math.Exp(-i / 8.0)) + 0.5 + (0.05 * Math.Sin(i * i)))]);

    [Theory]
    [InlineData(Loss.Squares, false)]
    [InlineData(Loss.Squares, true)]
    [InlineData(Loss.Huber, false)]
    public void Plain_code_gives_what_a_traced_formula_does(Loss loss, bool isConstrained)
    {
        var options = new FitOptions<T>
        {
            Loss = loss,
            LossScale = T.CreateChecked(0.04),
            Weights = [.. Times.Select((_, i) => T.CreateChecked(i % 3))],
            Constraints = isConstrained ? p => [p[0] + p[2] == T.CreateChecked(3.4)] : null,
        };
        static T[] Slopes(T[] p, T t) => [T.Exp(-p[1] * t), -t * p[0] * T.Exp(-p[1] * t), T.One];
        FitResult<T> traced = Optimizer.Fit(Formula, Times, Counts, Start, options: options);
        FitResult<T>[] others =
        [
            Optimizer.FitFunction(Code, Times, Counts, Start, options: options),
            Optimizer.FitFunction(Code, Times, Counts, Start, options: options, jacobian: Slopes),
            Optimizer.FitFunction((p, all) => Array.ConvertAll(Times, t => Code(p, t)), Times, Counts, Start, options: options),
            Optimizer.FitFunction((p, x) => Code(p, x[1]), [Counts, Times], Counts, Start, options: options),
            Optimizer.LeastSquares(p => [.. Times.Zip(Counts, (t, y) => y - Code(p, t))], Start, options: options),
        ];
        Assert.All(others, fit =>
        {
            Assert.Equal((Status.Solved, traced.DegreesOfFreedom), (fit.Status, fit.DegreesOfFreedom));
            AssertNear([.. traced.Parameters, .. traced.StandardErrors, .. traced.Residuals], [.. fit.Parameters, .. fit.StandardErrors, .. fit.Residuals]);
        });
    }

    [Fact]
    public void A_line_has_the_bands_of_the_closed_form_and_a_profile_equal_to_its_interval()
    {
        T mean = Times.Aggregate((a, b) => a + b) / Of(30)[0], spread = Times.Aggregate(T.Zero, (sum, t) => sum + ((t - mean) * (t - mean))), at = Of(7)[0];
        foreach (FitResult<T> fit in (FitResult<T>[])[
            Optimizer.Fit((p, t) => p[0] + (p[1] * t), Times, Counts, Of(1, 1)), Optimizer.FitFunction((p, t) => p[0] + (p[1] * t), Times, Counts, Of(1, 1))])
        {
            (T lower, T upper) = fit.ConfidenceIntervals(0.9)[1];
            T width = (upper - fit.Parameters[1]) * T.Sqrt(spread), share = (T.One / Of(30)[0]) + ((at - mean) * (at - mean) / spread);
            Quantity<T> derived = fit.Derive(p => p[0] + (p[1] * at), 0.9);
            AssertNear(
                [width * T.Sqrt(share), width * T.Sqrt(share), width * T.Sqrt(share + Of(0.25)[0]), -mean / T.Sqrt((spread / Of(30)[0]) + (mean * mean))],
                [fit.ConfidenceBand(at, 0.9).Upper - fit.Predict(at), derived.Value - derived.Lower,
                    fit.PredictionBand(at, 0.9, weight: Of(4)[0]).Upper - fit.Predict(at), fit.Correlation[0, 1]]);
            AssertNear([lower, upper], [fit.ProfileInterval(1, 0.9).Lower, fit.ProfileInterval(1, 0.9).Upper]);
        }
    }

    [Fact]
    public void Errors_in_x_give_York_s_line_through_Pearson_s_data()
    {
        T[] x = Of(0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4), y = Of(5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5);
        var options = new FitOptions<T>
        {
            Weights = Of(1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500),
            XErrors = [.. Of(1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1).Select(weight => T.One / T.Sqrt(weight))],
            AbsoluteWeights = true,
        };
        Assert.All(
            [Optimizer.Fit((p, t) => p[0] + (p[1] * t), x, y, Of(5, -1), options: options),
                Optimizer.FitFunction((p, t) => p[0] + (p[1] * t), x, y, Of(5, -1), options: options)],
            fit => AssertNear(Of(5.4799, -0.48053, 0.2950, 0.0580, 11.866), [.. fit.Parameters, .. fit.StandardErrors, fit.SumOfSquares], 1e-3));
    }

    [Fact]
    public void Data_sets_share_parameters_and_complex_data_are_two_sets()
    {
        T[] Scaled(int count, double height) => [.. Times[..count].Select(t => Of(height)[0] * T.Exp(-t / Of(2)[0]))];
        FitResult<T> joint = Optimizer.FitJointly(
            (p, t, set) => p[1 + set] * Exp(-p[0] * t), [Times, Times[..1], Times[..9]], [Scaled(30, 2), Scaled(1, 3), Scaled(9, 4)], Of(1, 1, 1, 1));
        AssertNear(Of(0.5, 2, 3, 4, 3), [.. joint.Parameters, joint.Predict(T.Zero, T.One)]);

        T[] real = [.. Times.Select(w => Of(5)[0] / (T.One + (w * w)))], imaginary = [.. Times.Zip(real, (w, part) => -w * part)];
        FitResult<T> circuit = Optimizer.FitComplex(
            (p, w) => p[0] / (T.One + (ComplexExpression<T>.I * w * p[1])), Times, real, imaginary, Of(1, 2), options: new() { Weights = Counts });
        AssertNear(Of(5, 1, -2.5), [.. circuit.Parameters, circuit.Predict(T.One, T.One)]);
    }

    [Fact]
    public void A_prepared_fit_gives_each_thread_the_result_of_a_fit_and_allocates_nothing()
    {
        PreparedFit<T> prepared = Optimizer.PrepareFit(Formula, Times, Start);
        Parallel.For(1, 30, k =>
        {
            (T[] y, T[] p, T[] errors) = ([.. Counts.Select(count => count * T.CreateChecked(k))], Of(1, 0.5, 1), new T[3]);
            (T[] x, T[] weights) = ([.. Times.Select(t => t + T.CreateChecked(k % 2))], [.. Times.Select((_, i) => i < k % 5 ? T.Zero : T.One)]);
            FitResult<T> alone = Optimizer.Fit(Formula, x, y, p, options: new() { Weights = weights });
            Assert.Equal(Status.Solved, prepared.Run(y, p, errors, start: p, x, weights).Status);
            AssertNear([.. alone.Parameters, .. alone.StandardErrors], [.. p, .. errors]);
        });

        (T[] found, T[] deviations, T[] first) = (new T[3], new T[3], new T[3]);
        prepared.Run(Counts, first, deviations);
        prepared.Run(Counts, found, deviations);
        long before = GC.GetAllocatedBytesForCurrentThread();
        prepared.Run(Counts, found, deviations);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(first, found);
        Assert.Contains("y has 2 values", Assert.Throws<ArgumentException>(() => prepared.Run(Of(1, 2), found)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Results_serialise_with_the_defaults_even_where_they_have_no_numbers()
    {
        FitResult<T> fit = Optimizer.Fit((p, t) => (p[0] * p[1] * t) + p[2], Times, Counts, Of(1, 1, 1));
        JsonElement json = JsonSerializer.SerializeToElement(fit);
        Assert.Equal("NaN", json.GetProperty("StandardErrors")[0].GetString());
        Assert.Equal(double.CreateChecked(fit.Covariance[2, 2]), json.GetProperty("Covariance")[2][2].GetDouble(), 1e-7);
        Assert.Equal("NaN", JsonSerializer.SerializeToElement(fit.Derive(p => p[0])).GetProperty("Lower").GetString());

        JsonElement failed = JsonSerializer.SerializeToElement(Optimizer.Minimize<T>(_ => T.NaN, Of(1)), JsonSerializerOptions.Web);
        Assert.Equal(("NaN", 1), (failed.GetProperty("inform").GetProperty("objective").GetString(), failed.GetProperty("x").GetArrayLength()));
        Assert.True(failed.GetProperty("inform").GetProperty("clockTime").GetProperty("total").GetDouble() >= 0);
    }

    [Fact]
    public void Roots_are_found_and_a_pole_or_a_jump_is_none()
    {
        (T two, T last) = (Of(2)[0], Of(4)[0] * Precision<T>.Epsilon);
        Assert.InRange(Optimizer.FindRoot(x => (x * x) - two, T.Zero, Of(100)[0])[0] - T.Sqrt(two), -last, last);
        Assert.Equal(Status.Solved, Optimizer.FindRoot(x => T.Cbrt((x * x) - two), T.Zero, two).Status);
        Assert.Equal(Status.StepTooSmall, Optimizer.FindRoot(T.Tan, T.One, two).Status);
        Assert.Equal(Status.StepTooSmall, Optimizer.FindRoot(x => x < T.Pi ? T.NegativeOne : T.Exp(x), T.Zero, Of(80)[0]).Status);
        Assert.Equal(Status.EvaluationFailed, Optimizer.FindRoot(x => x * T.Sqrt((x * x) - T.One), -two, two).Status);
        Assert.Throws<ArgumentException>(() => Optimizer.FindRoot(T.Exp, T.Zero, T.One));

        T[] Circle(T[] x) => [(x[0] * x[0]) + (x[1] * x[1]) - two, x[0] - (x[1] * x[1])];
        AssertNear(Of(1, 1), Optimizer.FindRoot(Circle, Of(3, 2)).X.ToArray());
        AssertNear(Of(1, -1), Optimizer.FindRoot(Circle, Of(3, -2), jacobian: x => new[,] { { two * x[0], two * x[1] }, { T.One, -two * x[1] } }).X.ToArray());
        Assert.NotEqual(Status.Solved, Optimizer.FindRoot(x => [(x[0] * x[0]) + T.One], Of(1)).Status);
    }

    [Fact]
    public void A_rate_s_likelihood_has_the_closed_form()
    {
        (T count, T total) = (Of(30)[0], Counts.Aggregate((a, b) => a + b));
        LikelihoodResult<T> rate = Optimizer.MaximizeLikelihood((p, row) => Log(p[0]) - (p[0] * row[0]), [Counts], Of(1));
        T best = count / total, height = count * (T.Log(best) - T.One), end = rate.ProfileInterval(0).Upper;
        AssertNear(
            [best, best / T.Sqrt(count), Of(2)[0] * (T.One - height), T.Log(count) - height - height],
            [rate.Parameters[0], rate.StandardErrors[0], rate.Aic, rate.Bic]);
        AssertNear(Of(3.841459 / 2), [height - (count * T.Log(end)) + (end * total)], Math.Max(1e-5, Tolerance));
    }

    private static Expression<T> Formula(Expression<T>[] p, Expression<T> t) => (p[0] * Exp(-p[1] * t)) + p[2];

    private static T Code(T[] p, T t) => (p[0] * T.Exp(-p[1] * t)) + p[2];

    private static T[] Of(params double[] values) => Array.ConvertAll(values, T.CreateChecked);

    private static void AssertNear(T[] expected, T[] actual, double? tolerance = null) => Assert.Equal(
        expected, actual, (a, b) => double.CreateChecked(T.Abs(a - b) / T.Max(T.Abs(a), T.CreateChecked(0.1))) <= (tolerance ?? Tolerance));
}

public sealed class SingleEstimationTests : EstimationTests<float>;

public sealed class DoubleEstimationTests : EstimationTests<double>;

public sealed class QuadEstimationTests : EstimationTests<Float128>;
