namespace Expo.Tests;

/// <summary>The third-party test collections, in the folder that EXPO_DATA names.</summary>
internal static class TestData
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("EXPO_DATA");

    public static string? SkipReason => Directory.Exists(Folder) ? null : "EXPO_DATA does not name a folder of test data.";

    public static string PathOf(string relative) => Path.Combine(Folder ?? "", relative);

    /// <summary>The rows of a tab-separated table, by column name. Empty without the data.</summary>
    public static IReadOnlyList<IReadOnlyDictionary<string, string>> Table(string relative) => SkipReason is null ? Tests.Table.Read(PathOf(relative)) : [];
}

/// <summary>A fact that is skipped without the test data.</summary>
internal sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = TestData.SkipReason;
}

/// <summary>A theory that is skipped without the test data.</summary>
internal sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = TestData.SkipReason;
}
