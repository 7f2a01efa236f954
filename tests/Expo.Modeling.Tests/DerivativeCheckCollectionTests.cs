namespace Expo.Modeling.Tests;

/// <summary>The derivative checker on other people's problems.</summary>
public sealed class DerivativeCheckCollectionTests
{
    private const int QuickFileBytes = 20_000;

    [DataFact]
    public void Automatic_derivatives_raise_no_alarm()
    {
        string[] paths = [.. TestData.Table("nl/problems.tsv").Select(row => TestData.PathOf($"nl/{row["name"]}.nl"))
            .Where(path => new FileInfo(path).Length < QuickFileBytes)];
        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.Empty(Check<double>(path).Faults));
    }

    // The second derivatives written in these files are wrong.
    [DataTheory]
    [InlineData("GULF")]
    [InlineData("HIMMELBB")]
    [InlineData("HS70")]
    public void A_mistake_in_a_file_is_found_alike_in_double_and_quad(string name)
    {
        string path = TestData.PathOf($"sif/{name}.SIF");
        (DerivativeKind, int, int)[] found = [.. Check<double>(path).Faults.Select(fault => (fault.Kind, fault.Row, fault.Column))];
        Assert.NotEmpty(found);
        Assert.Equal(found, Check<Float128>(path).Faults.Select(fault => (fault.Kind, fault.Row, fault.Column)));
    }

    private static DerivativeReport<T> Check<T>(string path)
        where T : unmanaged, IFloatingPointIeee754<T> => ProblemFile.Read<T>(path).CheckDerivatives();
}
