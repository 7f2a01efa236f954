using System.Globalization;
using System.Text;

namespace Expo.Modeling.Tests.Ampl;

public sealed class NlReaderTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void Every_segment_is_read()
    {
        static Float128[] Rows(Float128[] x) => (2 * x[0]) + (x[1] * x[1]) is var d ? [(d * x[0]) - x[2], d + (3 * x[2]), Float128.Exp(d), x[0]] : [];
        Problem<double> problem = Samples.Read<double>(NlSamples.Everything);
        double[] point = [0.3, -0.7, 2], multipliers = [1, -2, 3];

        Assert.True(problem.Maximize);
        Assert.Equal([0.25, 0, 0.1, 0, -0.5, 0], [.. problem.Start.Span, .. problem.StartMultipliers.Span]);
        Assert.Equal([-Infinity, -Infinity, -1, Infinity, 9, 1], [.. problem.VariableLower.Span, .. problem.VariableUpper.Span]);
        Assert.Equal([1, 2, -1, 4, 2, Infinity], [.. problem.ConstraintLower.Span, .. problem.ConstraintUpper.Span]);
        Evaluated.Of(problem, point, multipliers).AssertNear(Evaluated.ByDifferences(Rows, point, multipliers), 1e-13);
    }

    [Fact]
    public void Constants_are_parsed_in_the_problems_own_precision() =>
        Assert.Equal(Float128.One / 10, Samples.Read<Float128>(NlSamples.Everything).Start.Span[2]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_binary_form_is_the_same_problem(bool isBigEndian) =>
        Assert.Equal(Fingerprint.Of(Samples.Read<double>(NlSamples.Everything)), Fingerprint.Of(Samples.Read<double>(NlSamples.Binary(isBigEndian), "stub")));

    public static TheoryData<string, double> Operators => (0.75, 2.25) is var (a, b) ? new()
    {
        { "o0 v0 o1 s3 v1", a + 3 - b }, { "o3 o2 v0 l2 v1", a * 2 / b }, { "o4 v1 o39 v0", b % Math.Sqrt(a) }, { "o5 v0 v1", Math.Pow(a, b) },
        { "o5 n2 v1", Math.Pow(2, b) }, { "o5 o16 v1 n-3", Math.Pow(-b, -3) }, { "o5 v1 n1.5", Math.Pow(b, 1.5) }, { "o0 o6 v1 v0 o6 v0 v1", b - a },
        { "o11 3 v1 o2 v0 v0 n5", a * a }, { "o12 2 v0 o2 v1 v0", a * b }, { "o0 o13 v1 o14 v0", 3 }, { "o15 o1 v0 v1", b - a },
        { "o37 v0", Math.Tanh(a) }, { "o38 v0", Math.Tan(a) }, { "o39 v0", Math.Sqrt(a) }, { "o40 v0", Math.Sinh(a) }, { "o41 v0", Math.Sin(a) },
        { "o42 v0", Math.Log10(a) }, { "o43 v0", Math.Log(a) }, { "o44 v0", Math.Exp(a) }, { "o45 v0", Math.Cosh(a) }, { "o46 v0", Math.Cos(a) },
        { "o47 v0", Math.Atanh(a) }, { "o48 v0 v1", Math.Atan2(a, b) }, { "o49 v0", Math.Atan(a) }, { "o50 v0", Math.Asinh(a) }, { "o51 v0", Math.Asin(a) },
        { "o52 v1", Math.Acosh(b) }, { "o53 v0", Math.Acos(a) }, { "o54 3 v0 v1 o54 0", a + b }, { "o55 n7 v1", 3 },
        { "o57 o39 v0 n1", 0.9 }, { "o58 o39 v0 n1", 0.8 }, { "o79 v0", 1 / (1 + Math.Exp(-a)) }, { "o80 o16 v1 n1.5", -Math.Pow(b, 1.5) },
        { "o64 3 n5 n-1 n2 n1 n-4 v1", 2 - (4 * (b - 1)) },
        { "o35 o22 v0 v1 o2 v0 v1 o43 o16 v0", a * b }, { "o35 o28 v0 v1 o39 o16 v1 o44 v1", Math.Exp(b) },
        { "o59 5 o23 v0 v1 o24 v0 v1 o29 v1 v0 o30 v0 v1 o34 v0", 3 }, { "o59 3 o20 n0 v0 o21 n0 v0 o73 v0 v1", 2 },
        { "o59 3 o70 3 v0 v1 n0 o71 3 n0 n0 v0 o72 v0 n1 n0", 2 },
        { "o56 o39 v0 n2", 0.87 }, { "o60 4 v0 v1 v0 v0", 2 }, { "o59 3 o62 v0 v1 o63 v0 v1 o66 v0 v1", 1 }, { "o59 3 o67 v0 v1 o68 v0 v1 o69 v0 v1", 2 },
        { "o1 o74 3 v0 v1 n1 o75 3 v0 v1 n1", 1 }, { "o0 o76 v0 n3 o0 o77 v1 o78 n2 v0", (a * a * a) + (b * b) + Math.Pow(2, a) },
    } : [];

    [Theory]
    [MemberData(nameof(Operators))]
    public void Each_operator_has_its_value_and_its_derivatives(string expression, double expected)
    {
        string text = NlSamples.Objective(expression);
        Evaluated result = Evaluated.Of(Samples.Read<double>(text), [0.75, 2.25]);

        Assert.Equal(expected, (double)result.Values[0], 1e-14);
        result.AssertNear(Evaluated.ByDifferences(Samples.Read<Float128>(text), [0.75, 2.25]), 1e-12);
    }

    [Theory]
    [InlineData(-700)]
    [InlineData(-40)]
    [InlineData(40)]
    [InlineData(700)]
    public void The_logistic_function_keeps_its_digits_in_both_tails(double x)
    {
        Evaluated result = Evaluated.Of(Samples.Read<double>(NlSamples.Objective("o79 v0")), [x, 0]);
        double tail = Math.Exp(-Math.Abs(x));

        Assert.All([result.Values[0] / (x < 0 ? tail : 1), result.Gradients[0][0] / tail, result.Hessian[0][0] / (-Math.Sign(x) * tail)],
            ratio => Assert.Equal(1, (double)ratio, 1e-14));
    }

    [Theory]
    [InlineData("o58 n0.29 n2", "0.29")]
    [InlineData("o58 n-4.359 n2", "-4.35")]
    [InlineData("o57 n2.5 n0", "2")]
    [InlineData("o57 n0.375 n2", "0.38")]
    [InlineData("o57 n1251 n-2", "1300")]
    [InlineData("o56 n0.00123456 n3", "0.00123")]
    public void Decimals_are_cut_exactly_in_every_precision(string expression, string expected)
    {
        void Check<T>()
            where T : unmanaged, IFloatingPointIeee754<T> =>
            Assert.Equal(Float128.CreateChecked(T.Parse(expected, CultureInfo.InvariantCulture)),
                Evaluated.Of(Samples.Read<T>(NlSamples.Objective(expression)), [0, 0]).Values[0]);

        Check<float>();
        Check<double>();
        Check<Float128>();
    }

    [Fact]
    public void Scales_and_bound_multipliers_come_from_their_suffixes()
    {
        const string Others =
            "S1 1 scaling_factor\n2 7\nS6 2 scaling_factor\n0 3\n1 4\nS4 1 ipopt_zL_in\n2 0.5\nS4 2 ipopt_zU_in\n1 -2\n2 -0.25\nS0 1 other\n0 9\n";
        var suffixes = Samples.ReadNl(NlSamples.Everything + Others).Suffixes;

        Assert.Equal([3, 2.5, 0, 0, 0, 0, 7], [suffixes.ObjectiveScale, .. suffixes.VariableScales, .. suffixes.ConstraintScales]);
        Assert.Equal([0, -2, 0.25], suffixes.BoundMultipliers);
    }

    [Fact]
    public void Integer_variables_are_relaxed_on_request()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("whole.nl", NlSamples.Everything.Replace(" 0 0 0 0 0", " 0 2 0 0 0", StringComparison.Ordinal));

        Assert.Equal(Fingerprint.Of(Samples.Read<double>(NlSamples.Everything)), Fingerprint.Of(ProblemFile.ReadRelaxation<double>(path)));
    }

    [Fact]
    public void Any_depth_within_the_limit_will_do()
    {
        string text = NlSamples.Objective(string.Concat(Enumerable.Repeat("o16 o15 ", 100_000)) + "v0");

        Assert.Equal([-1, 0], Evaluated.Of(Samples.Read<double>(text), [2, 0]).Gradients[0]);
        Assert.Contains("ReadLimits.MaxNesting",
            Assert.Throws<InputException>(() => Samples.Read<double>(text, limits: new() { MaxNesting = 1000 })).Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(" 0 0 0 0 0", " 0 2 0 0 0", "integer or binary variables")]
    [InlineData(" 2 1\n", " 2 1 1 0\n", "complementarity")]
    [InlineData("2 -1\n", "5 1 2\n", "complementarity")]
    [InlineData("1 1\t# variables", "1 1 1\t# variables", "logical constraints")]
    [InlineData("S4 1 scaling_factor", "S4 1 sosno", "special ordered sets")]
    [InlineData("S4 1 scaling_factor", "F0 1 -1 gamma", "the function 'gamma'")]
    [InlineData("o44", "o65", "o65 is not one that Expo takes")]
    [InlineData(" 3 3 2", " 1000000000 3 2", "ReadLimits.MaxDimension")]
    [InlineData("v1\n", "v3\n", "used before its V segment")]
    [InlineData("v1\n", "v4\n", "from 0 to 3, but found 4")]
    [InlineData("0 0.25", "0 0,25", "decimal point, not a comma")]
    [InlineData("0 0.25", "0 1 000.25", "Expected the end of the line, but found '000.25'")]
    [InlineData("J0 3", "J0 2000000000", "Is the file cut short?")]
    [InlineData("k2", "q2", "key letter of a segment")]
    public void What_cannot_be_solved_or_read_is_refused_with_its_line(string right, string wrong, string cause)
    {
        int at = NlSamples.Everything.IndexOf(right, StringComparison.Ordinal);
        InputException error = Assert.Throws<InputException>(() => Samples.Read<double>(NlSamples.Everything.Remove(at, right.Length).Insert(at, wrong)));

        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(NlSamples.Everything.AsSpan(0, at).Count('\n') + 1, error.Line);
    }

    [Fact]
    public void A_header_cannot_claim_memory_that_the_file_does_not_fill()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Throws<InputException>(() => Samples.Read<double>(NlSamples.Everything.Replace(" 3 3 2", " 40000000 40000000 2", StringComparison.Ordinal)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }

    [Fact]
    public void A_file_that_is_cut_short_anywhere_is_refused()
    {
        foreach (byte[] bytes in new[] { Encoding.UTF8.GetBytes(NlSamples.Everything.TrimEnd()), NlSamples.Binary(isBigEndian: false) })
        {
            for (int length = 0; length < bytes.Length; length++)
                Assert.Throws<InputException>(() => Samples.Read<double>(bytes[..length], "cut.nl"));
        }
    }

    [Fact]
    public void Names_come_from_the_files_beside_it()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("plant.nl", NlSamples.Everything);
        Assert.Equal(["x0", "x1", "x2"], ProblemFile.Read<double>(path).VariableNames);

        folder.Write("plant.col", "flow['a b']\r\nheat\r\nmass");
        folder.Write("plant.row", "balance\ndecay\nfloor\nprofit\ncost\n");
        Problem<double> problem = ProblemFile.Read<double>(path);
        Assert.Equal(
            ["plant", "flow['a b']", "heat", "mass", "balance", "decay", "floor"], [problem.Name, .. problem.VariableNames, .. problem.ConstraintNames]);

        folder.Write("plant.col", "");
        Assert.Equal(["x0", "x1", "x2"], ProblemFile.Read<double>(path).VariableNames);

        folder.Write("plant.col", "stale\n");
        Assert.EndsWith("plant.col", Assert.Throws<InputException>(() => ProblemFile.Read<double>(path)).FileName, StringComparison.Ordinal);
    }

    [Fact]
    public void A_parameter_is_refused() => Assert.Throws<InputException>(() => Samples.Read<double>(NlSamples.Everything, new() { ["N"] = "3" }));

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_way_of_saving_a_file_gives_the_same_problem(string form)
    {
        using var folder = new ScratchFolder();

        Assert.Equal(Fingerprint.Of(Samples.Read<double>(NlSamples.Everything)),
            Fingerprint.Of(ProblemFile.Read<double>(folder.Write("all.NL", SavedForms.Save(NlSamples.Everything, form)))));
    }

    [Fact]
    public void A_damaged_file_gives_a_problem_or_a_clear_error() => Samples.Fuzz(
        "damaged.nl",
        "nl",
        [Encoding.UTF8.GetBytes(NlSamples.Everything), NlSamples.Binary(isBigEndian: false),
            Encoding.UTF8.GetBytes(NlSamples.Objective($"o54 {Operators.Count} " + string.Join(' ', Operators.Select(row => row[0]))))]);
}
