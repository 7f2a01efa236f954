using Expo.Cli.Arguments;

namespace Expo.Cli.Tests.Arguments;

public sealed class CommandLineTests : CommandTest
{
    [Theory]
    [InlineData("", "Usage:")]
    [InlineData("sovle a.sif", "Did you mean 'solve'?")]
    [InlineData("a.sif", "Did you mean 'expo solve a.sif'?")]
    [InlineData("solve", "Name a SIF or .nl file")]
    [InlineData("solve a.sif --tolerence 1", "Did you mean '--tolerance'?")]
    [InlineData("solve a.sif --tol 1", "Did you mean '--tolerance'?")]
    [InlineData("solve a.sif -json", "Did you mean '--json'?")]
    [InlineData("solve a.sif --output", "--output needs a value")]
    [InlineData("solve a.sif --output --json", "--output needs a value")]
    [InlineData("solve a.sif --output=", "a file name")]
    [InlineData("solve a.sif --precision qaud", "Did you mean 'quad'?")]
    [InlineData("solve a.sif --index 16", "32, 64")]
    [InlineData("solve a.sif --param N", "NAME=VALUE")]
    [InlineData("solve a.sif --tolerance 0,001", "not a comma")]
    [InlineData("solve a.sif --tolerance -1", "positive")]
    [InlineData("solve a.sif --tolerance 1e-60 --precision single", "the precision can hold")]
    [InlineData("solve a.sif --threads 0", "1 or more")]
    [InlineData("solve a.sif --max-iterations 2.5", "whole number")]
    [InlineData("solve a.sif --time-limit NaN", "seconds")]
    [InlineData("solve a.sif --plot a.jpg", ".png or .svg")]
    [InlineData("solve a.sif --spec absent.spc", "no such file")]
    [InlineData("check a.sif --json", "'expo solve' and 'expo fit' only")]
    [InlineData("solve -- --help", "--help: There is no such file")]
    public void Bad_arguments_get_the_cause_and_exit_code_2(string arguments, string cause)
    {
        Outcome outcome = Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(cause, outcome.Error);
    }

    [Fact]
    public void A_flag_may_be_repeated_or_joined_to_its_value_and_a_switch_leaves_the_next_word_alone()
    {
        Options options = CommandLine.Parse(
            ["solve", "--json=no", "--quiet", "true", "--param=A=1", "--param", "B=-2", "@b", "--index", "32", "--index=64", "--", "--json"], _ => null);

        Assert.Equal(["true", "@b", "--json"], options.Files);
        Assert.Equal(new Dictionary<string, string> { ["A"] = "1", ["B"] = "-2" }, options.Parameters);
        Assert.Equal((false, true, true), (options.Json, options.Quiet, options.LongIndices));
    }

    [Theory]
    [InlineData("so", "solve")]
    [InlineData("solve a.sif --tol", "--tolerance")]
    [InlineData("solve --precision q", "quad")]
    [InlineData("completion z", "zsh")]
    public void A_line_is_completed(string line, string word) => Assert.Equal(word, Run("[suggest]", line).Output.Trim());

    [UnixFact]
    public void Bash_completes_through_the_script()
    {
        string script = Folder.Write("try.sh", $$"""
            expo() { dotnet '{{Path.Combine(AppContext.BaseDirectory, "expo.dll")}}' "$@"; }
            {{Run("completion", "bash").Output}}
            COMP_LINE='expo solve --warm' COMP_POINT=17 COMP_CWORD=2
            _expo expo --warm solve
            echo "${COMPREPLY[@]}"
            """);

        Assert.Equal("--warm-duals --warm-start\n", Peers.Run("bash", Folder, script));
    }

    [Fact]
    public void Help_has_every_flag_and_examples_that_parse()
    {
        Outcome outcome = Run("--help");
        string[] examples =
            [.. outcome.Output.Split('\n').SkipWhile(line => line != "Examples:").Where(line => line.StartsWith("  expo ", StringComparison.Ordinal))];

        Assert.Equal(0, outcome.Code);
        Assert.All(Flag.All, flag => Assert.Contains($"--{flag.Name} ", outcome.Output));
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.NotEmpty(CommandLine.Parse(Words(example)[1..], _ => null).Files));
        static string[] Words(string line) =>
            [.. line.Split('"').SelectMany((part, k) => k % 2 == 1 ? [part] : part.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
    }
}
