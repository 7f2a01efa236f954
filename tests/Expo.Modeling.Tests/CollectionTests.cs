namespace Expo.Modeling.Tests;

/// <summary>Whole solves of the quick part of each collection. The `solved` benchmark runs all of them.</summary>
public sealed class CollectionTests
{
    private const int LargestSize = 60;

    // Objectives further apart than this are different local minima. Each solver finds the worse one on 3% to 5% of the problems.
    private const double DifferentMinimum = 1e-4, MostWorseShare = 0.05;

    [DataTheory]
    [InlineData("sif", "small.tsv", ".SIF")]
    [InlineData("nl", "problems.tsv", ".nl")]
    public void More_small_problems_are_solved_than_by_Ipopt_and_no_success_is_false(string folder, string table, string extension)
    {
        int wins = 0, both = 0, worse = 0;
        List<string> losses = [];
        foreach (IReadOnlyDictionary<string, string> row in TestData.Table($"{folder}/{table}").Where(row => row.Number("n") + row.Number("m") <= LargestSize))
        {
            (bool solved, double excess) = Solve($"{folder}/{row["name"]}{extension}", row.Number("ipopt_objective"));
            bool ipoptSolved = row["ipopt_solved"] == "1";
            (both, worse) = solved && ipoptSolved ? (both + 1, worse + (excess <= DifferentMinimum ? 0 : 1)) : (both, worse);
            wins += solved && !ipoptSolved ? 1 : 0;
            if (ipoptSolved && !solved)
                losses.Add(row["name"]);
        }

        // The problems that the manual gives as lost are all larger than these.
        Assert.True(losses.Count == 0 && wins > losses.Count, $"{wins} wins; lost {string.Join(' ', losses)}");
        Assert.True(worse <= MostWorseShare * both, $"{worse} of {both} have a worse objective than Ipopt's.");
    }

    [DataTheory]
    [InlineData("hard")]
    [InlineData("degenerate")]
    public void Every_case_has_its_stated_outcome(string folder) =>
        Assert.All(KnownCase.In(TestData.PathOf(folder)).Select(known => known.Solve(new())), result =>
            Assert.True(result is { IsRight: true, Check.Success: not Success.False }, $"{result.Name}: {result.Inform.Message} {result.Check}"));

    [DataFact]
    public void Every_infeasible_linear_program_is_reported_so() =>
        Assert.All(KnownCase.Programs(TestData.PathOf("linear")).Where(known => known.IsInfeasible), known =>
            Assert.True(known.Solve(new()).IsRight, known.Name));

    [DataFact]
    public void Every_everyday_problem_is_right()
    {
        CaseResult[] wrong = [.. KnownCase.In(TestData.PathOf("everyday")).Select(known => known.Solve(new())).Where(result => !result.IsRight)];
        Assert.True(wrong.Length == 0, string.Join('\n', wrong.Select(result => $"{result.Name}: {result.Inform.Message}")));
    }

    [DataTheory]
    [InlineData(null, 0)]
    [InlineData(1, 1)]
    public void The_fits_of_NIST_have_six_digits_as_plain_sums_of_squares(int? seed, int mostMisses)
    {
        string[] misses = [.. NistFit.In(TestData.PathOf("nist")).Where(fit => !fit.Solve(new(), seed).IsRight).Select(fit => fit.Name)];
        Assert.True(misses.Length <= mostMisses, string.Join(' ', misses));
    }

    [DataFact]
    public void A_reused_solver_gives_the_bits_of_a_fresh_one() =>
        Assert.All(TestData.Table("sif/small.tsv").Where(row => row.Number("n") + row.Number("m") <= 120), row =>
    {
        // The limit keeps the few long solves short, and lets them reach their restarts.
        var control = new Control<double> { MaxIterations = 150 };
        Problem<double> Read() => ProblemFile.Read<double>(TestData.PathOf($"sif/{row["name"]}.SIF"));
        static long[] Bits(Solution<double> solution) =>
            [(long)solution.Status, solution.Inform.Iterations,
                .. ((double[])[.. solution.X.Span, .. solution.Y.Span, .. solution.Z.Span]).Select(BitConverter.DoubleToInt64Bits)];

        Problem<double> reused = Read();
        reused.Solve(control with { MaxIterations = 40 }, new(reused.Start.ToArray().Select((x, j) => (1.3 * x) + Math.Sin(j + 1)).ToArray()));
        Assert.True(Bits(reused.Solve(control)).SequenceEqual(Bits(Read().Solve(control))), row["name"]);
    });

    [DataFact]
    public void Each_formula_of_NIST_gives_the_certified_sum_of_squares_in_any_units()
    {
        NistFit[] fits = NistFit.In(TestData.PathOf("nist"));
        Assert.Equal(54, fits.Length);
        Assert.All(fits, fit =>
        {
            var units = Units<double>.Draw(fit.Name, seed: 1, fit.Start.Length, 0);
            fit.ToModel(units).ToProblem().EvalFc([.. fit.Certified.Zip(units.Variables, (value, unit) => value * unit)], out double sum, []);

            // The parameters have 11 digits, which leaves residuals of 1e-11 where the data are exact.
            Assert.Equal(fit.CertifiedSum, sum / units.Objective, (1e-9 * fit.CertifiedSum) + 1e-19);
        });
    }

    private static (bool IsSolved, double Excess) Solve(string file, double reference)
    {
        Problem<double> problem = ProblemFile.Read<double>(TestData.PathOf(file));
        Judgement check = Answer<double>.Of(problem, new()).Judge(problem, Judgement.Tolerance);
        Assert.True(check.Success != Success.False, $"{file}: status 0, but {check}");
        return (check.Solved, (problem.Maximize ? -1 : 1) * (check.Objective - reference) / Math.Max(1, Math.Abs(reference)));
    }
}
