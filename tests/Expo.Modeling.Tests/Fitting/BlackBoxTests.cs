namespace Expo.Modeling.Tests.Fitting;

public sealed class BlackBoxTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 40).Select(i => 0.15 * i)];
    private static readonly double[] Counts = [.. Times.Select((t, i) => Decay([3, 0.8, 0.5], t) + (0.03 * Math.Sin(i * i)))];

    [DataFact]
    public void NIST_s_certified_parameters_and_errors_are_found_from_values_alone() => Assert.All(NistFit.In(TestData.PathOf("nist")), run =>
    {
        var curve = CurveCase.Of(run);
        int n = curve.Start.Length;
        VectorFunction<double> code = VectorFunction.Trace<double>(n + curve.X.Length, v => [curve.Formula(v[..n], v[n..])]);
        Assert.True(curve.IsRight(Optimizer.FitFunction((p, x) => code.Evaluate([.. p, .. x])[0], curve.X, curve.Y, curve.Start)), curve.Name);
    });

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(10)]
    public void Noise_and_rounding_move_the_estimates_by_less_than_half_their_errors(int digits)
    {
        FitResult<double> exact = Optimizer.FitFunction(Decay, Times, Counts, [1.0, 1, 0]);
        foreach (Func<double, double> spoil in (Func<double, double>[])[f => Math.Round(f, digits), f => f + (Math.Pow(10, -digits) / 2 * Noise(f))])
        {
            FitResult<double> fit = Optimizer.FitFunction((p, t) => spoil(Decay(p, t)), Times, Counts, [1.0, 1, 0]);
            Assert.Equal(Status.Solved, fit.Status);
            Assert.All(Enumerable.Range(0, 3), j => Assert.Equal(exact.Parameters[j], fit.Parameters[j], exact.StandardErrors[j] / 2));
            Assert.Equal(exact.StandardErrors, fit.StandardErrors, (a, b) => Math.Abs((a / b) - 1) < 0.2);
        }
    }

    [Fact]
    public void Noise_that_hides_a_slope_or_a_run_to_infinity_gives_no_success()
    {
        foreach (double size in (double[])[0.05, 0.1, 0.3, 1, 30])
        {
            FitResult<double> fit = Optimizer.FitFunction((p, t) => Decay(p, t) + (size * Noise(Decay(p, t))), Times, Counts, [1.0, 1, 0]);
            Assert.True(fit.Status != Status.Solved || Math.Abs(fit.Parameters[0] - 3) < 4 * fit.StandardErrors[0], $"{size}");
        }

        Assert.Equal(
            Status.StepTooSmall,
            Optimizer.FitFunction((p, t) => p[0] * (1 - Math.Exp(-p[1] * t)), Times, [.. Times.Select(t => t + (0.01 * t * t))], [1.0, 1], [0, 0]).Status);
        Assert.Equal([0, 3], Optimizer.FitFunction((p, t) => Decay([p[0] * p[3], p[1], p[2]], t), Times, Counts, [1.0, 1, 0, 2]).Undetermined);
    }

    [Fact]
    public void A_success_in_a_long_curved_valley_is_at_its_lowest_point()
    {
        var random = new Random(1);
        double[] x = Times[1..];
        for (int trial = 0; trial < 60; trial++)
        {
            double power = 0.1 * random.Normal();
            double[] y = [.. x.Select(t => (3 * Math.Pow(t, power)) + (0.1 * random.Normal()))];
            FitResult<double> fit = Optimizer.FitFunction((p, t) => (p[0] * Math.Pow(t, p[1])) + p[2], x, y, [1.0, 1, 1]);
            FitResult<double> exact = Optimizer.Fit((p, t) => (p[0] * Functions.Pow(t, p[1])) + p[2], x, y, fit.Parameters, control: new() { MaxRestarts = 0 });
            Assert.True(fit.Status != Status.Solved || fit.SumOfSquares < (1 + 1e-5) * exact.SumOfSquares, $"{trial}");
        }
    }

    [Fact]
    public void A_saddle_is_left_and_a_wrong_Jacobian_is_suspected()
    {
        Assert.Equal(Math.Sqrt(0.995), Math.Abs(Optimizer.LeastSquares(p => [(p[0] * p[0]) - 1, 0.1 * p[0], p[1] - 2], [0.0, 0]).Parameters[0]), 1e-7);
        FitResult<double> wrong = Optimizer.FitFunction(Decay, Times, Counts, [1.0, 1, 0], jacobian: (p, t) => [Math.Exp(-p[1] * t), t * Decay(p, t), 1]);
        Assert.Contains("check the Jacobian", wrong.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_code_stays_within_its_bounds_and_limits_and_its_calls_are_counted()
    {
        int calls = 0;
        double[] Residuals(double[] p)
        {
            Assert.InRange(p[1], 0.1, 0.7);
            calls++;
            return [.. Times.Zip(Counts, (t, y) => Decay(p, t) - y)];
        }

        FitResult<double> fit = Optimizer.LeastSquares(Residuals, [1.0, 0.1, 0], [0, 0.1, 0], [9, 0.7, 9]);
        Assert.Equal((Status.Solved, 0.7, calls), (fit.Status, fit.Parameters[1], fit.Inform.FunctionEvaluations));
        Assert.Equal(Residuals([.. fit.Parameters]), fit.Residuals, (a, b) => Math.Abs(a - b) < 1e-15);

        calls = 0;
        FitResult<double> cut = Optimizer.LeastSquares(Residuals, [1.0, 0.1, 0], [0, 0.1, 0], [9, 0.7, 9], control: new() { MaxEvaluations = 12 });
        Assert.Equal(Status.IterationLimit, cut.Status);
        Assert.InRange(calls, 11, 13);
    }

    [Fact]
    public void Threads_change_nothing_and_an_exception_reaches_the_caller()
    {
        FitOptions<double> threads = new() { Threads = 3 };
        Assert.Equal(
            Optimizer.FitFunction(Decay, Times, Counts, [1.0, 1, 0]).Parameters,
            Optimizer.FitFunction(Decay, Times, Counts, [1.0, 1, 0], options: threads).Parameters);
        Assert.Throws<TimeoutException>(() => Optimizer.LeastSquares(p => p[1] == 1 ? p : throw new TimeoutException(), [1.0, 1], options: threads));
        Assert.Contains(
            "returned 1 values, but must return 2",
            Assert.Throws<ArgumentException>(() => Optimizer.LeastSquares(p => p[0] == 1 ? [1.0, 2] : [1.0], [1.0])).Message, StringComparison.Ordinal);
    }

    // The same for the same value, and unrelated for any other.
    private static double Noise(double value) => Math.Sin(BitConverter.DoubleToUInt64Bits(value) * 0x9E3779B97F4A7C15 >> 20);

    private static double Decay(double[] p, double t) => (p[0] * Math.Exp(-p[1] * t)) + p[2];
}
