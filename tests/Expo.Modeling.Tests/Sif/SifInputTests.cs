using System.Globalization;
using System.Text;

namespace Expo.Modeling.Tests.Sif;

public sealed class SifInputTests
{
    [Theory]
    [InlineData("GROUP TYPE", "GRUOP TYPE", "Did you mean 'GROUP TYPE'?")]
    [InlineData(" G  GE        X2 ", " G  GE        XX2", "'XX2' has not been defined as one. Did you mean 'X2'?")]
    [InlineData(" G  GE        X2 ", " Q  GE        X2 ", "Expected N, E, L or G")]
    [InlineData(" G  GE        X2 ", " G  GE\tX2 ", "tab in column 7")]
    [InlineData("'DEFAULT' 0.25", "'DEFAULT' 0,25", "decimal point, not a comma")]
    [InlineData("'DEFAULT' 0.25", "'DEFAULT'", "Expected a number in columns 25 to 36, but found nothing")]
    [InlineData("'SCALE'   4.0", "'SCALE'   0.0", "cannot be zero")]
    [InlineData(" IA J         I         1", " IA J         I         1.5", "a whole number")]
    [InlineData(" IA N-1       N         -1", " IM N-1       N         9E18", "too large for an integer")]
    [InlineData(" RI RI        I", " RF RI        LOG       -1.0", "LOG has no value at -1")]
    [InlineData(" X  X(I)", " X  X(Q)", "an integer parameter as an index")]
    [InlineData(" FR B ", " FF B ", "Expected LO, UP")]
    [InlineData(" T  K         KINK", " T  K         KINKS", "Did you mean 'KINK'?")]
    [InlineData(" M  SQRT", " F  BESSEL", "cannot call external Fortran")]
    [InlineData("sqrt(v)", "erfinv(v)", "cannot call external Fortran")]
    [InlineData("sqrt(v)", "sqrt(v", "Expected ')'")]
    [InlineData("sqrt(v)", "sqrt(v, v)", "Expected 1 argument")]
    [InlineData("V * V", "V * 0,5", "decimal point, not a comma")]
    [InlineData("V * V", "V * HIGH", "Expected a number, but found a logical")]
    [InlineData("V * V", "V * VV", "found 'VV'. Did you mean 'V'?")]
    [InlineData(" G  U ", " G  A ", "Expected a variable of the type 'GAP'")]
    public void A_mistake_is_reported_with_its_line_and_what_was_expected(string right, string wrong, string cause)
    {
        int at = SifText.Everything.IndexOf(right, StringComparison.Ordinal);
        InputException error = Refusal(SifText.Everything.Remove(at, right.Length).Insert(at, wrong));

        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(SifText.Everything.AsSpan(0, at).Count('\n') + 1, error.Line);
    }

    [Theory]
    [InlineData(" OD I", "This loop does not end")]
    [InlineData(" V  K ", "'K' has nothing for its variable 'V'")]
    [InlineData(" P  FIT", "'FIT' has no value for its parameter 'E'")]
    [InlineData(" T  'DEFAULT'", "has no type yet")]
    [InlineData(" F                      T **", "'POWER' has no formula")]
    [InlineData("NAME", "Expected NAME")]
    public void A_missing_card_is_named(string start, string cause) =>
        Assert.Contains(cause, Refusal(string.Join('\n', SifText.Everything.Split('\n').Where(line => !line.StartsWith(start, StringComparison.Ordinal))))
            .Cause, StringComparison.Ordinal);

