using Expo.Modeling.Tests.Sif;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Domains;

public abstract class DomainSearchTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Infinity = double.PositiveInfinity;

    // Powers of two, so that a start on an edge stays on it.
    private static readonly double[] UnitsTried = [1, 1.0 / (1 << 20), 1 << 20];

    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["log at 0"] = new([0], x => Log(x[0]), x => x[0] is > 0.1 and < 10),
        ["log of a negative"] = new([-3], x => Log(x[0]), x => x[0] is > 0.3 and < 10),
        ["log of a difference"] = new([5, 5], x => Log(x[0] - x[1]), x => x[0] - x[1] is > 0.5 and < 10),
        ["log far from the start"] = new([1], x => Log(x[0] - N(1e6)), x => x[0] is > 1.1e6 and < 1e7),
        ["entropy on a bound"] = new([0], x => x[0] * Log(x[0]), x => x[0] is > 0.1 and < 0.95, 0, 1),
        ["entropy of two states"] = new([1], x => (x[0] * Log(x[0])) + ((T.One - x[0]) * Log(T.One - x[0])), x => x[0] is > 0.1 and < 0.9, 0, 1),
        ["thin domain"] = new([0], x => Log(x[0] - N(1000)) + Log(N(1001) - x[0]), x => x[0] is > 1000.1 and < 1000.9),
        ["thin box"] = new([0], x => Log(x[0]), x => x[0] is > 1e-8 and < 1e-7, 0, 1e-7),
        ["domain in a corner of the box"] = new([0, 0], x => Sqrt(x[0] + x[1] - N(1.99)), x => x[0] + x[1] > 1.991, 0, 1),
        ["tiny neighbour"] = new([1e-8], x => Log(x[0]) + Log(x[0] - T.One), x => x[0] is > 1.1 and < 10),
        ["nested"] = new([-1], x => Sqrt(Log(Log(x[0]))), x => x[0] is > 3 and < 1e4),
        ["nested roots"] = new(
            [0, 0], x => Log(Sqrt(x[0]) - Sqrt(x[1] - T.One) - N(2)), x => x[1] > 1.01 && Math.Sqrt(x[0]) - Math.Sqrt(x[1] - 1) is > 2.1 and < 20),
        ["pole"] = new([0], x => T.One / x[0], x => x[0] is > 0.1 and < 1e7),
        ["pole on an upper bound"] = new([0], x => T.One / x[0], x => x[0] is < -0.1 and > -10, -10, 0),
        ["double pole"] = new([1], x => Pow(x[0] - T.One, -2), x => Math.Abs(x[0] - 1) is > 0.01 and < 10),
        ["pole on the way"] = new([-4], x => Log(x[0]) + (T.One / (x[0] + T.One)), x => x[0] is > 0.1 and < 10),
        ["pole where the log would go"] = new([0], x => Log(x[0]) + (T.One / (x[0] - T.One)), x => x[0] is > 0.1 and < 10 && Math.Abs(x[0] - 1) > 0.1),
        ["logarithmic mean"] = new([1, 1], x => (x[0] - x[1]) / Log(x[0] / x[1]), x => Math.Abs(Math.Log(x[0] / x[1])) is > 0.1 and < 5),
        ["norm at 0"] = new([0, 0], x => Sqrt(Square(x[0]) + Square(x[1])), x => double.Hypot(x[0], x[1]) is > 0.1 and < 1e7),
        ["distance of 0"] = new([5, 5], x => Sqrt(Square(x[0] - x[1])), x => Math.Abs(x[0] - x[1]) is > 0.05 and < 10),
        ["product at 0"] = new([0, 0], x => Log(x[0] * x[1]), x => x[0] * x[1] > 0.1),
        ["product across a saddle"] = new([1, -1], x => Log(x[0] * x[1]), x => x[0] * x[1] is > 0.1 and < 100),
        ["disc from afar"] = new([1000, -300], x => Log(T.One - Square(x[0]) - Square(x[1])), x => double.Hypot(x[0], x[1]) < 0.9),
        ["slope towards a bound"] = new([0.2], x => Log(Square(x[0]) - T.One), x => x[0] < -1.05, -5, 0.5),
        ["flat below a kink"] = new([-1], x => Log(Max(x[0], T.Zero)), x => x[0] is > 0.01 and < 1000),
        ["steep argument"] = new([-20], x => Log(Exp(x[0]) - N(5)), x => x[0] is > 1.65 and < 10),
        ["powers at 0"] = new([0, 0], x => Pow(x[0], N(1.5)) + Pow(x[1], x[0] - N(3)), x => x[0] > 0.1 && x[1] > 0.1),
        ["inverse functions"] = new([7, 1, 0], x => Asin(x[0]) + Atanh(x[1]) + Acosh(x[2]), x => Math.Abs(x[0]) < 0.9 && Math.Abs(x[1]) < 0.9 && x[2] > 1.1),
        ["angle at 0"] = new([0, 0], x => Atan2(x[0], x[1]), x => double.Hypot(x[0], x[1]) > 0),
        ["overflow"] = new([20000], x => Exp(x[0]), x => x[0] is > 0 and < 300),
        ["overflow of a square"] = new([100, 1], x => Sum(20, t => Square((x[1] * Exp(x[0] * N(10 * t))) - N(t))), x => x[0] is > -10 and < 2),
        ["overflow of a power"] = new([1, 5000], x => Pow(N(500) / x[0], x[1]), x => x[1] * Math.Log(500 / x[0]) < 300),
        ["overflow in a sigmoid"] = new([-20000], x => Log(T.One / (T.One + Exp(-x[0]))), x => Math.Abs(x[0]) < 300),
        ["sigmoid rounded to 1"] = new([90], x => Log(T.One - (T.One / (T.One + Exp(-x[0])))), x => Math.Abs(x[0]) < 80),
        ["density that underflows"] = new([0, 1], x => Sum(5, k => Log(Exp(-Square((N(1000 + k) - x[0]) / x[1])) / x[1])), x => x[1] > 1),
        ["branch that is taken"] = new([-1, -1], x => If(x[0] >= T.Zero, Log(x[0]), Log(x[1])), x => x[0] == -1 && x[1] > 0.1),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    // Quad is in software.
    private static int Many => Vector<T>.IsSupported ? 3000 : 100;

    private static int Charges => Vector<T>.IsSupported ? 30 : 6;

    [Theory]
    [MemberData(nameof(Names))]
    public void A_start_is_moved_well_inside_the_domain_in_any_units(string name) => Assert.All(UnitsTried, unit =>
    {
        (double[] start, Func<Expression<T>[], Expression<T>> formula, Func<double[], bool> isComfortable, double lower, double upper) = Cases[name];
        var model = new Model<T>();
        model.Minimize(formula([.. start.Select(value => model.AddVariable(N(value * unit), N(lower * unit), N(upper * unit)) / N(unit))]));

        // At 0 a variable has no size, and a factor outside a product or a quotient is not seen.
        double[] x = [.. Enter(model.ToProblem()).Select(value => value / unit)];
        bool showsUnits = unit == 1 || name is not ("pole" or "pole on an upper bound" or "norm at 0" or "product at 0");
        Assert.True(!showsUnits || isComfortable(x), string.Join(' ', x));
    });

    [Fact]
    public void Many_logarithms_are_repaired_at_once()
    {
        var model = new Model<T>();
        model.Minimize(Sum(Many, k => Log(model.AddVariable(N(k % 3 - 1)) * N(k % 2 == 0 ? 1 : -1))));

        Assert.All(Enter(model.ToProblem()), value => Assert.InRange(Math.Abs(value), 0.1, 10));
    }

    [Theory]
    [InlineData(0, -Infinity)]
    [InlineData(0, 0)]
    [InlineData(1, 0)]
    [InlineData(-1, -Infinity)]
    public void Many_shares_leave_room_for_the_rest(double start, double lower)
    {
        var model = new Model<T>();
        Variable<T>[] x = model.AddVariables(Many, N(start), N(lower));
        model.Maximize(Sum(x, share => Log(share)) + Log(T.One - Sum<T>(x)));

        double[] shares = Enter(model.ToProblem());
        Assert.All(shares.Append(1 - shares.Sum()), share => Assert.True(share > 0.01 / Many));
    }

    [Theory]
    [InlineData(0, Infinity)]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    public void A_long_chain_is_put_in_order(double disorder, double bound)
    {
        var model = new Model<T>();
        var random = new Random(1);
        int count = Many / 5;
        Variable<T>[] x = [.. Enumerable.Range(0, count).Select(_ => model.AddVariable(N(disorder * random.NextDouble()), N(-bound), N(bound)))];
        model.Maximize(Sum(count - 1, k => Log(x[k + 1] - x[k])));

        double[] points = Enter(model.ToProblem());
        Assert.All(points.Zip(points.Skip(1), (left, right) => right - left), gap => Assert.InRange(gap, 1e-3 / count, 100));
    }

    [Fact]
    public void Charges_at_one_point_are_parted()
    {
        var model = new Model<T>();
        Variable<T>[] x = model.AddVariables(Charges), y = model.AddVariables(Charges);
        model.Minimize(Sum(Charges, i => Sum(i, j => T.One / Sqrt(Square(x[i] - x[j]) + Square(y[i] - y[j])))));

        double[] at = Enter(model.ToProblem());
        Assert.All(
            Enumerable.Range(0, Charges).SelectMany(i => Enumerable.Range(0, i).Select(j => double.Hypot(at[i] - at[j], at[Charges + i] - at[Charges + j]))),
            distance => Assert.InRange(distance, 1e-3, 1e4));
    }

    [Fact]
    public void Variables_with_no_part_in_a_fault_stay_where_they_are()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(), onBound = model.AddVariable(T.Zero, T.Zero);
        Variable<T> nearEdge = model.AddVariable(N(1.0 / 1024)), held = model.AddVariable(T.Zero, T.Zero, T.Zero);
        model.Minimize(Log(x + held) + (x * onBound) + Log(nearEdge) + Sqrt(held));

        Assert.Equal([0, 1.0 / 1024, 0], Enter(model.ToProblem())[1..]);
    }

    [Fact]
    public void A_start_in_the_domain_is_kept()
    {
        var model = new Model<T>();
        model.Minimize(Log(model.AddVariable(N(1.0 / 1024), T.Zero)));

        Assert.Equal([1.0 / 1024], Enter(model.ToProblem()));
    }

    [Theory]
    [InlineData("F|||LOG(X - Y) / Y")]
    [InlineData("A|W||X * Y\nF|||W\nG|X||W / X\nG|Y||W / Y")]
    public void The_elements_of_a_file_and_its_own_derivatives_are_repaired(string cards) =>
        Assert.All(Enter(Samples.Read<T>(SifText.Element(cards))), value => Assert.True(value > 0));

    [Theory]
    [InlineData(-Infinity, 0)]
    [InlineData(3, Infinity)]
    [InlineData(-1, -1)]
    public void Without_a_domain_the_point_is_left_alone(double lower, double upper)
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable();
        model.Minimize(Log(x) + Log(N(2) - x));
        T[] point = [N(-1)];

        Assert.False(((IFormulas<T>)model.ToProblem()).TryEnterDomain(point, [N(lower)], [N(upper)]));
        Assert.Equal([N(-1)], point);
    }

    [Fact]
    public void A_time_limit_ends_the_search()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(start: N(-1));
        model.Minimize(x - Log(x));
        Problem<T> problem = model.ToProblem();

        Assert.Equal(Status.Solved, problem.Solve().Status);
        Solution<T> cut = problem.Solve(new() { ClockTimeLimit = 0 });
        Assert.Equal((Status.TimeLimit, N(-1)), (cut.Status, cut.X.Span[0]));
    }

    private static T N(double value) => T.CreateChecked(value);

    // Repairs the start, and checks it with the problem's own functions.
    private static double[] Enter(Problem<T> problem)
    {
        T[] x = problem.Start.ToArray(), g = new T[x.Length], h = new T[problem.HessianRows.Length];
        ReadOnlyMemory<T> lower = problem.VariableLower, upper = problem.VariableUpper;
        Assert.True(((IFormulas<T>)problem).TryEnterDomain(x, lower.Span, upper.Span));
        Assert.All(x, (value, j) => Assert.InRange(value, lower.Span[j], upper.Span[j]));

        bool Moves(int j) => lower.Span[j] != upper.Span[j];
        problem.EvalFc(x, out T f, []);
        problem.EvalGj(x, g, []);
        problem.EvalHl(x, [], h);
        Assert.All([f, .. g.Where((_, j) => Moves(j)), .. h.Where((_, k) => Moves(problem.HessianRows.Span[k]) && Moves(problem.HessianColumns.Span[k]))],
            value => Assert.True(T.IsFinite(value)));
        return Array.ConvertAll(x, double.CreateChecked);
    }

    private sealed record Case(
        double[] Start, Func<Expression<T>[], Expression<T>> Formula, Func<double[], bool> IsComfortable, double Lower = -Infinity, double Upper = Infinity);
}

public sealed class SingleDomainSearchTests : DomainSearchTests<float>;

public sealed class DoubleDomainSearchTests : DomainSearchTests<double>;

public sealed class QuadDomainSearchTests : DomainSearchTests<Float128>;
