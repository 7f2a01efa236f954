using Expo.Cli.Display;

namespace Expo.Cli.Tests.Display;

public sealed class DisplayTests : CommandTest
{
    [Fact]
    public void A_pipe_gets_plain_rows_and_a_summary_by_name()
    {
        string output = Run("solve", Hs71).Output;

        Assert.DoesNotMatch(@"[\e\r]", output);
        Assert.Matches(@"iter +objective.*\n +0 .*\n +1 ", output);
        Assert.Matches(@"hs71: Solved\n.*\n +objective +17\.01401\d+\n +residuals +primal", output);
        Assert.Matches(@"X1 +1\S* +1\.0878\d+ +at lower bound\n +X2 +4\.74\d+\n", output);
        Assert.Matches(@"PRODUCT .* at lower bound\n +SPHERE .* equality\n", output);
    }

    [Fact]
    public void Only_active_and_violated_constraints_are_listed()
    {
        string table = Run("solve", Sample("infeasible.sif")).Output.Split("active constraint")[1];

        Assert.Contains("violated", table);
        Assert.DoesNotContain("HARMLESS", table);
    }

    [Fact]
    public void The_middle_of_a_tiny_box_is_not_at_a_bound()
    {
        // With the depth fixed at 0, every width is as good as the start.
        string text = File.ReadAllText(Garden).ReplaceLineEndings("\n").Replace("b\n2 0\n2 0\n", "b\n0 0 2e-12\n4 0\n").Replace("\n0 9\n", "\n0 1e-12\n");

        Assert.Matches(@"\n +x0 +\S+e-1[23]\n", Run("solve", Folder.Write("tiny.nl", text)).Output);
    }

    [Fact]
    public void A_long_list_is_cut_and_says_so() => Assert.Contains("and 22 more variables", Run("solve", Chain).Output);

    [Fact]
    public void Quiet_prints_one_line_for_each_file() =>
        Assert.Matches(@"^hs71: Solved, objective 17\.01.*\nrosenbrock: Solved.*\n$", Run("solve", Hs71, Rosenbrock, "--quiet").Output);

    [Theory]
    [InlineData("NO_COLOR", "", true)]
    [InlineData("NO_COLOR", "1", false)]
    [InlineData("TERM", "dumb", false)]
    public void A_terminal_gets_colour_unless_it_declines(string variable, string value, bool coloured)
    {
        (OnTerminal, Variables["WT_SESSION"], Variables[variable]) = (true, "1", value);

        Assert.Equal(coloured, Run("solve", Hs71).Output.Contains('\u001B'));
    }

    [Fact]
    public void On_a_terminal_a_line_goes_whole_above_the_bar_which_is_erased_at_the_end()
    {
        using var text = new StringWriter { NewLine = "\n" };
        TextWriter terminal = TextWriter.Synchronized(text);
        string row = new('x', 200);
        using (var screen = new Screen(
            new Host(terminal, terminal, name => name == "WT_SESSION" ? "1" : null) { ErrorIsTerminal = true, OutputIsTerminal = true }, showsProgress: true))
        {
            screen.Show(new Activity("reading [a]", null));
            while (text.GetStringBuilder().Length == 0)
                Thread.Sleep(20);
            screen.Line(row);
        }

        Assert.Matches($@"(?s)\e\[J{row}\r?\n.*reading \[a\].*\e\[2K[^r]*$", text.ToString());
    }
}
