using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method;

/// <summary>Fits as people write them: sums of squares over data in its own units, from a start that knows nothing.</summary>
public sealed class EverydayFitTests : SolverTests<double, int>
{
    private const int Cases = 30;

    [Property(Replay = Rig.Seed, MaxTest = Cases)]
    public void A_decay_is_fitted_from_ones(int seed)
    {
        var random = new Random(seed);
        (double span, double height) = (Decades(random, 0, 4.5), Decades(random, -2, 8));
        AssertFitted(random, (p, t) => (p[0] * (-t * p[1]).Exp()) + p[2], [height, (1 + (3 * random.NextDouble())) / span, 0.3 * height], [1, 1, 1], 0, span);
    }

    [Property(Replay = Rig.Seed, MaxTest = Cases)]
    public void A_saturation_is_fitted_from_ones_or_zeros(int seed, bool fromZero)
    {
        var random = new Random(seed);
        double span = Decades(random, 0, 5), start = fromZero ? 0 : 1;
        AssertFitted(random, (p, t) => p[0] * (1 - (-t * p[1]).Exp()),
            [Decades(random, -3, 7), (1 + (3 * random.NextDouble())) / span], [start, start], span / 10, span);
    }

    [Property(Replay = Rig.Seed, MaxTest = Cases)]
    public void A_logistic_curve_is_fitted_from_ones(int seed)
    {
        var random = new Random(seed);
        double middle = Decades(random, 1, 3.5), width = middle * Decades(random, -2, -0.5);
        AssertFitted(random, (p, t) => ((-p[0] * (t - p[1])).Exp() + 1).Pow(-1), [5 / width, middle], [1, 1], middle - width, middle + width);
    }

    [Property(Replay = Rig.Seed, MaxTest = Cases)]
    public void A_binding_curve_is_fitted_within_bounds(int seed)
    {
        var random = new Random(seed);
        double constant = Decades(random, -9, 3);
        AssertFitted(random, (p, t) => t * p[0] / (p[1] + t), [Decades(random, -6, 6), constant], [1, 1], constant / 5, 6 * constant, lower: 0);
    }

    [Property(Replay = Rig.Seed, MaxTest = Cases)]
    public void A_line_through_large_numbers_is_a_quick_success(int seed)
    {
        var random = new Random(seed);
        double first = Decades(random, 3, 9), height = Decades(random, 2, 9);
        Assert.InRange(AssertFitted(random, (p, t) => p[0] + (t * p[1]), [height, height / first], [0, 0], first, 2 * first).Iterations, 1, 8);
    }

    [Fact]
    public void Redundant_parameters_are_named()
    {
        using Attempt<double, int> attempt = Prepare(
            new([new(1), new(1), new(0)], p => SumOfSquares([(1, 2.1), (2, 3.9), (3, 6.2), (4, 7.9)], t => (t * p[0] * p[1]) + p[2])));
        attempt.Solver.VariableNames = ["gain", "scale", "offset"];
        Assert.Equal([0, 1], attempt.Solve().AssertStatus(Status.Solved, "does not determine variables 'gain', 'scale'").Inform.UndeterminedVariables);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void An_objective_that_is_rounded_is_minimised_to_its_last_digit(int digits)
    {
        using Attempt<double, int> attempt = Prepare(new([new(0), new(0)], x => x[0]));
        attempt.Import(JacobianPattern.Dense<int>(), HessianPattern.Absent<int>());
        attempt.Solver.SolveWithDifferences([], [], attempt.Problem.XLower, attempt.Problem.XUpper, attempt.X, [], attempt.Z, [], attempt.Gl, (x, out f, _) =>
            double.IsFinite(f = Math.Round(Math.Pow(x[0] - 1.3, 2) + Math.Pow(x[1] + 0.7, 2), digits)));
        Assert.True(attempt.Inform is { Status: Status.Solved, Objective: 0, Accuracy: > 1e-5 }, $"{attempt.Inform}");
    }

    private static double Decades(Random random, double low, double high) => Math.Pow(10, low + ((high - low) * random.NextDouble()));

    private static Jet<double> SumOfSquares(IEnumerable<(double T, double Value)> data, Func<double, Jet<double>> curve) =>
        data.Select(point => (curve(point.T) - point.Value).Square()).Aggregate((a, b) => a + b);

    /// <summary>Makes data with 1% of noise, and asserts that the fit from the start is the one from the true parameters.</summary>
    private static Inform<double> AssertFitted(
        Random random, Func<Jet<double>[], double, Jet<double>> curve, double[] truth, double[] start, double first, double last, double lower = -Infinity)
    {
        (double, double)[] data = [.. Enumerable.Range(0, 16).Select(k => first + ((last - first) * k / 15))
            .Select(t => (t, curve(Jet<double>.Variables(truth), t).Value * (0.99 + (0.02 * random.NextDouble()))))];
        SmallProblem<double> problem = new([.. start.Select(value => new Unknown(value, lower))], p => SumOfSquares(data, t => curve(p, t)));
        using Attempt<double, int> informed = Solve(problem.From(truth)).AssertStatus(Status.Solved), blind = Solve(problem);
        Assert.True(
            blind.Inform.Status == Status.Solved
                && blind.Point.Zip(informed.Point).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-6 * Math.Abs(pair.Second)),
            $"{blind.Inform.Message} {string.Join(' ', blind.Point)} for {string.Join(' ', informed.Point)}");
        Assert.Empty(blind.Inform.UndeterminedVariables);
        return blind.Inform;
    }
}
