using System.Globalization;

namespace Expo.Modeling.Tests;

/// <summary>Whole solves of the quick part of each collection. The `solved` benchmark runs all of them.</summary>
public sealed class CollectionTests
{
    private const int LargestSize = 60;

    [DataTheory]
    [InlineData("sif", "small.tsv", ".SIF")]
    [InlineData("nl", "problems.tsv", ".nl")]
    public void More_small_problems_are_solved_than_by_Ipopt_and_no_success_is_false(string folder, string table, string extension)
    {
        int wins = 0;
        List<string> losses = [];
        foreach (IReadOnlyDictionary<string, string> row in TestData.Table($"{folder}/{table}").Where(row => Number(row["n"]) + Number(row["m"]) <= LargestSize))
        {
            bool solved = SolveAndCheck($"{folder}/{row["name"]}{extension}").Status == Status.Solved, ipoptSolved = row["ipopt_solved"] == "1";
            wins += solved && !ipoptSolved ? 1 : 0;
            if (ipoptSolved && !solved)
                losses.Add(row["name"]);
        }

        // Rounding differs between processors, and decides a few problems.
        Assert.True(losses.Count <= 6 && wins > losses.Count, $"{wins} wins; lost {string.Join(' ', losses)}");
    }

    [DataFact]
    public void Every_hard_case_has_its_stated_outcome() =>
        Assert.All(TestData.Table("hard/outcomes.tsv"), row =>
        {
            Inform<double> inform = SolveAndCheck($"hard/{row["name"]}.nl");
            Assert.Equal(Number(row["status"]), (int)inform.Status);
            if (inform.Status == Status.Solved)
                Assert.Contains(row["objective"].Split(" or "), objective => Math.Abs(Number(objective) - inform.Objective) <= Number(row["tolerance"]));
        });

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Inform<double> SolveAndCheck(string file)
    {
        Problem<double> problem = ProblemFile.Read<double>(TestData.PathOf(file));
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        double[] x = problem.Start.ToArray(), y = new double[m], z = new double[n];
        ReadOnlySpan<double> cLower = problem.ConstraintLower.Span, cUpper = problem.ConstraintUpper.Span, xLower = problem.VariableLower.Span, xUpper = problem.VariableUpper.Span;
        using var solver = new Expo<double, int>();
        solver.Import(n, m, JacobianPattern.Coordinate(problem.JacobianRows.Span, problem.JacobianColumns.Span), HessianPattern.Coordinate(problem.HessianRows.Span, problem.HessianColumns.Span));
        Status status = solver.SolveHessianDirect(cLower, cUpper, xLower, xUpper, x, y, z, new double[m], new double[n], problem);

        var check = SolutionCheck<double>.Of(problem, problem.JacobianRows.Span, problem.JacobianColumns.Span, cLower, cUpper, xLower, xUpper, x, y, z);
        Assert.True(status != Status.Solved || check.Passes(1e-6), $"{file}: status 0, but {check}");
        return solver.Information;
    }
}
