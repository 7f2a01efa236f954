using System.Text.Json;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Dynamics;

public sealed class OdeFitTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 41).Select(k => k / 4.0)];

    [Fact]
    public void Estimates_and_errors_are_those_of_the_closed_form()
    {
        double[] y = [.. Times.Select((t, k) => (3 * Math.Exp(-0.4 * t)) + (0.05 * Math.Sin(k * k)))];
        FitResult<double> closed = Optimizer.Fit((p, t) => p[0] * Exp(-p[1] * t), Times, y, [1.0, 1]);
        OdeFitResult<double> fit = Optimizer.FitOde((_, x, p) => [-p[1] * x[0]], p => [p[0]], Times, [y], [1.0, 1]);

        Assert.Equal((Status.Solved, closed.DegreesOfFreedom), (fit.Status, fit.DegreesOfFreedom));
        Assert.Equal(closed.Parameters, fit.Parameters, (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(closed.StandardErrors, fit.StandardErrors, (a, b) => Math.Abs((a / b) - 1) < 1e-4);
        Assert.Equal(closed.Parameters[0] * Math.Exp(-1.1 * closed.Parameters[1]), fit.StateAt(1.1)[0], 1e-5);
        Assert.Contains("StandardErrors", JsonSerializer.Serialize(fit));
    }

    [Theory]
    [InlineData(0.1, 0.1, 0.1, 0.1)]
    [InlineData(10, 10, 10, 10)]
    [InlineData(0.5, 0.5, 0.5, -0.2)]
    public void Predators_and_prey_are_fitted_from_far_with_gaps_in_the_data(double a, double b, double c, double d)
    {
        Rates<double> rates = (_, x, p) => [x[0] * ((p[1] * x[1]) - p[0]), x[1] * (p[2] - (p[3] * x[0]))];
        double[][] y = Measured(rates, [0.4, 1], [1, 1, 1, 0.8], 0.02);
        y[0][7] = y[1][20] = y[1][21] = double.NaN;
        OdeFitResult<double> fit = Optimizer.FitOde(rates, p => p[4..], Times, y, [a, b, c, d, 1, 1]);

        AssertFinds([1, 1, 1, 0.8, 0.4, 1], fit, 0.03);
    }

    [Fact]
    public void The_units_do_not_matter()
    {
        Rates<double> rates = (_, x, p) => [x[0] * ((p[1] * x[1]) - p[0]), x[1] * (p[2] - (p[3] * x[0]))];
        double[][] y = Measured(rates, [4e5, 1e6], [1, 1e-6, 1, 8e-7], 2e4);

        AssertFinds([1, 1e-6, 1, 8e-7], Optimizer.FitOde(rates, _ => [4e5, 1e6], Times, y, [3, 3e-7, 0.4, 2e-6]), 0.03);
    }

    // With huge rates, gaps of 1e-9 in the prey would steer the predators through every measurement.
    [Fact]
    public void Gaps_in_a_state_that_is_not_measured_never_fit_the_noise()
    {
        Rates<double> rates = (_, x, p) => [x[0] * ((p[1] * x[1]) - p[0]), x[1] * (p[2] - (p[3] * x[0]))];
        (double[][] y, var random) = (Measured(rates, [0.4, 1], [1, 1, 1, 0.8], 0.02)[..1], new Random(1));
        OdeFitResult<double>[] solved = [.. Enumerable.Range(0, 12)
            .Select(_ => Optimizer.FitOde(rates, _ => [0.4, 1.0], Times, y, [.. Enumerable.Range(0, 4).Select(_ => Math.Pow(9, random.NextDouble()) / 3)]))
            .Where(fit => fit.Status == Status.Solved)];

        Assert.InRange(solved.Length, 9, 12);
        Assert.All(solved, fit => Assert.True(fit.SumOfSquares > 0.004, fit.ToString()));
    }

    [Fact]
    public void A_chaotic_system_is_fitted()
    {
        Rates<double> lorenz = (_, x, p) => [p[0] * (x[1] - x[0]), (x[0] * (p[1] - x[2])) - x[1], (x[0] * x[1]) - (p[2] * x[2])];
        OdeFitResult<double> fit = Optimizer.FitOde(lorenz, p => p[3..], Times, Measured(lorenz, [-8, 7, 27], [10, 28, 8 / 3.0], 0.1), [5.0, 20, 1, 0, 0, 0]);

        AssertFinds([10, 28, 8 / 3.0, -8, 7, 27], fit, 0.2);
    }

    [Fact]
    public void A_stiff_system_is_fitted_through_one_output()
    {
        // The second state follows the first at once, and only its double is seen.
        double[] y = [.. Times.Select((t, k) => (6 * Math.Exp(-0.4 * t)) + (0.01 * Math.Sin(k * k)))];
        OdeFitResult<double> fit = Optimizer.FitOde(
            (_, x, p) => [-p[1] * x[0], 1e7 * (x[0] - x[1])], p => [p[0], p[0]], Times, [y], [1.0, 1],
            options: new() { IsStiff = true, Outputs = (_, x, _) => [2 * x[1]] });

        AssertFinds([3, 0.4], fit, 0.01);
    }

    [Fact]
    public void Bad_data_is_named()
    {
        static string Fault(double[] times, double[][] y) =>
            Assert.Throws<ArgumentException>(() => Optimizer.FitOde((_, x, p) => [p[0] * x[0]], _ => [1.0], times, y, [1.0])).Message;

        Assert.Contains("measurements[0] has 1 values", Fault([0, 1], [[1]]));
        Assert.Contains("measurements[0][1] is infinite", Fault([0, 1], [[1, double.PositiveInfinity]]));
        Assert.Contains("measurements has 2 values, but the state has 1", Fault([0, 1], [[1, 2], [1, 2]]));
    }

    private static double[][] Measured(Rates<double> rates, double[] state, double[] p, double noise)
    {
        Integrator<double> exact = Integrator.RungeKutta(state.Length, p.Length, rates, 5, 50);
        double[][] rows = [state, .. Times.Skip(1).Select(_ => state = exact.Evaluate(state, p, Times[1]))];
        return [.. state.Select((_, j) => rows.Select((row, k) => row[j] + (noise * Math.Sin((k * k) + (7 * j * k)))).ToArray())];
    }

    private static void AssertFinds(double[] truth, OdeFitResult<double> fit, double largestError)
    {
        Assert.True(fit.Status == Status.Solved && fit.StandardErrors.All(error => error < largestError), fit.ToString());
        Assert.All(truth, (value, j) => Assert.Equal(value, fit.Parameters[j], 4 * fit.StandardErrors[j]));
    }
}
