using Expo.Tests.Problems;

namespace Expo.Tests.Method;

/// <summary>Saddles, odd units and degenerate constraints.</summary>
public sealed class DifficultMinimiserTests : SolverTests<double, int>
{
    [Theory]
    [InlineData(2, 2, 1)]
    [InlineData(3, 0.5, 1)]
    [InlineData(8, 1, 1e-6)]
    [InlineData(5, 2, 1e6)]
    public void A_start_on_a_line_of_symmetry_ends_in_a_corner(int n, double start, double unit)
    {
        SmallProblem<double> problem = new(
            [.. Enumerable.Repeat(new Unknown(start, 0, 100), n)],
            x => -unit * x.Select(v => v.Square()).Aggregate((a, b) => a + b),
            new Requirement<double>(-Infinity, x => x.Aggregate((a, b) => a + b), 10));
        AssertNear(-100, Solve(problem).AssertSolved().Objective / unit, 1e-6);
    }

    [Fact]
    public void A_start_at_a_stationary_point_that_is_no_minimiser_is_left()
    {
        (SmallProblem<double> Problem, double Least)[] cases =
        [
            (new([new(0)], x => x[0].Cos()), -1),
            (new([new(0), new(0)], x => x[0].Square() + (x[1].Square() - 1).Square()), 0),
            (new([new(0, -2, 2)], x => -x[0].Square().Square()), -16),
            (new([new(0, -1, 1), new(0, -1, 1)], x => x[0] * x[1]), -1),
            (new([new(0), new(0), new(0)], x => x[0] * x[1] * x[2], new Requirement<double>(-Infinity, x => x[0].Square() + x[1].Square() + x[2].Square(), 3)),
                -1),
            (new([new(0), new(1)], x => x[1], new Requirement<double>(1, x => x[0].Square() + x[1].Square(), 1)), -1),
            (new([new(0), new(0)], x => x[0].Square() + (2 * x[1].Square()), new Requirement<double>(1, x => x[0].Square() + x[1].Square(), 1)), 1),
            (new([new(0), new(0)], x => x[0].Square() + x[1].Square(), new Requirement<double>(4, x => x[0] * x[1], Infinity)), 8),
        ];
        Assert.All(cases, known => AssertNear(known.Least, Solve(known.Problem).AssertSolved().Objective, 1e-6));
    }

    [Theory]
    [InlineData(1e-12, 1e12)]
    [InlineData(1e-12, 1)]
    [InlineData(1e-20, 1e5)]
    [InlineData(1e9, 1e-9)]
    [InlineData(1e12, 1e-20)]
    public void A_box_of_any_size_is_searched_to_its_edge(double size, double slope) =>
        AssertNear(0.5, Solve(new([new(size, 0.5 * size, 1.5 * size)], x => slope * x[0])).AssertSolved().Point[0] / size, 1e-6);

    [Theory]
    [InlineData(1e12, 1e-24)]
    [InlineData(3, 1e-10)]
    public void A_small_gradient_at_the_start_is_not_taken_for_a_minimum(double least, double curvature) =>
        AssertNear(least, Solve(new([new(0)], x => (curvature * (x[0] - least).Square()) + 1)).AssertSolved().Point[0], 1e-6);

    [Theory]
    [InlineData(1.2e-8)]
    [InlineData(3e-14)]
    [InlineData(40)]
    public void A_peak_of_any_height_is_fitted(double height)
    {
        Jet<double> Misfit(Jet<double>[] x, double t) =>
            (x[0] * (-0.5 * ((t - x[1]) / x[2]).Square()).Exp()) - (height * Math.Exp(-0.5 * Math.Pow((t - 1.4) / 0.11, 2)));
        SmallProblem<double> fit = new([new(1.7 * height), new(1.35), new(0.15)],
            x => Enumerable.Range(0, 13).Select(k => Misfit(x, 1.1 + (0.05 * k)).Square()).Aggregate((a, b) => a + b));
        double[] found = Solve(fit).AssertSolved().Point;
        AssertNear([1, 1.4, 0.11], [found[0] / height, found[1], Math.Abs(found[2])], 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e4)]
    public void Variables_of_mixed_sizes_reach_their_corner(double unit)
    {
        SmallProblem<double> problem = new(
            [new(0, 0.5, 1.5), new(0, 4e4 * unit, 2e5 * unit), new(0, 1e4 * unit, 1e5 * unit)],
            x => -1 / unit * (x[1] + x[2] - (2e4 * unit)) * (x[0].Square() + x[0] + 1));
        AssertNear(-2.8e5 * 4.75, Solve(problem).AssertSolved().Objective, 1e-6);
    }

