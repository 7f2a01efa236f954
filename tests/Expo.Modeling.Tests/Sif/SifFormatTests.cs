using Expo.Sparse;

namespace Expo.Modeling.Tests.Sif;

public abstract class SifFormatTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Infinity = double.PositiveInfinity;

    // Differences in quad are good to 16 digits.
    private static readonly double Tolerance = Math.Max(1e-13, 100 * double.CreateChecked(Precision<T>.Epsilon));

    [Fact]
    public void Names_bounds_ranges_and_starts_are_the_files()
    {
        Problem<T> problem = Samples.Read<T>(SifText.Everything);

        Assert.Equal(["X1", "X2", "X3", "Y"], problem.VariableNames);
        Assert.Equal(["EQ", "GE", "LE", "MIX"], problem.ConstraintNames);
        Assert.Equal([2, -1, -1, -Infinity], Doubles(problem.VariableLower));
        Assert.Equal([2, Infinity, 15, Infinity], Doubles(problem.VariableUpper));
        Assert.Equal([0, 0, -5, 0], Doubles(problem.ConstraintLower));
        Assert.Equal([0, 2, 0, Infinity], Doubles(problem.ConstraintUpper));
        Assert.Equal([0.25, 0.25, 0.25, 4], Doubles(problem.Start));
        Assert.Equal([2, -1.5, 0, 0], Doubles(problem.StartMultipliers));
    }

    [Theory]
    [InlineData(4.0)]
    [InlineData(-4.0)]
    public void Functions_and_derivatives_are_those_of_the_formulas(double y)
    {
        static Float128[] Rows(Float128[] x) =>
        [
            x[0] - (2 * x[3]) + 3 + ((x[1] - x[0]) * (x[1] - x[0])) + (2 * (x[2] - x[1]) * (x[2] - x[1]))
                + (Float128.Pow((x[1] / 2) - 1, 3) / 4) + (x[0] * x[0]) + (3 * x[0] * x[3]),
            (3 * x[0]) - 1,
            x[1] + (2 * (x[3] > 0 ? Float128.Sqrt(x[3]) : x[3] * x[3])) - 1,
            2 * (x[3] - 1),
            (6 * x[0]) - x[1],
        ];
        double[] point = [2, 5, -0.5, y], multipliers = [1, -2, 3, 0.5];

        Evaluated.Of(Samples.Read<T>(SifText.Everything), point, multipliers).AssertNear(Evaluated.ByDifferences(Rows, point, multipliers), Tolerance);
    }

    [Fact]
    public void Constants_are_parsed_in_the_problems_own_precision()
    {
        Problem<T> data = Samples.Read<T>(SifText.Parameters("RE|R||0.1")), formula = Samples.Read<T>(SifText.Element("F|||0.1D0 * X"));
        formula.EvalFc([T.One, T.One], out T f, []);

        Assert.Equal(T.One / T.CreateChecked(10), data.Start.Span[0]);
        Assert.Equal(T.One / T.CreateChecked(10), f);
    }

    [Theory]
    [InlineData("-X**2", -9)]
    [InlineData("2**3**2 + 0*X", 512)]
    [InlineData("X - Y - 1", 2.5)]
    [InlineData("X / Y / 2", -3)]
    [InlineData("X * -Y + Y**-2", 5.5)]
    [InlineData("7/2*X + (-7)/2 + 2**(-1)", 6)]
    [InlineData("7/2.*X", 10.5)]
    [InlineData("1.D1 + .5E+1 + 1 0 * X", 45)]
    [InlineData("MAX(X, Y, 4.0) + DMIN1(X, Y) + MAX0(1, 2)/4", 3.5)]
    [InlineData("SIGN(X, Y) + DIM(X, Y) + DIM(Y, X)", 0.5)]
    [InlineData("MOD(X + 4, 2.5) + MOD(-7, 2)", 1)]
    [InlineData("INT(X + Y)/4 + NINT(Y) + AINT(X + Y)/4 + ANINT(X + Y)", 2.5)]
    [InlineData("FLOOR(Y) + CEILING(X + Y) + DBLE(1)/2 + FLOAT(3)/2", 4)]
    [InlineData("INT((X + 46)/49.0)", 1)]
    [InlineData("DABS(Y) + ALOG10(X + 97) + DSQRT(X + 1) + DLOG(DEXP(X))", 7.5)]
    [InlineData("ATAN2(X, X) / ATAN(1.0) + DPROD(X, Y)", -0.5)]
    public void Expressions_follow_Fortrans_rules(string expression, double expected) => AssertValue($"F|||{expression}", expected);

    [Theory]
    [InlineData("X .GT. Y .AND. .NOT. X .LE. 1.", true)]
    [InlineData("1.LT.Y .OR. X.EQ.3 .AND. Y.GE.0", false)]
    [InlineData("(X .NE. 3) .EQV. .FALSE.", true)]
    [InlineData("X >= 3 .NEQV. Y < 0", false)]
    public void A_condition_chooses_between_assignments(string condition, bool holds) =>
        AssertValue($"A|W||5\nA|TEST||{condition}\nI|TEST|W|W * X\nE|TEST|W|W * Y\nF|||W", holds ? 15 : -2.5);

    [Fact]
    public void An_integer_temporary_truncates() => AssertValue("A|K||X + Y\nF|||K + K / 3", 2);

    [Fact]
    public void The_files_own_derivatives_are_used_even_if_they_are_wrong()
    {
        Evaluated result = Evaluated.Of(Samples.Read<T>(SifText.Element("F|||X * Y\nG|X||7\nH|Y|X|8\nH|X|Y|9")), [3, 2]);

        Assert.Equal([7, 0], result.Gradients[0]);
        Assert.Equal([0, 9, 9, 0], result.Hessian.SelectMany(row => row));
    }

    [Theory]
    [InlineData("IS|K|2|10\nRI|R|K", 8)]
    [InlineData("IM|K|7|-3\nID|K|K|50\nRI|R|K", -2)]
    [InlineData("I+|K|7||2\nI*|K|K||7\nI-|K|K||2\nI/|K|K||7\nI=|L|K\nRI|R|L", 8)]
    [InlineData("RE|R||-2.9\nIR|K|R\nRI|R|K", -2)]
    [InlineData("RA|R|HALF|1\nRS|R|R|4\nRM|R|R|2\nRD|R|R|10", 2)]
    [InlineData("R+|R|HALF||THREE\nR*|R|R||THREE\nR-|R|R||HALF\nR/|Q|R||HALF\nR=|R|Q", 20)]
    [InlineData("AI|A(2,7)|7\nAF|B(7)|SQRT|16\nA(|C(2)|ABS||B(7)\nA*|R|A(2,7)||C(2)", 28)]
    [InlineData("AE|A(2,,7)||6\nR=|R|A2,7", 6)]
    [InlineData("RF|R|HYPCOS|0\nR(|R|ARCCOS||R\nR(|R|EXP||R", 1)]
    [InlineData("RE|R||0\nIE|-2||-2\nDO|I|7||2\nDI|I|-2\nRI|Q|I\nR+|R|R||Q\nND", 15)]
    [InlineData("RE|R||0\nDO|I|2||7\nDO|J|7||I\nRA|R|R|10\nOD|J\nRA|R|R|1\nOD|I", 16)]
    [InlineData("RE|R||0.50000000009", 0.5)]
    [InlineData("RE|R||2.5000000000E+1", 25)]
    public void Parameter_cards_and_loops_compute_what_the_format_says(string cards, double expected) =>
        Assert.Equal(T.CreateChecked(expected), Samples.Read<T>(SifText.Parameters(cards)).Start.Span[0]);

    [Theory]
    [InlineData("MI|B|X", -Infinity, 0)]
    [InlineData("UP|B|X|0.0", -Infinity, 0)]
    [InlineData("UP|B|X|3.0\nMI|B|X", -Infinity, 3)]
    [InlineData("FR|B|'DEFAULT'\nMI|B|X", -Infinity, Infinity)]
    [InlineData("UP|B|'DEFAULT'|1.0\nPL|B|X\nUP|LATER|X|2.0", 0, Infinity)]
    public void Bounds_follow_the_rules_of_MPS(string cards, double lower, double upper)
    {
        Problem<T> problem = Samples.Read<T>(SifText.Cards($"NAME\nGROUPS\nN|COST\nCOLUMNS\n|X|COST|1.0\nBOUNDS\n{cards}\nENDATA"));

        Assert.Equal((T.CreateChecked(lower), T.CreateChecked(upper)), (problem.VariableLower.Span[0], problem.VariableUpper.Span[0]));
    }

    private static double[] Doubles(ReadOnlyMemory<T> values) => [.. values.ToArray().Select(double.CreateChecked)];

    // At X = 3 and Y = −0.5.
    private static void AssertValue(string cards, double expected) =>
        Assert.Equal(expected, (double)Evaluated.Of(Samples.Read<T>(SifText.Element(cards)), [3, -0.5]).Values[0], Tolerance * Math.Max(1, Math.Abs(expected)));
}

public sealed class SingleSifFormatTests : SifFormatTests<float>;

public sealed class DoubleSifFormatTests : SifFormatTests<double>;

public sealed class QuadSifFormatTests : SifFormatTests<Float128>;