    [Fact]
    public void A_comment_that_lost_its_star_among_the_parameters_is_skipped_with_a_warning()
    {
        Problem<double> problem = Samples.Read<double>(SifText.Everything.Replace("* Entrée:", "   Entrée:", StringComparison.Ordinal));

        Assert.Equal(Fingerprint.Of(Samples.Read<double>(SifText.Everything)), Fingerprint.Of(problem));
        Assert.Contains("line 2: Warning: 'Entrée:", Assert.Single(problem.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_is_cut_short_anywhere_is_refused()
    {
        string text = SifText.Everything.TrimEnd();
        for (int length = 0; length < text.Length; length += 3)
            Refusal(text[..length]);
    }

    [Fact]
    public void A_marked_parameter_takes_any_value()
    {
        Problem<double> problem = Samples.Read<double>(SifText.Everything, new() { ["N"] = "1234", ["WEIGHT"] = "1.23456789012345D0" });

        Assert.Equal((1235, "X1234"), (problem.VariableCount, problem.VariableNames[^2]));
        Assert.Equal(1.23456789012345, Samples.Read<double>(SifText.Parameters("RE|R||1|$-PARAMETER"), new() { ["R"] = "1.23456789012345D0" }).Start.Span[0]);
    }

    [Theory]
    [InlineData("WIEGHT", "1", "Did you mean 'WEIGHT'?")]
    [InlineData("N-1", "1", "The file has: N, WEIGHT.")]
    [InlineData("N", "2.5", "a whole number for the parameter 'N'")]
    public void A_wrong_parameter_is_refused(string name, string value, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => Samples.Read<double>(SifText.Everything, new() { [name] = value })).Cause, StringComparison.Ordinal);

    [Theory]
    [InlineData("1000000000000", "DO|I|1||N\nND", "MaxLoopTurns")]
    [InlineData("1000000", "DO|I|1||N\nDO|J|1||N\nX|X(I,J)\nND", "MaxLoopTurns")]
    [InlineData("2000000", "DO|I|1||N\nDO|J|1||I\nND", "MaxLoopTurns")]
    [InlineData("900000000", "DO|I|1||N\nX|X(I)\nND", "MaxDimension")]
    [InlineData("30000", "DO|I|1||N\nDO|J|1||N\nAE|A(I,J)||1.0\nND", "MaxDimension")]
    public void A_file_that_asks_for_too_much_is_refused_before_it_gets_it(string size, string loops, string limit)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        InputException error = Refusal(SifText.Cards($"NAME\nIE|1||1\nIE|N||{size}\nVARIABLES\n{loops}\nENDATA"));

        Assert.Contains($"ReadLimits.{limit}", error.Cause, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
    }

    [Fact]
    public void The_limits_are_the_callers()
    {
        Assert.Throws<InputException>(() => Samples.Read<double>(SifText.Everything, limits: new() { MaxDimension = 5 }));
        Assert.Throws<InputException>(() => Samples.Read<double>(SifText.Everything, limits: new() { MaxLoopTurns = 6 }));
        Assert.Equal(4, Samples.Read<double>(SifText.Everything, limits: new() { MaxDimension = 6, MaxLoopTurns = 7 }).VariableCount);
    }

    [Fact]
    public void Brackets_nested_without_end_are_refused_and_a_long_formula_is_not()
    {
        Assert.Contains("nests too deeply", Refusal(SifText.Element("F|||" + new string('(', 500_000))).Cause, StringComparison.Ordinal);
        Assert.Equal([50_001, 0],
            Evaluated.Of(Samples.Read<double>(SifText.Element("F|||X" + string.Concat(Enumerable.Repeat("\nF+|||+ X", 50_000)))), [1, 1]).Gradients[0]);
    }

    [Fact]
    public void A_long_read_reports_progress_and_can_be_cancelled()
    {
        using var folder = new ScratchFolder();
        using var cancellation = new CancellationTokenSource();
        string path = folder.Write("long.sif", SifText.Everything);
        Dictionary<string, string> large = new() { ["N"] = "50000" };
        List<double> fractions = [];

        ProblemFile.Read<double>(path, large, progress: new Listener(fractions.Add));

        Assert.True(fractions.Count > 3 && fractions.SequenceEqual(fractions.Order()) && fractions[^1] == 1, string.Join(' ', fractions));
        Assert.Throws<OperationCanceledException>(
            () => ProblemFile.Read<double>(path, large, null, new Listener(_ => cancellation.Cancel()), cancellation.Token));
    }

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_way_of_saving_a_file_gives_the_same_problem(string form)
    {
        using var folder = new ScratchFolder();

        Assert.Equal(Fingerprint.Of(Samples.Read<double>(SifText.Everything)),
            Fingerprint.Of(ProblemFile.Read<double>(folder.Write("all.Sif", SavedForms.Save(SifText.Everything, form)))));
    }

    [Fact]
    public void The_culture_changes_nothing()
    {
        Dictionary<string, double> expected = Fingerprint.Of(Samples.Read<double>(SifText.Everything));
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator, culture.NumberFormat.NegativeSign) = (",", ".", "−");
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = culture;
            Assert.Equal(expected, Fingerprint.Of(Samples.Read<double>(SifText.Everything)));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void A_damaged_file_gives_a_problem_or_a_clear_error() => Samples.Fuzz("damaged.sif", "sif", [Encoding.UTF8.GetBytes(SifText.Everything)]);

    private static InputException Refusal(string text) => Assert.Throws<InputException>(() => Samples.Read<double>(text));

    private sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