    [Theory]
    [InlineData(2, 0, 0)]
    [InlineData(5, 0, 0)]
    [InlineData(3, 9, -4)]
    public void Repeated_and_surplus_equalities_need_no_option(int copies, double x0, double y0)
    {
        Requirement<double>[] products = [.. Enumerable.Range(1, copies).Select(k => new Requirement<double>(21 * k, x => k * x[0] * x[1], 21 * k))];
        using Attempt<double, int> attempt = Solve(Classics<double>.Rosenbrock.From(x0, y0) with { Constraints = [new(10, x => x[0] + x[1], 10), .. products] })
            .AssertSolved();
        AssertNear([3, 7], attempt.Point.Order(), 1e-7);
    }

    [Fact]
    public void Cusps_empty_interiors_and_vanishing_gradients_need_no_option()
    {
        (SmallProblem<double> Problem, double[] Point)[] cases =
        [
            (new([new(-2, 0), new(-2, 0)], x => (x[0] - 2).Square() + x[1].Square(),
                new Requirement<double>(0, x => ((1 - x[0]) * (1 - x[0]).Square()) - x[1], Infinity)), [1, 0]),
            (new([new(3), new(1)], x => x[0], new(0, x => (x[0] * x[0].Square()) - x[1], Infinity), new(0, x => (x[0] * x[0].Square()) + x[1], Infinity)),
                [0, 0]),
            (new([new(3), new(0)], x => x[0].Square() + x[1].Square(), new(2, x => x[0] + x[1], Infinity), new(-Infinity, x => x[0] + x[1], 2)), [1, 1]),
            (new([new(1), new(1)], x => x[0] + x[1], new Requirement<double>(-Infinity, x => x[0].Square() + x[1].Square(), 0)), [0, 0]),
            (new([new(2), new(2)], x => x[1], new(-Infinity, x => (x[0] - 1).Square() + x[1].Square(), 1),
                new(-Infinity, x => (x[0] + 1).Square() + x[1].Square(), 1)), [0, 0]),
            (new([new(1), new(1)], x => x[0] + x[1].Square(), new Requirement<double>(0, x => x[0].Square(), 0)), [0, 0]),
            (new([new(2, 0), new(1, 0)], x => (x[0] - 2).Square() + (x[1] + 1).Square(), new Requirement<double>(-Infinity, x => x[0] * x[1], 0)), [2, 0]),
        ];
        Assert.All(cases, known => AssertNear(known.Point, Solve(known.Problem).AssertSolved().Point, 5e-3));
    }

    [Theory]
    [InlineData(1.234, 5.678)]
    [InlineData(-4, 0)]
    [InlineData(30, 1e-9)]
    public void A_root_is_never_taken_outside_its_bound(double x0, double y0)
    {
        static Jet<double> Cube(Jet<double> a) => a * a.Square();
        SmallProblem<double> problem = new(
            [new(x0), new(y0, 0)], x => x[1].Pow(0.5), new(0, x => x[1] - Cube(2 * x[0]), Infinity), new(0, x => x[1] - Cube(1 - x[0]), Infinity));
        AssertNear(Math.Sqrt(8.0 / 27), Solve(problem).AssertSolved().Objective, 1e-7);
    }

    [Fact]
    public void A_winding_valley_is_followed_to_its_end()
    {
        // Nesterov's Chebyshev–Rosenbrock function: along its valley the last variable swings 2ⁿ⁻² times, and plain Newton needs thousands of steps.
        const int n = 7;
        SmallProblem<double> valley = new(
            [new(-1), .. Enumerable.Repeat(new Unknown(1), n - 1)],
            x => Enumerable.Range(1, n - 1).Aggregate(0.25 * (x[0] - 1).Square(), (sum, j) => sum + (100 * (x[j] - (2 * x[j - 1].Square()) + 1).Square())));
        AssertNear(0, Solve(valley).AssertSolved().Objective, 1e-6);
    }

    [Fact]
    public void Multipliers_that_cancel_only_in_one_order_of_summation_do_not_pass()
    {
        // Any y with y₀ + y₁ + y₂ = 1 is optimal, and the warm start offers one whose sum depends on its order.
        Requirement<double> fixing = new(1, x => x[0], 1);
        using Attempt<double, int> attempt = Prepare(new([new(1)], x => x[0], fixing, fixing, fixing), new() { WarmStart = true });
        (attempt.Y[0], attempt.Y[1], attempt.Y[2]) = (1e17, -1e17, 1);
        Assert.InRange(attempt.Solve().AssertSolved().Y.Max(Math.Abs), 0, 1e9);
    }

    [Theory]
    [InlineData(-10)]
    [InlineData(2)]
    [InlineData(1e8)]
    public void A_start_outside_or_on_the_bounds_is_moved_inside(double start) =>
        AssertNear(1, Solve(new([new(start, 2)], x => (x[0] - 1).Square())).AssertSolved().Objective, 1e-7);
}
