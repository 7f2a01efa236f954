namespace Expo.Modeling.Tests.Sif;

public sealed class SifFingerprintTests
{
    [DataFact]
    public void Every_problem_matches_the_reference_decoder()
    {
        List<string> faults = [];
        foreach (IReadOnlyDictionary<string, string> row in TestData.Table("sif/fingerprints.tsv"))
        {
            try
            {
                faults.AddRange(Fingerprint.Mismatches(ProblemFile.Read<double>(TestData.PathOf($"sif/{row["name"]}.SIF")), row));
            }
            catch (InputException error)
            {
                faults.Add(error.Message);
            }
        }

        Assert.NotEmpty(TestData.Table("sif/fingerprints.tsv"));
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }
}
