using System.Globalization;
using System.Text;

namespace Expo.Modeling.Tests.Mps;

public sealed class MpsReaderTests
{
    private const double Infinity = double.PositiveInfinity;

    private const string Free = """
        * Entrée: a comment that is not ASCII.
        NAME everything
        OBJSENSE
         MAX
        OBJNAME profit
        ROWS
         N spare
         N profit
         L room
         G need
         E mix
        COLUMNS
         x profit 1 room 2
         x spare 9 $ a comment
        y_with_a_long_name profit 0.1234567890123456789 need -1D0
        	z	mix	3
        RHS
         profit 7 room 4
        RHS need -5
         OTHER need 99
        RANGES
         R mix -2
        BOUNDS
         UP x 0
         MI B y_with_a_long_name
         FR z
        QUADOBJ
         x x 2
         x z 3
        QSECTION room
         z x 5
         z z 4
        QCMATRIX need
         x z 1
         z x 1
         z z 6
        ENDATA

        """;

    private const string Fixed = """
        NAME          WITH BLANKS
        ROWS
         N  THE COST
         G  ROW 1
        COLUMNS
            X 1       THE COST  1.5            ROW 1     2.00000000000000044    00000005
        RHS
                      ROW 1     3.0
        BOUNDS
         UP           X 1       4.0
        ENDATA
        """;

    [Fact]
    public void Every_section_is_read()
    {
        Float128 cost = Float128.Parse("0.1234567890123456789", CultureInfo.InvariantCulture);
        Float128[] Rows(Float128[] v) => (v[0], v[1], v[2]) is var (x, y, z)
            ? [-(x + (cost * y) - 7 + (x * x) + (3 * x * z)), (2 * x) + (5 * x * z) + (2 * z * z), -y + (2 * x * z) + (6 * z * z), 3 * z] : [];
        Problem<Float128> problem = Samples.Read<Float128>(Free);
        double[] point = [0.5, -2, 3], multipliers = [1, -2, 3];

        Assert.True(problem.Maximize);
        Assert.Equal(["x", "y_with_a_long_name", "z", "room", "need", "mix"], [.. problem.VariableNames, .. problem.ConstraintNames]);
        Assert.Equal([0, -Infinity, -Infinity, 0, Infinity, Infinity],
            [.. problem.VariableLower.Span, .. problem.VariableUpper.Span], EqualityComparer<Float128>.Default);
        Assert.Equal(
            [-Infinity, -5, -2, 4, Infinity, 0], [.. problem.ConstraintLower.Span, .. problem.ConstraintUpper.Span], EqualityComparer<Float128>.Default);
        Evaluated.Of(problem, point, multipliers).AssertNear(Evaluated.ByDifferences(Rows, point, multipliers), 1e-13);
        Assert.Equal(-cost, Evaluated.Of(problem, point).Gradients[0][1]);
        Assert.Collection(
            problem.Warnings, first => Assert.Contains("line 7: Warning: The row 'spare'", first), second => Assert.Contains("'OTHER' is left out", second));
    }

    [Fact]
    public void In_the_fixed_format_a_name_may_hold_blanks()
    {
        Problem<double> problem = Samples.Read<double>(Fixed);

        Assert.Equal(["X 1", "ROW 1"], [.. problem.VariableNames, .. problem.ConstraintNames]);
        Assert.Equal([3, 4], [problem.ConstraintLower.Span[0], problem.VariableUpper.Span[0]]);
        Assert.Equal([1.5, Math.BitIncrement(2.0)], Evaluated.Of(problem, [0]).Gradients.Select(row => (double)row[0]));
    }

    [Theory]
    [InlineData("", 0, Infinity)]
    [InlineData(" UP B x -1", -Infinity, -1)]
    [InlineData(" UP B x -1\n LO B x -3", -3, -1)]
    [InlineData(" MI x 0", -Infinity, Infinity)]
    [InlineData(" fx B x 1e21", 1e21, 1e21)]
    [InlineData(" BV B x", 0, 1)]
    [InlineData(" LI B x 2", 2, Infinity)]
    [InlineData(" LO B x 2\n SC B x 5", 0, 5)]
    public void Bounds_follow_the_formats_own_rules(string lines, double lower, double upper)
    {
        using var folder = new ScratchFolder();
        Problem<double> problem = ProblemFile.ReadRelaxation<double>(folder.Write("a.mps", $"ROWS\n N f\nCOLUMNS\n x f 1\nBOUNDS\n{lines}\nENDATA"));

        Assert.Equal((lower, upper), (problem.VariableLower.Span[0], problem.VariableUpper.Span[0]));
    }

