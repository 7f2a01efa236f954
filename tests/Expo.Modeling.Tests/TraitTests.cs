using static Expo.Modeling.Functions;
using static Expo.ProblemTraits;

namespace Expo.Modeling.Tests;

/// <summary>What formulas show of a problem's structure, and what follows from it.</summary>
public sealed class TraitTests
{
    private static readonly Dictionary<string, (Func<Expression<double>, Expression<double>, Expression<double>> Formula, ProblemTraits Traits)>
        Objectives = new()
        {
            ["linear"] = ((x, y) => (3 * x) - y + 1, ConstantHessian | ConvexObjective),
            ["squares"] = ((x, y) => Square(x - y) + (2 * y * y), ConstantHessian | ConvexObjective),
            ["product"] = ((x, y) => x * y, ConstantHessian),
            ["negative square"] = ((x, y) => y - (x * x), ConstantHessian),
            ["norm"] = ((x, y) => Sqrt(Square(x - 1) + Square(y) + 4), ConvexObjective),
            ["root of a difference"] = ((x, y) => Sqrt(Square(x - 1) + Square(y) - 4), None),
            ["log-sum-exp"] = ((x, y) => Log(Exp(x) + Exp(2 * y) + 1), ConvexObjective),
            ["log of squares"] = ((x, y) => Log((x * x) + (y * y) + 1), None),
            ["barrier"] = ((x, y) => Pow(x - y, 4) - Log(1 - (x * x)), ConvexObjective),
            ["square of a square less one"] = ((x, y) => Square((x * x) - 1) + y, None),
            ["cube"] = ((x, y) => Pow(x, 3) + y, None),
            ["power of a constant"] = ((x, y) => y - Pow(2, x), None),
            ["bell"] = ((x, y) => Exp(-x * x) + y, None),
            ["maximum"] = ((x, y) => Max(Abs(x), Exp(y)), ConvexObjective),
            ["minimum"] = ((x, y) => Min(x, y), None),
        };

    public static TheoryData<string> Names => [.. Objectives.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_objectives_traits_follow_from_its_formula(string name)
    {
        var model = new Model<double>();
        model.Minimize(Objectives[name].Formula(model.AddVariable(), model.AddVariable()));
        Assert.Equal(Objectives[name].Traits, TraitsOf(model) & (ConstantHessian | ConvexObjective));
    }

    [Theory]
    [InlineData(double.NegativeInfinity, 4, ConvexConstraints)]
    [InlineData(1, double.PositiveInfinity, None)]
    [InlineData(4, 4, None)]
    public void A_convex_row_makes_a_convex_constraint_only_under_an_upper_bound(double lower, double upper, ProblemTraits expected)
    {
        var model = new Model<double>();
        model.AddRange(lower, Square(model.AddVariable()) + Exp(model.AddVariable()), upper);
        Assert.Equal(expected, TraitsOf(model) & ~ConvexObjective);
    }

    [Theory]
    [InlineData(1.2, true)]
    [InlineData(2.2, false)]
    public void A_quadratic_is_proved_convex_by_its_numbers_with_each_value_of_a_parameter(double coupling, bool isConvex)
    {
        var model = new Model<double>();
        Variable<double>[] x = [.. Enumerable.Range(0, 3).Select(j => model.AddVariable(start: j, lower: -5, upper: 5))];
        Parameter<double> weight = model.AddParameter(1);
        model.Minimize(Sum(3, j => (x[j] * x[j]) - x[j]) + (weight * ((x[0] * x[1]) + (x[1] * x[2]) + (x[0] * x[2]))));
        Assert.True(model.Solve().Inform.Proved);
        weight.Value = coupling;
        Inform<double> inform = model.Solve().Inform;
        Assert.Equal((Status.Solved, isConvex), (inform.Status, inform.Proved));
    }

    [Theory]
    [InlineData(40, Status.Solved)]
    [InlineData(2, Status.Infeasible)]
    [InlineData(double.PositiveInfinity, Status.Unbounded)]
    public void Each_verdict_on_a_linear_program_is_proved_in_one_short_run(double stock, Status expected)
    {
        var model = new Model<double>();
        Variable<double>[] x = [.. Enumerable.Range(0, 6).Select(_ => model.AddVariable(lower: 0))];
        model.Maximize(Sum(6, j => (1 + j) * x[j]));
        model.AddRange(0, Sum(6, j => x[j]), stock);
        for (int j = 1; j < x.Length; j++)
            model.AddConstraint(x[j - 1] - (0.5 * x[j]) >= 1);
        Inform<double> inform = model.Solve().Inform;
        Assert.Equal((expected, true, 0), (inform.Status, inform.Proved, inform.Restarts));
        Assert.InRange(inform.Iterations, 1, 30);
    }

    [Fact]
    public void A_tiny_coefficient_proves_no_conflict()
    {
        var model = new Model<double>();
        (Variable<double> x, Variable<double> y) = (model.AddVariable(), model.AddVariable(lower: 0, upper: 1));
        model.AddConstraint((1e-11 * x) + y >= 3);
        Assert.NotEqual(Status.Infeasible, model.Solve().Status);
    }

    [Theory]
    [InlineData(None, false)]
    [InlineData(LinearConstraints | ConstantHessian, true)]
    public void Callbacks_that_declare_a_constant_Hessian_are_asked_for_it_once(ProblemTraits declared, bool isKnown)
    {
        using var solver = new Expo<double, int>(new() { Traits = declared });
        solver.Import(2, 1, JacobianPattern.Dense<int>(), HessianPattern.Dense<int>());
        double[] x = [0, 0];
        solver.SolveHessianDirect([1], [1], [0, 0], [9, 9], x, new double[1], new double[2], new double[1], new double[2], new Projection());
        Assert.Equal((Status.Solved, 1, isKnown, isKnown),
            (solver.Information.Status, Math.Round(x[0], 6), solver.Information.Proved, solver.Information.HessianEvaluations == 1));
    }

    private static ProblemTraits TraitsOf(Model<double> model)
    {
        Problem<double> problem = model.ToProblem();
        return ((IFormulas<double>)problem).Traits(problem.ConstraintLower.Span, problem.ConstraintUpper.Span);
    }

    // The nearest point of the simplex to (3, 0).
    private sealed class Projection : IProblemFunctions<double>
    {
        public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c)
        {
            (f, c[0]) = (Math.Pow(x[0] - 3, 2) + (x[1] * x[1]), x[0] + x[1]);
            return true;
        }

        public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j)
        {
            (g[0], g[1], j[0], j[1]) = (2 * (x[0] - 3), 2 * x[1], 1, 1);
            return true;
        }

        public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h)
        {
            h[0] = h[2] = 2;
            return true;
        }
    }
}
