using System.Globalization;
using Expo.Specification;

namespace Expo.Core.Tests.Specification;

public abstract class SpecificationFileTests<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string EveryKeyword = """
        Réglages: this text is outside any block.
        BEGIN RUNEXPO SPECIFICATIONS
          print-level nonsense
        END RUNEXPO SPECIFICATIONS
        Begin Expo Specifications (default)
        ! print-level 9
          PRINT-LEVEL                                2   ! café
          start-print                                3   * a comment too
          stop-print = 4
          iterations-between-printing                5
          output-line-prefix                         "*Expo! "
          printout-device                            0
          error-printout-device                      6
          maximum-number-of-iterations               500
          maximum-number-of-evaluations              1.0D+3
          maximum-cpu-time-limit                     7.5
          maximum-clock-time-limit                   8.5
          alive-device                               40
          alive-filename                             Keep.Running
          absolute-primal-accuracy                   1.0D-1
          relative-primal-accuracy                   2.0d-1
          absolute-dual-accuracy                     3.0E-1
          relative-dual-accuracy                     .4
          absolute-complementary-slackness-accuracy  0.6
          relative-complementary-slackness-accuracy  0.7
          infinity-value                             1.0D+15
          minimum-objective-before-unbounded         -1.0D+12
          minimum-steplength-allowed                 1
          minimum-step-allowed                       1.0D-9
          initial-penalty-parameter                  0.01
          penalty-parameter-reduction-factor         0.9
          update-multipliers-from-iteration          -1
          update-multipliers-feasibility-tolerance   0.02
          relative-subproblem-accuracy               0.03
          hessian-available                          no
          sub-problem-direct                         .FALSE.
          space-critical
          try-advanced-start-tolerance               1.0D-2
          try-sqp-start-tolerance                    1.0D-3
          stop-advanced-start-tolerance              1.0D-8
          deallocate-error-fatal                     no
        end expo specifications
          print-level 9

        """;

    private readonly ScratchFolder folder = new();
    private readonly StringWriter remarks = new();

    public void Dispose()
    {
        folder.Dispose();
        remarks.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_keyword_takes_effect_in_every_saved_form(string form)
    {
        Control<T> expected = new()
        {
            PrintLevel = 2,
            StartPrint = 3,
            StopPrint = 4,
            PrintGap = 5,
            Prefix = "*Expo! ",
            Output = TextWriter.Null,
            ErrorOutput = remarks,
            MaxIterations = 500,
            MaxEvaluations = 1000,
            CpuTimeLimit = 7.5,
            ClockTimeLimit = 8.5,
            AliveFile = "Keep.Running",
            AbsolutePrimalAccuracy = Number("0.1"),
            RelativePrimalAccuracy = Number("0.2"),
            AbsoluteDualAccuracy = Number("0.3"),
            RelativeDualAccuracy = Number("0.4"),
            AbsoluteComplementarityAccuracy = Number("0.6"),
            RelativeComplementarityAccuracy = Number("0.7"),
            Infinity = Number("1e15"),
            UnboundedObjective = Number("-1e12"),
            MinimumStep = Number("1e-9"),
            InitialPenalty = Number("0.01"),
            PenaltyReduction = Number("0.9"),
            UpdateMultipliersFromIteration = -1,
            UpdateMultipliersTolerance = Number("0.02"),
            RelativeSubproblemAccuracy = Number("0.03"),
            HessianAvailable = false,
            SubproblemDirect = false,
            SpaceCritical = true,
        };

        Assert.Equal(expected, Read(SavedForms.Save(EveryKeyword, form)));
        string[] notes = remarks.ToString().TrimEnd().Split(Environment.NewLine);
        Assert.Equal(4, notes.Length);
        Assert.All(notes, note => Assert.EndsWith("has no effect in Expo.", note));
        Assert.All(Keywords<T>.Names, keyword => Assert.Contains(keyword, EveryKeyword, StringComparison.OrdinalIgnoreCase));
    }

    [Theory]
    [InlineData("yes TRUE .true. t Y oN", true)]
    [InlineData("No false .False. F n OFF", false)]
    public void Logical_values_have_many_spellings(string values, bool expected) =>
        Assert.All(values.Split(' '), value => Assert.Equal(expected, ReadBlock($"space-critical {!expected}\nspace-critical\t{value}").SpaceCritical));

    [Theory]
    [InlineData("", null)]
    [InlineData("alive-device 40", "ALIVE.d")]
    [InlineData("alive-filename it's ! on", "it's")]
    [InlineData("alive-device 0\nalive-filename on", null)]
    [InlineData("alive-filename on\nalive-device -1", null)]
    public void The_alive_file_follows_both_keywords_in_any_order(string lines, string? expected) => Assert.Equal(expected, ReadBlock(lines).AliveFile);

    [Fact]
    public void An_unknown_keyword_is_a_warning_with_its_line_and_the_nearest()
    {
        Assert.Equal(1, ReadBlock("maximum-number-of-iteration 5\nprint-level 1").PrintLevel);
        Assert.Matches("line 2: Warning: 'maximum-number-of-iteration' .* 'maximum-number-of-iterations'", remarks.ToString());
    }

    [Fact]
    public void A_file_can_silence_its_warnings()
    {
        Assert.Same(TextWriter.Null, ReadBlock("unknown\nerror-printout-device 0").ErrorOutput);
        Assert.Empty(remarks.ToString());
    }

    [Theory]
    [InlineData("print-level 1.5", "whole number")]
    [InlineData("print-level", "found nothing")]
    [InlineData("absolute-dual-accuracy 1,5", "not a comma")]
    [InlineData("absolute-dual-accuracy NaN", "'NaN'")]
    [InlineData("penalty-parameter-reduction-factor 1", "between 0 and 1")]
    [InlineData("hessian-available maybe", "yes or no")]
    [InlineData("deallocate-error-fatal 2", "yes or no")]
    [InlineData("alive-filename", "file name")]
    public void A_bad_value_is_an_error_with_its_line(string line, string cause)
    {
        InputException error = Assert.Throws<InputException>(() => ReadBlock(line));

        Assert.Equal(2, error.Line);
        Assert.Contains(cause, error.Cause);
    }

    [Theory]
    [InlineData("BEGIN EXPO\nprint-level 1", "line 1: Warning: this block has no line 'END")]
    [InlineData("BEGIN EXPO\nprint-level 1\nEND\nBEGIN EXPO\nprint-level 2\nEND", "line 4: Warning: only the first")]
    [InlineData("BEGIN EXPO\nprint-level 1 or 2\nEND", "line 2: Warning: the value of print-level is '1', and 'or 2' is skipped")]
    [InlineData("BEGIN EXPO\nprint-level 1\nBEGIN TRU\nENDTRU\nprint-level 2\nEND", "line 3: Warning: 'BEGIN' is not a keyword")]
    public void What_GALAHAD_passes_over_is_a_warning(string text, string warning)
    {
        Assert.Equal(1, Read(SavedForms.Save(text, "plain")).PrintLevel);
        Assert.Contains(warning, Assert.Single(remarks.ToString().TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData("1.0-8", "1e-8")]
    [InlineData("2.5+1", "25")]
    [InlineData("-1.0D0", "0")]
    public void A_tolerance_is_read_as_Fortran_reads_it(string text, string expected) =>
        Assert.Equal(Number(expected), ReadBlock($"absolute-dual-accuracy {text}").AbsoluteDualAccuracy);

    [Fact]
    public void A_quoted_value_ends_at_its_quote() => Assert.Equal("a b", ReadBlock("output-line-prefix 'a b' for the log").Prefix);

    [Fact]
    public void A_file_without_the_block_changes_nothing_and_says_so()
    {
        Assert.Equal(new Control<T> { ErrorOutput = remarks }, Read("print-level 1"u8.ToArray()));
        Assert.Contains("BEGIN EXPO SPECIFICATIONS", remarks.ToString());
    }

    [Fact]
    public void Damaged_files_give_a_control_or_a_clear_error() => Mutator.Fuzz(
        [SavedForms.Save(EveryKeyword, "plain"), SavedForms.Save(EveryKeyword, "UTF-16")],
        bytes => SpecificationFile.Read(new Control<T> { ErrorOutput = TextWriter.Null }, new TextInput("fuzz", bytes)),
        cases: 500);

    private static T Number(string text) => T.Parse(text, CultureInfo.InvariantCulture);

    private Control<T> ReadBlock(string lines) => Read(SavedForms.Save($"BEGIN EXPO SPECIFICATIONS\n{lines}\nEND EXPO SPECIFICATIONS\n", "plain"));

    private Control<T> Read(byte[] content) => new Control<T> { ErrorOutput = remarks }.ReadSpecfile(folder.Write("expo.spc", content));
}

public sealed class SingleSpecificationFileTests : SpecificationFileTests<float>;

public sealed class DoubleSpecificationFileTests : SpecificationFileTests<double>;
