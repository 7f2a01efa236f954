namespace Expo.Examples.Tests;

public sealed class ExampleTests
{
    public static TheoryData<string> Names => [.. Program.Examples.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_example_passes_its_own_check(string name)
    {
        using StringWriter output = new();
        Assert.True(Program.Examples[name](output), output.ToString());
    }
}
