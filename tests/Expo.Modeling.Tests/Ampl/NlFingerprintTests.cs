namespace Expo.Modeling.Tests.Ampl;

public sealed class NlFingerprintTests
{
    // The reference's first derivatives of this problem disagree with differences of its own functions.
    private const string WrongInTheReference = "hs085";

    [DataFact]
    public void Every_problem_matches_the_AMPL_Solver_Library()
    {
        IReadOnlyList<IReadOnlyDictionary<string, string>> rows = TestData.Table("nl/problems.tsv");
        List<string> faults = [];
        foreach (IReadOnlyDictionary<string, string> row in rows)
        {
            Problem<double> problem = ProblemFile.Read<double>(TestData.PathOf($"nl/{row["name"]}.nl"));
            Assert.Equal(row["maximise"] == "1", problem.Maximize);
            faults.AddRange(Fingerprint.Mismatches(problem, row)
                .Where(fault => !fault.StartsWith($"{WrongInTheReference}: g ", StringComparison.Ordinal)
                    && !fault.StartsWith($"{WrongInTheReference}: jv ", StringComparison.Ordinal)));
        }

        Assert.NotEmpty(rows);
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [DataFact]
    public void The_one_exception_has_derivatives_that_match_differences_of_the_functions_on_which_both_agree()
    {
        string path = TestData.PathOf($"nl/{WrongInTheReference}.nl");
        Problem<double> problem = ProblemFile.Read<double>(path);
        double[] point = Fingerprint.PointOf(problem);

        Evaluated.Of(problem, point).AssertNear(Evaluated.ByDifferences(ProblemFile.Read<Float128>(path), point), 1e-12);
    }

    [DataFact]
    public void An_imported_function_is_refused_by_name() =>
        Assert.Contains(
            "'myerf'", Assert.Throws<InputException>(() => ProblemFile.Read<double>(TestData.PathOf("nl/hs068.nl"))).Message, StringComparison.Ordinal);
}
