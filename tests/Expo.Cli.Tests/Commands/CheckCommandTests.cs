namespace Expo.Cli.Tests.Commands;

public sealed class CheckCommandTests : CommandTest
{
    [Fact]
    public void It_prints_sizes_sparsity_and_scaling()
    {
        string output = Run("check", Chain, "--param", "N=10").Output;

        Assert.Matches(@"variables +22 +18 +0 +0 +4\n +constraints +10 +0 +10 +0 +0\n", output);
        Assert.Matches(@"Jacobian +40 +18.1818% +4 \(LINK1\)", output);
        Assert.Matches(@"gradient +1.00e-01 \(Y1\) +1.00e-01", output);
    }

    [Theory]
    [InlineData("single")]
    [InlineData("double")]
    [InlineData("quad")]
    public void The_examples_have_right_derivatives(string precision)
    {
        Outcome outcome = Run("check", Hs71, Rosenbrock, Chain, Garden, Sample("infeasible.sif"), "--precision", precision);

        Assert.Equal((0, 5), (outcome.Code, outcome.Output.AsSpan().Count("derivatives agree")));
    }

    [Fact]
    public void A_wrong_derivative_is_named()
    {
        Outcome outcome = Run("check", Folder.Write("wrong.sif", File.ReadAllText(Hs71).Replace("A * B * D", "A * B * B")));

        Assert.Equal(1, outcome.Code);
        Assert.Matches("(?s)Derivatives.*PRODUCT.*X3", outcome.Output);
    }

    [Fact]
    public void A_missing_file_is_bad_input() => Assert.Equal(2, Run("check", "absent.sif", Hs71).Code);
}
