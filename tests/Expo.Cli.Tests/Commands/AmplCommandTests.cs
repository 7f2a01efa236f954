using System.Globalization;

namespace Expo.Cli.Tests.Commands;

public sealed class AmplCommandTests : CommandTest
{
    public AmplCommandTests() => Copy(Garden);

    private string Stub => Folder.PathOf("garden");

    private string[] Answer => File.ReadAllLines(Stub + ".sol");

    [Theory]
    [InlineData("STUB -AMPL")]
    [InlineData("STUB.nl -AMPL wantsol=1 precision=quad index=64")]
    [InlineData("-s STUB.nl")]
    [InlineData("STUB -AMPL warm_duals quiet=1")]
    public void The_answer_has_the_duals_then_the_point(string arguments)
    {
        Assert.Equal(0, Run([.. arguments.Split(' ').Select(argument => argument.Replace("STUB", Stub))]).Code);

        Assert.StartsWith("Expo ", Answer[0]);
        Assert.Equal([10, 10, 20], Answer[^4..^1].Select(line => Math.Round(double.Parse(line, CultureInfo.InvariantCulture), 4)));
        Assert.Equal("objno 0 0", Answer[^1]);
    }

    [Theory]
    [InlineData("max_iterations=0")]
    [InlineData("  quiet MAX_ITER 0 tol 1e-9")]
    [InlineData("maximum-number-of-iterations = 0")]
    [InlineData("output_line_prefix=\"a b\" maximum_number_of_iterations= '0'")]
    public void Options_come_from_the_environment_and_a_limit_still_exits_with_0(string options)
    {
        Variables["expo_options"] = options;

        Assert.Equal(0, Run(Stub, "-AMPL").Code);
        Assert.Equal("objno 0 400", Answer[^1]);
    }

    [Theory]
    [InlineData("max_iter=0", "max_iterations=100")]
    [InlineData("max_iter=0", "maximum_number_of_iterations=100")]
    [InlineData("maximum_number_of_iterations=0", "max_iter=100")]
    public void The_command_line_overrides_the_environment(string environment, string argument)
    {
        Variables["expo_options"] = environment;
        Run(Stub, "-AMPL", argument);

        Assert.Equal("objno 0 0", Answer[^1]);
    }

    [Theory]
    [InlineData("tolerence=1", "Did you mean 'tolerance'?")]
    [InlineData("threads=many", "expo_options: Expected a whole number")]
    [InlineData("hessian_available=perhaps", "yes or no")]
    [InlineData("quiet tolerence=1", "Did you mean 'tolerance'?")]
    [InlineData("spec='open", "not closed")]
    public void A_bad_option_is_refused_and_nothing_is_written(string options, string cause)
    {
        Variables["expo_options"] = options;
        Outcome outcome = Run(Stub, "-AMPL");

        Assert.Equal(2, outcome.Code);
        Assert.Contains(cause, outcome.Error);
        Assert.Single(Directory.GetFiles(Folder.Root));
    }

    [Fact]
    public void A_misspelt_stub_gets_the_nearest_file() => Assert.EndsWith("garden.nl'?\n", Run(Folder.PathOf("gadren"), "-AMPL").Error);

    [Fact]
    public void A_stub_whose_file_is_not_nl_is_refused()
    {
        Folder.Write("garden.nl", File.ReadAllText(Hs71));

        Assert.Equal(2, Run(Stub, "-AMPL").Code);
        Assert.Single(Directory.GetFiles(Folder.Root));
    }

    [Fact]
    public void The_version_and_the_options_are_listed_as_callers_ask()
    {
        Assert.Matches(@"^Expo \d+\.\d+\.\d+\n$", Run("-v").Output);
        Assert.Contains("absolute_dual_accuracy", Run("-=").Output);
    }
}
