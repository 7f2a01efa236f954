using Expo.Tests.Problems;

namespace Expo.Tests.Method;

/// <summary>Problems whose starts, bounds or constraints suggest the wrong thing.</summary>
public sealed class MisleadingProblemTests : SolverTests<double, int>
{
    [Fact]
    public void A_huge_bound_that_means_none_costs_few_steps()
    {
        using Attempt<double, int> attempt = Solve(new(
            [new(0), new(0, 1), new(0, -1e10, 1)],
            x => (x[0] - 1).Square() + (x[1] + x[2] - 2).Square().Square() + (x[1] - 3).Square() + (x[2] + 1).Square())).AssertSolved();

        Assert.Equal([1, 3, -1], attempt.Point.Select(x => Math.Round(x, 5)));
        Assert.InRange(attempt.Inform.Iterations, 1, 30);
    }

    [Fact]
    public void Starts_that_grow_where_the_answer_shrinks_are_not_taken_for_units()
    {
        double[] scales = [.. Enumerable.Range(0, 12).Select(j => Math.Exp(j))];
        SmallProblem<double> problem = new([.. scales.Select(scale => new Unknown(1e-4 * scale))],
            x => Sum(x.Select((value, j) => Well((scales[j] * value) + (j > 0 ? scales[j - 1] * x[j - 1] : 0 * value)))));
        using Attempt<double, int> attempt = Solve(problem).AssertStatus(Status.Solved);
        using Attempt<double, int> unfitted = Solve(problem, Without(Heuristic.UnitFit));

        Assert.Equal(-100 * scales.Length, attempt.Objective, 1e-6);
        Assert.Equal(unfitted.X, attempt.X);

        static Jet<double> Well(Jet<double> q) => q.Square() * (q.Square() - 20);
    }

    [Fact]
    public void Complementary_pairs_are_solved_although_they_leave_no_interior()
    {
        // Of each pair one must vanish, and it is best that the one with the smaller target does.
        const int Pairs = 6;
        SmallProblem<double> problem = new(
            [.. Enumerable.Range(0, 2 * Pairs).Select(j => new Unknown(j % 2 == 0 ? 2 : 1, 0))],
            x => Sum(x.Select((value, j) => (value - (j % 2 == 0 ? 3 + j : 1)).Square())),
            [.. Enumerable.Range(0, Pairs).Select(k => new Requirement<double>(-Infinity, x => x[2 * k] * x[(2 * k) + 1], 0))]);
        using Attempt<double, int> attempt = Solve(problem).AssertSolved();

        Assert.Equal(Pairs, attempt.Objective, 1e-6);
    }

    private static Control<double> Without(Heuristic heuristic) => new() { SwitchedOff = 1L << (int)heuristic };

    private static Jet<double> Sum(IEnumerable<Jet<double>> terms) => terms.Aggregate((a, b) => a + b);
}