    [Fact]
    public void A_quadratic_part_may_follow_a_first_ENDATA() => Assert.Equal(
        Fingerprint.Of(Samples.Read<double>(Free)),
        Fingerprint.Of(Samples.Read<double>(Free.Replace("QUADOBJ", "ENDATA\nNAME again\nQUADOBJ", StringComparison.Ordinal))));

    [Theory]
    [InlineData("\tz\tmix", " m 'MARKER' 'INTORG'\n z mix", 17, "The variable 'z' is integer")]
    [InlineData(" FR z", " BV B z", 26, "The variable 'z' is integer")]
    [InlineData(" FR z", " SC B z 1", 26, "The variable 'z' is semicontinuous")]
    [InlineData("QUADOBJ", "SOS\n S1 SOS s 1", 28, "special ordered sets")]
    [InlineData("QUADOBJ", "INDICATORS", 27, "does not read the section 'INDICATORS'")]
    [InlineData("RANGES", "RANGSE", 21, "Did you mean 'RANGES'?")]
    [InlineData(" MAX", " BIG", 4, "Expected MAX or MIN")]
    [InlineData("OBJNAME profit", "OBJNAME loss", 13, "OBJNAME names 'loss'")]
    [InlineData(" E mix", " E room", 11, "'room' is defined twice")]
    [InlineData(" E mix", " Q mix", 11, "Expected N, E, L or G")]
    [InlineData("room 2", "rom 2", 13, "no row 'rom'. Did you mean 'room'?")]
    [InlineData("room 2", "room 2,5", 13, "not a comma")]
    [InlineData("room 2", "room 2 000", 13, "found 6 fields")]
    [InlineData("room 2", "room inf", 13, "not finite")]
    [InlineData("spare 9", "room 9", 0, "'x' has two entries in the row 'room'")]
    [InlineData("RHS need", "RHS room", 19, "'room' has another value")]
    [InlineData(" UP x 0", " UP B x", 24, "Expected a number")]
    [InlineData(" x x 2", " z x 3", 29, "takes one triangle")]
    [InlineData(" z x 1\n", "", 34, "takes both triangles")]
    public void What_cannot_be_solved_or_read_is_refused_with_its_line(string right, string wrong, int line, string cause)
    {
        InputException error = Refusal(Free.Replace(right, wrong, StringComparison.Ordinal));

        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void A_mistake_in_a_fixed_file_is_reported_where_it_is() => Assert.Equal(10, Refusal(Fixed.Replace("4.0", "4,0", StringComparison.Ordinal)).Line);

    [Fact]
    public void The_limit_on_size_holds() =>
        Assert.Contains("ReadLimits.MaxDimension", Refusal(Free, new() { MaxDimension = 4 }).Cause, StringComparison.Ordinal);

    [Fact]
    public void A_file_that_is_cut_short_anywhere_is_refused()
    {
        for (int length = 0; length < Free.TrimEnd().Length; length++)
            Refusal(Free[..length]);
    }

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_way_of_saving_a_file_gives_the_same_problem(string form)
    {
        using var folder = new ScratchFolder();

        Assert.All([Free, Fixed], text => Assert.Equal(
            Fingerprint.Of(Samples.Read<double>(text)), Fingerprint.Of(ProblemFile.Read<double>(folder.Write("all.QPS", SavedForms.Save(text, form))))));
    }

    [DataFact]
    public void The_sample_files_have_their_optima() => Assert.All(TestData.Table("mps/outcomes.tsv"), row =>
    {
        Problem<double> Read() => ProblemFile.Read<double>(TestData.PathOf($"mps/{row["name"]}.mps"));
        if (row["outcome"] == "refused")
            Assert.Throws<InputException>(Read);
        else
            Assert.Equal(double.Parse(row["outcome"], CultureInfo.InvariantCulture), Read().Solve().Objective, 1e-6);
    });

    [Fact]
    public void A_damaged_file_gives_a_problem_or_a_clear_error() =>
        Samples.Fuzz("damaged.mps", "mps", [Encoding.UTF8.GetBytes(Free), Encoding.UTF8.GetBytes(Fixed)]);

    private static InputException Refusal(string text, ReadLimits? limits = null) =>
        Assert.Throws<InputException>(() => Samples.Read<double>(Encoding.UTF8.GetBytes(text), "sample.mps", limits: limits));
}
