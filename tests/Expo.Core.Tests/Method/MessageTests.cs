using Expo.Tests.Problems;

namespace Expo.Tests.Method;

/// <summary>Starts that cannot be evaluated, and what the solver says of an ending.</summary>
public sealed class MessageTests : SolverTests<double, int>
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(-3, 1)]
    [InlineData(0, -1)]
    public void Callbacks_with_many_logarithms_are_started_inside_their_domain(double start, double sign) =>
        AssertNear(
            Enumerable.Repeat(sign, 24),
            Solve(new([.. Enumerable.Repeat(new Unknown(start), 24)], x => x.Select(v => (sign * v) - (sign * v).Log()).Aggregate((a, b) => a + b)))
                .AssertSolved().Point, 1e-7);

    [Fact]
    public void So_are_those_that_need_their_variables_in_order() =>
        AssertNear([-1.5, -0.5, 0.5, 1.5], Solve(new(
            [.. Enumerable.Repeat(new Unknown(0), 4)],
            x => x.Skip(1).Zip(x, (next, last) => next - last - (next - last).Log()).Aggregate((x[0] + x[3]).Square(), (a, b) => a + b))).AssertSolved().Point,
            1e-7);

    [Fact]
    public void An_infeasible_ending_lists_the_bounds_in_the_conflict_and_no_others()
    {
        using Attempt<double, int> attempt = Prepare(new(
            [new(1, 0, 2), new(1, 0, 9), new(5, 4, 7), new(1, 1, 1)], x => x[1], new(3, x => x[0] - x[2] + x[3], Infinity), new(0, x => x[1], 5)));
        attempt.Solver.VariableNames = ["supply", "spare", "demand", "stock"];
        attempt.Solve().AssertStatus(Status.Infeasible, "constraint 0 cannot be met", "'supply' <= 2", "'demand' >= 4", "'stock' = 1");
        Assert.Equal([0, 2, 3], attempt.Inform.ConflictingBounds);
    }

    [Fact]
    public void The_free_face_of_a_linear_program_is_named_and_its_vertex_is_not()
    {
        SmallProblem<double> face = new([new(1, 0), new(1, 0), new(1, 0)], x => x[2] - x[0] - x[1], new Requirement<double>(-Infinity, x => x[0] + x[1], 4));
        Assert.Equal([0, 1], Solve(face).AssertSolved().Inform.UndeterminedVariables);
        Assert.Empty(Solve(face with { Objective = x => x[2] - x[0] - (1.01 * x[1]) }).AssertSolved().Inform.UndeterminedVariables);
    }

    [Fact]
    public void A_variable_that_appears_nowhere_is_named() =>
        Assert.Equal([1], Solve(new([new(3), new(2)], x => (x[0] - 1).Square())).AssertStatus(Status.Solved, "variable 1").Inform.UndeterminedVariables);

    [Fact]
    public void Advice_to_check_derivatives_is_given_only_to_one_who_wrote_them()
    {
        SmallProblem<double> kink = new(
            [new(2), new(3)], x => (x[0].Value > 1 ? x[0] - 1 : 1.5 * (1 - x[0])) + (x[1].Value > 0.3 ? x[1] - 0.3 : 2 * (0.3 - x[1])));
        Solve(kink).AssertStatus(Status.StepTooSmall, "check the derivatives");
        Assert.DoesNotContain("check the derivatives", Prepare(kink).SolveWithDifferences().Inform.Message, StringComparison.Ordinal);
    }
}
