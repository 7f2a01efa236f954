using Expo.Tests.Problems;

namespace Expo.Tests.Method;

/// <summary>Problems without a solution, and some that only seem so.</summary>
public sealed class VerdictTests : SolverTests<double, int>
{
    [Theory]
    [InlineData(2, 1, 1)]
    [InlineData(2, 1e-5, -30)]
    [InlineData(6, 1e5, 0)]
    [InlineData(12, 1, 100)]
    public void Linear_constraints_in_conflict_end_at_the_least_violation(int n, double unit, double start)
    {
        // The variables are not negative, sum to 1, and the first is at least 2.
        using Attempt<double, int> attempt = Solve(new(
            [.. Enumerable.Repeat(new Unknown(start, 0), n)],
            x => x.Select(v => v.Square()).Aggregate((a, b) => a + b),
            new(unit, x => unit * x.Aggregate((a, b) => a + b), unit),
            new(-50, x => x[1], 50),
            new(2 * unit, x => unit * x[0], Infinity))).AssertStatus(Status.Infeasible).AssertConsistent();
        Assert.Equal([0, 2], attempt.Inform.ConflictingConstraints.Order());
        AssertNear([1.5, 0], attempt.Point, 1e-3);
    }

    [Fact]
    public void Both_sides_of_a_conflict_are_listed_whatever_their_units()
    {
        using Attempt<double, int> attempt = Solve(new(
            [new(1), new(1)], x => x[0].Square() + x[1], new(2e6, x => 1e6 * x[0], Infinity), new(0, x => x[1], 9), new(-Infinity, x => 1e-3 * x[0], 1e-3)));
        Assert.Equal([2, 0], attempt.AssertStatus(Status.Infeasible).Inform.ConflictingConstraints);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, -3)]
    [InlineData(-20, 40)]
    public void Curves_that_never_meet_are_infeasible(double x0, double y0) =>
        Solve(new([new(x0), new(y0)], x => x[0] + x[1], new(0, x => x[1] - x[0].Exp(), 0), new(0, x => x[0] - x[1].Square(), 0)))
            .AssertStatus(Status.Infeasible, "constraints ", "0", "1");

    [Theory]
    [InlineData(4)]
    [InlineData(30)]
    public void Data_stated_as_equations_ends_at_its_least_squares_fit(int count)
    {
        // A line through points that lie 1 above and 1 below it, in pairs.
        Requirement<double>[] points = [.. Enumerable.Range(0, count).Select(k => (T: k / 2, Value: (3.0 * (k / 2)) + 2 + (k % 2 == 0 ? 1 : -1)))
            .Select(point => new Requirement<double>(point.Value, x => (point.T * x[0].Exp()) + x[1], point.Value))];
        AssertNear([Math.Log(3), 2], Solve(new([new(0), new(0)], x => 0 * x[0], points)).AssertStatus(Status.Infeasible).Point, 1e-4);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(4)]
    public void A_local_minimum_of_the_violation_is_not_the_end(double start)
    {
        // x³ − 3x + 4 has a local minimum of 2 at x = 1, and its only root near −2.196.
        using Attempt<double, int> attempt = Solve(
            new([new(start)], x => x[0].Square(), new Requirement<double>(0, x => (x[0] * x[0].Square()) - (3 * x[0]) + 4, 0))).AssertSolved();
        AssertNear(-2.195823345, attempt.Point[0], 1e-7);
    }

    [Fact]
    public void A_huge_range_is_not_mistaken_for_infinity()
    {
        AssertNear(3e21, Solve(new([new(0, 1e21, 3e21)], x => -x[0])).AssertStatus(Status.Solved).Point[0], 1e-7);
        AssertNear(3e21, Solve(new([new(0)], x => -x[0], new Requirement<double>(1e21, x => x[0], 3e21))).AssertStatus(Status.Solved).Point[0], 1e-7);
    }

    [Fact]
    public void A_plateau_does_not_replace_a_minimiser_that_is_right_to_rounding()
    {
        // No double squares to 2, so the gradient at the minimiser is at least 1e-3. Beyond |x| = 6 it is zero.
        using Attempt<double, int> attempt = Solve(new([new(1.3)], x => 1e13 * (1 - (-(x[0].Square() - 2).Square()).Exp())))
            .AssertStatus(Status.Solved, "rounding");
        AssertNear(Math.Sqrt(2), Math.Abs(attempt.Point[0]), 1e-7);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-6, 3)]
    [InlineData(1e6, 50)]
    public void Unbounded_problems_are_reported(double unit, double start)
    {
        Unknown[] pair = [new(start), new(start)];
        SmallProblem<double>[] problems =
        [
            new(pair, x => -unit * ((x[0] * x[0].Square()) + (x[1] * x[1].Square())), new Requirement<double>(1, x => x[0] + x[1], Infinity)),
            new(pair, x => -unit * x[0], new Requirement<double>(1, x => x[0] - (2 * x[1]), 1)),
            new(pair, x => unit * (x[0].Square() - x[1])),
            new(pair, x => -unit * x[0].Exp(), new Requirement<double>(0, x => x[0] - x[1], Infinity)),
            new([new(0), new(0)], x => unit * x[0] * x[1]),
            new([new(start, 0)], x => -unit * x[0].Pow(0.5)),
        ];
        Assert.All(problems, problem => Solve(problem).AssertStatus(Status.Unbounded));
    }
}
