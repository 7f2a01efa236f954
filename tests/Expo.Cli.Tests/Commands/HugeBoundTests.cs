namespace Expo.Cli.Tests.Commands;

public sealed class HugeBoundTests : CommandTest
{
    [Fact]
    public void A_huge_bound_in_a_file_is_honoured_and_shown()
    {
        string file = Sif("1.0D+21");

        Assert.Equal(1e21, Solve(file).Vector("x")[0], 1e15);
        Assert.Contains("at lower bound", Run("solve", file).Output);
        Assert.Matches(@"variables +1 +0 +1 +0 +0\n", Run("check", file).Output);
    }

    [Fact]
    public void A_bound_beyond_the_precision_is_refused_by_name() =>
        Assert.Contains("lower bound of variable 'X' is +infinity", Solve(Sif("1.0D+40"), "--precision", "single").Text("message"));

    private string Sif(string lower) => Folder.Write("huge.sif", $"""
        NAME          HUGE
        VARIABLES
            X
        GROUPS
         N  OBJ       X         1.0
        BOUNDS
         LO HUGE      X         {lower}
        ENDATA
        """);
}
