namespace Expo.Modeling.Tests.Minimizing;

public sealed class DifficultDelegateTests
{
    [Theory]
    [InlineData(1e-9, 1, 1, 0)]
    [InlineData(1e9, 1e-6, 1, 0)]
    [InlineData(1, 1, 1e-14, 0)]
    [InlineData(1, 1, 1e14, 0)]
    [InlineData(1e12, 1e12, 1e-9, 0)]
    [InlineData(1, 1, 1, 1e6)]
    public void Units_and_offsets_do_not_matter(double first, double second, double height, double floor)
    {
        Solution<double> solution = Optimizer.Minimize(x => floor + (height * Rosenbrock([x[0] / first, x[1] / second])), [-1.2 * first, second]);

        Assert.Equal(Status.Solved, solution.Status);
        Assert.Equal(1, solution.X.Span[0] / first, 1e-5);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e-9, 1)]
    [InlineData(1e9, 0)]
    [InlineData(1e9, 1)]
    [InlineData(1, 1e9)]
    public void A_start_need_not_hint_at_the_scale(double unit, double start)
    {
        Solution<double> solution = Optimizer.Minimize(x => 1 + Math.Pow((x[0] / unit) - 3, 2) + Math.Pow((x[0] / unit) - x[1], 2), [start, 0]);

        Assert.Equal(Status.Solved, solution.Status);
        Assert.Equal(3, solution.X.Span[0] / unit, 1e-6);
    }

    [Fact]
    public void A_narrow_well_far_from_zero_is_resolved() =>
        Optimizer.Minimize(x => -Math.Exp(-Math.Pow(x[0] - 1e6, 2)), [1e6 + 0.8]).AssertAt([1e6], 1e-10);

    [Theory]
    [InlineData(1e-11, 1e-5)]
    [InlineData(1e-8, 1e-3)]
    [InlineData(1e-5, 0.05)]
    public void Noise_costs_only_the_accuracy_that_it_hides(double noise, double tolerance)
    {
        var random = new Random(1);
        double Noisy(double value) => value + (noise * (random.NextDouble() - 0.5));

        Optimizer.Minimize(x => Noisy(Rosenbrock(x)), [-1.2, 1]).AssertAt([1, 1], tolerance);
        Optimizer.Minimize(x => Noisy(Math.Cosh(x[0] - 2) + Math.Cosh(x[1] - 2)), [0.0, 1.0], constraints: [(2, x => x[0] + x[1], 2)])
            .AssertAt([1, 1], tolerance);
    }

    [Fact]
    public void A_function_that_rounds_to_single_precision_inside_is_minimised() =>
        Optimizer.Minimize(x => (float)(1 + Rosenbrock([(float)x[0], (float)x[1]])), [-1.2, 1]).AssertAt([1, 1], 0.005);

    [Fact]
    public void A_saddle_or_a_summit_at_the_start_is_left()
    {
        Assert.Equal(-0.125, Optimizer.Minimize(x => (x[0] * x[1]) + Math.Pow(x[0], 4) + Math.Pow(x[1], 4), [0.0, 0.0]).Objective, 1e-10);
        Assert.Equal(-1, Optimizer.Minimize(x => Math.Cos(x[0]), [0.0]).Objective, 1e-10);
    }

    [Fact]
    public void A_variable_that_does_not_matter_stays_where_it_is_and_is_named()
    {
        Solution<double> solution = Optimizer.Minimize(x => 1 + Math.Pow(x[0] - 2, 2), [0.0, 5.0]);

        solution.AssertAt([2, 5], 1e-7);
        Assert.Contains("does not determine x[1].", solution.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_plateau_is_left_or_reported()
    {
        Optimizer.Minimize(x => Math.Pow(Math.Exp(-x[0]) - 0.5, 2), [900.0]).AssertAt([Math.Log(2)], 1e-6);
        Assert.Contains("same value", Optimizer.Minimize(x => 0.0, [1.0, 2.0]).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_constraint_without_value_or_slope_at_the_start_is_not_taken_for_noise() =>
        Optimizer.Minimize(x => Math.Pow(x[0] - 2, 2) + Math.Pow(x[1] - 2, 2), [0.0, 0.0], constraints: [(-1, x => Math.Pow(x[0], 4) + Math.Pow(x[1], 4), 2)])
            .AssertAt([1, 1], 1e-7);

    [Theory]
    [InlineData(30)]
    [InlineData(1e-7)]
    [InlineData(0)]
    public void Points_without_a_value_are_avoided(double start) => Optimizer.Minimize(x => (10 * x[0]) - Math.Log(x[0]), [start]).AssertAt([0.1], 1e-7);

    [Fact]
    public void A_fall_without_end_is_reported()
    {
        Assert.Equal(Status.Unbounded, Optimizer.Minimize(x => x[0] + (x[1] * x[1]), [1.0, 1.0]).Status);
        Assert.Equal(Status.Unbounded, Optimizer.Minimize(x => Math.Pow(x[0], 3), [1.0]).Status);
        Assert.Equal(Status.Unbounded, Optimizer.Minimize(x => Math.Log(x[0]), [5.0], lower: [0]).Status);
        Assert.NotEqual(Status.Solved, Optimizer.Minimize(x => -Math.Log(x[0]), [1.0]).Status);
    }

    [Fact]
    public void A_kink_is_followed_to_its_end()
    {
        Solution<double> solution = Optimizer.Minimize(x => (10 * Math.Abs(x[1] - (x[0] * x[0]))) + Math.Pow(1 - x[0], 2), [-1.2, 1]);

        Assert.Equal(0, solution.Objective, 1e-6);
        Assert.Equal(0, Optimizer.Minimize(x => Math.Abs(x[0] - 1) + Math.Abs(x[1] + 2), [5.0, 5.0]).Objective, 1e-6);
    }

    [Fact]
    public void A_jam_among_many_kinks_is_no_success() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        var random = new Random(seed);
        Solution<double> solution = Optimizer.Minimize(
            x => 1 + x.Max(entry => Math.Abs(entry - 1)), [.. Enumerable.Range(0, 5).Select(_ => 5 * random.NextDouble())]);

        Assert.True(solution.Status != Status.Solved || solution.Objective < 1 + 1e-6, solution.ToString());
    });

    [Theory]
    [InlineData(60)]
    [InlineData(300)]
    public void Many_variables_are_no_obstacle(int n) =>
        Optimizer.Minimize(x => x.Select((value, j) => Math.Cosh(value - 1) + Math.Pow(value - x[(j + 1) % n], 2)).Sum(),
            [.. Enumerable.Range(0, n).Select(j => Math.Sin(j))]).AssertAt([.. Enumerable.Repeat(1.0, n)], 1e-6);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Every_call_is_counted_and_limited(int constraintCount)
    {
        int calls = 0;
        Solution<double> solution = Optimizer.Minimize(
            x => (0 * calls++) + Rosenbrock(x), [-1.2, 1],
            constraints: Enumerable.Repeat<(double, Func<double[], double>, double)>((-9, x => x[0], 9), constraintCount),
            control: new() { MaxEvaluations = 50 });

        Assert.Equal((Status.IterationLimit, 50, 50), (solution.Status, calls, solution.Inform.FunctionEvaluations));
        Assert.InRange(solution.Objective, 0, Rosenbrock([-1.2, 1]));
    }

    [Fact]
    public void Bad_arguments_are_refused_by_name()
    {
        Assert.Contains(
            "start[1] is NaN", Assert.Throws<ArgumentException>(() => Optimizer.Minimize(Rosenbrock, [1, double.NaN])).Message, StringComparison.Ordinal);
        Assert.Contains("lower has 1 values",
            Assert.Throws<ArgumentException>(() => Optimizer.Minimize(Rosenbrock, [1.0, 2], lower: [0])).Message, StringComparison.Ordinal);
        Assert.Contains("gradient has 1 values",
            Assert.Throws<ArgumentException>(() => Optimizer.Minimize(Rosenbrock, [1.0, 2], gradient: x => [1])).Message, StringComparison.Ordinal);
        Assert.Equal(Status.EvaluationFailed, Optimizer.Minimize(x => double.NaN, [1.0]).Status);
    }

    private static double Rosenbrock(double[] x) => Math.Pow(1 - x[0], 2) + (100 * Math.Pow(x[1] - (x[0] * x[0]), 2));
}
