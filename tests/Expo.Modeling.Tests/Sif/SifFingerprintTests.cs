namespace Expo.Modeling.Tests.Sif;

public sealed class SifFingerprintTests
{
    // The reference writes the coefficients of internal variables with six digits, and this file has a longer one.
    private const string RoundedByTheReference = "SCHMVETT";

    private static readonly IReadOnlyList<IReadOnlyDictionary<string, string>> Rows = TestData.Table("sif/fingerprints.tsv");

    [DataFact]
    public void Every_problem_matches_the_reference_decoder()
    {
        Assert.NotEmpty(Rows);
        Assert.Empty(Rows.Where(row => row["name"] != RoundedByTheReference)
            .SelectMany(row => Fingerprint.Mismatches(ProblemFile.Read<double>(TestData.PathOf($"sif/{row["name"]}.SIF")), row)).ToList());
    }

    [DataFact]
    public void The_one_exception_matches_once_its_coefficient_is_rounded_as_the_reference_does()
    {
        string text = File.ReadAllText(TestData.PathOf($"sif/{RoundedByTheReference}.SIF"));
        IReadOnlyDictionary<string, string> row = Rows.Single(row => row["name"] == RoundedByTheReference);

        Assert.NotEmpty(Fingerprint.Mismatches(Samples.Read<double>(text), row));
        Assert.Empty(Fingerprint.Mismatches(Samples.Read<double>(text.Replace("3.14159265", "3.14159   ", StringComparison.Ordinal)), row));
    }
}
