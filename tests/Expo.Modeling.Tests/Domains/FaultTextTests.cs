using Expo.Modeling.Tests.Sif;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Domains;

public abstract class FaultTextTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // At x = 0 and y = 1.
    private static readonly Dictionary<string, Func<Expression<T>, Expression<T>, Expression<T>>> Faults = new()
    {
        ["takes log of x - y = -1"] = (x, y) => Log(x - y),
        ["takes log10 of x = 0"] = (x, y) => y * Log10(x),
        ["takes the square root of 1 - 3*y = -2"] = (x, y) => Log(Sqrt(T.One - (Number(3) * y))),
        ["takes the square root of x = 0, which has no finite slope"] = (x, y) => Sqrt(x),
        ["takes the square root of x^2 + (y - 1)^2 = 0, which has no finite slope"] = (x, y) => Sqrt(Square(x) + Square(y - T.One)),
        ["raises x = 0 to the power 1.5, which has no finite second derivative"] = (x, y) => Pow(x, Number(1.5)),
        ["raises x = 0 to the power -y = -1"] = (x, y) => Pow(x, -y),
        ["raises x - 2 = -2 to the power 0.25"] = (x, y) => Pow(x - Number(2), Number(0.25)),
        ["divides by x = 0"] = (x, y) => Pow(x, -1),
        ["divides by x*y = 0"] = (x, y) => Atan(y / (x * y)),
        ["takes exp of 20000*y = 20000, which overflows"] = (x, y) => T.One / (T.One + Exp(Number(20000) * y)),
        ["takes asin of y + 1 = 2"] = (x, y) => Asin(y + T.One),
        ["takes atanh of y = 1"] = (x, y) => Atanh(y),
        ["takes atan2 of x = 0 and y - 1 = 0, which has no finite slope"] = (x, y) => Atan2(x, y - T.One),
        ["takes log of -y = -1"] = (x, y) => If(x >= T.One, Log(x), Log(-y)),
        ["has a constant that is NaN"] = (x, y) => x + T.NaN,
    };

    public static TheoryData<string> Deeds => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Deeds))]
    public void The_constraint_the_operation_and_its_argument_are_named(string deed)
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(name: "x"), y = model.AddVariable(T.One, name: "y");
        model.Minimize(Log(y));
        model.AddConstraint(x * y <= T.One, "sound");
        model.AddConstraint(Faults[deed](x, y) <= T.One, "faulty");

        Assert.Equal($"constraint 'faulty' {deed}", Describe(model.ToProblem()));
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(1001, 700)]
    [InlineData(1001, 1000)]
    public void The_one_faulty_term_of_the_objective_is_written_out(int count, int faulty)
    {
        var model = new Model<T>();
        Variable<T>[] p = model.AddVariables(count, T.One, name: "p");
        p[faulty].Start = T.Zero;
        model.Maximize(-Sum(p, share => share * Log(share)));

        Assert.Equal($"the objective's term p[{faulty}]*log(p[{faulty}]) takes log of p[{faulty}] = 0", Describe(model.ToProblem()));
    }

    [Fact]
    public void A_long_argument_is_cut_short()
    {
        var model = new Model<T>();
        model.AddConstraint(Log(T.One - Sum<T>(model.AddVariables(1000, T.One, name: "x"))) >= T.Zero, "room");

        Assert.Matches(@"^constraint 'room' takes log of 1 - \(x\[0\] \+ x\[1\] \+ .{0,70}\.\.\.\)? = -999$", Describe(model.ToProblem()));
    }

    [Fact]
    public void A_parameter_at_fault_shows_as_its_value()
    {
        var model = new Model<T>();
        model.AddConstraint(model.AddVariable(T.One) * Log(model.AddParameter(-T.One)) >= T.Zero, "rate");

        Assert.Equal("constraint 'rate' takes log of -1", Describe(model.ToProblem()));
    }

    [Fact]
    public void What_does_no_harm_is_no_fault()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(-T.One), held = model.AddVariable(T.Zero, T.Zero, T.Zero);
        model.Minimize(If(x >= T.Zero, Log(x), x) + Sqrt(held) + (x * Sqrt(model.AddParameter(T.Zero))) + Pow(x + T.One, Number(2.5)));

        Assert.Null(Describe(model.ToProblem()));
    }

    [Fact]
    public void A_fault_inside_an_element_of_a_file_is_found() =>
        Assert.Equal("the objective's term X*log(Y - 2) takes log of Y - 2 = -2", Describe(Samples.Read<T>(SifText.Element("F|||X * LOG(Y - 2.0)"))));

    [Fact]
    public void A_files_own_derivative_is_blamed_where_its_function_is_sound() =>
        Assert.Equal(
            "the derivative of the objective by variable 'X' is not finite as the file's G cards give it",
            Describe(Samples.Read<T>(SifText.Element("A|W||X * Y\nF|||W\nG|X||W / X\nG|Y||X"))));

    [Theory]
    [InlineData("F|||X * Y", true)]
    [InlineData("F|||X * Y\nG|X||Y\nG|Y||X", false)]
    [InlineData("F|||X * Y\nH|X|Y|1.0", false)]
    public void Derivatives_are_automatic_unless_a_file_writes_some(string cards, bool automatic) =>
        Assert.Equal(automatic, ((IFormulas<T>)Samples.Read<T>(SifText.Element(cards))).HasAutomaticDerivatives);

    private static T Number(double value) => T.CreateChecked(value);

    private static string? Describe(Problem<T> problem) => ((IFormulas<T>)problem).DescribeFault(problem.Start.Span);
}

public sealed class SingleFaultTextTests : FaultTextTests<float>;

public sealed class DoubleFaultTextTests : FaultTextTests<double>;

public sealed class QuadFaultTextTests : FaultTextTests<Float128>;
