using System.Globalization;
using System.Text;
using Expo.Modeling.Formats.Ampl;

namespace Expo.Modeling.Tests.Ampl;

public sealed class SolWriterTests
{
    // The optimum of ±x² subject to x ≥ 3 is ±9, and changes by ±6 for each unit of the bound.
    [Theory]
    [InlineData("O0 0\n", 6)]
    [InlineData("O0 1\no16\n", -6)]
    public void A_dual_value_is_the_rate_at_which_the_optimum_changes_with_its_bound(string objective, double dual)
    {
        NlFile<double> file = Square(objective, "g3 1 1 0");
        string[] lines = Write(file, file.Problem.Solve(), "Expo: solved");

        Assert.Equal(["Expo: solved", "verdict", "", "Options", "3", "1", "1", "0", "1", "1", "1", "1"], lines[..12]);
        Assert.Equal(dual, double.Parse(lines[12], CultureInfo.InvariantCulture), 1e-6);
        Assert.Equal(3, double.Parse(lines[13], CultureInfo.InvariantCulture), 1e-6);
        Assert.Equal(["objno 0 0", "suffix 4 0 13 0 0", "ipopt_zU_out", "suffix 4 0 13 0 0", "ipopt_zL_out", "suffix 4 1 3 0 0", "rc"], lines[14..^2]);
    }

    [Fact]
    public void A_failure_without_a_point_has_its_code_and_finite_values_and_a_message_stays_on_its_line()
    {
        NlFile<double> file = Square("O0 0\n", "g3 1 3 0 0.5");
        var failure = new Solution<double>(new() { Status = Status.EvaluationFailed, Objective = double.NaN }, [2], [double.NaN], [0], [0]);

        Assert.Equal(["a  Options \\u001B[31m", "verdict", "", "Options", "5", "1", "3", "0", "1", "1", "1", "1", "0.5", "0", "2", "objno 0 578"],
            Write(file, failure, "a\n\nOptions\r\n\u001b[31m")[..16]);
    }

    [Theory]
    [InlineData(Status.Infeasible, 2)]
    [InlineData(Status.InconsistentBounds, 2)]
    [InlineData(Status.Unbounded, 3)]
    [InlineData(Status.IterationLimit, 4)]
    [InlineData(Status.TimeLimit, 4)]
    [InlineData(Status.StepTooSmall, 5)]
    public void A_result_code_is_in_AMPLs_range_for_its_kind(Status status, int hundreds) => Assert.Equal(hundreds, SolWriter.ResultCode(status) / 100);

    private static NlFile<double> Square(string objective, string firstLine) => Samples.ReadNl(
        $"{firstLine}\n1 1 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n1 0\n0 0\n0 0 0 0 0\nC0\nn0\n{objective}o5\nv0\nn2\nr\n2 3\nb\n3\nJ0 1\n0 1\n");

    private static string[] Write(NlFile<double> file, Solution<double> solution, string message)
    {
        using var stream = new MemoryStream();
        SolWriter.Write(stream, file, solution, message, "verdict");
        return Encoding.UTF8.GetString(stream.ToArray()).Split('\n');
    }
}
