using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

public sealed class ModelUsageTests
{
    [Fact]
    public void The_first_sample_meets_its_optimality_conditions()
    {
        var model = new Model<double>();
        var x = model.AddVariable(start: 3, lower: 0, upper: 50, name: "x");
        var y = model.AddVariable(start: 1, name: "y");
        model.Minimize(x * x + Exp(y));
        var area = model.AddConstraint(x * y >= 1, name: "area");
        var solution = model.Solve();

        Assert.Equal(Status.Solved, solution.Status);
        Assert.Equal(1, solution[x] * solution[y], 1e-7);
        Assert.Equal(2 * solution[x], solution.Multiplier(area) * solution[y], 1e-6);
        Assert.Equal(Math.Exp(solution[y]), solution.Multiplier(area) * solution[x], 1e-6);
        Assert.Equal(solution[x * x + Exp(y)], solution.Objective, 1e-14);
    }

    [Fact]
    public void Whole_literals_work_in_every_precision()
    {
        var single = new Model<float>();
        var quad = new Model<Float128>();
        var a = single.AddVariable(start: 3, lower: 0, upper: 50);
        var b = quad.AddVariable(start: 3, lower: 0, upper: 50);

        Assert.Equal("2 * Power(x0, 3) + Max(x0, 1) >= 1", (2 * Pow(a, 3) + Max(a, 1) >= 1).ToString());
        Assert.Equal("2 * Power(x0, 3) + Max(x0, 1) >= 1", (2 * Pow(b, 3) + Max(b, 1) >= 1).ToString());
    }

    [Fact]
    public void Each_function_has_the_value_of_its_namesake()
    {
        var model = new Model<double>();
        Variable<double> x = model.AddVariable(0.5, 0.5, 0.5);
        Expression<double>[] expressions =
        [
            Sqrt(x), Exp(x), Log(x), Log10(x), Sin(x), Cos(x), Tan(x), Asin(x), Acos(x),
            Atan(x), Sinh(x), Cosh(x), Tanh(x), Asinh(x), Acosh(1 + x), Atanh(x), Abs(-x),
            Pow(3, x), Pow(x, 1.5), Min(x, 0.25), Max(1, x), Atan2(x, 2), Atan2(2, x), Dot([2.0, 4], [x, x * x]),
            Sum(Array.Empty<Variable<double>>()), If(x != 0.5, 1, 2), If(x == 0.5, x, 2), Exp((Expression<double>)1),
        ];
        double[] expected =
        [
            Math.Sqrt(0.5), Math.Exp(0.5), Math.Log(0.5), Math.Log10(0.5), Math.Sin(0.5),
            Math.Cos(0.5), Math.Tan(0.5), Math.Asin(0.5), Math.Acos(0.5), Math.Atan(0.5),
            Math.Sinh(0.5), Math.Cosh(0.5), Math.Tanh(0.5), Math.Asinh(0.5), Math.Acosh(1.5), Math.Atanh(0.5), 0.5,
            Math.Pow(3, 0.5), Math.Pow(0.5, 1.5), 0.25, 1, Math.Atan2(0.5, 2), Math.Atan2(2, 0.5), 2, 0, 2, 0.5, Math.Exp(1),
        ];

        Assert.Equal(expected, model.Solve().Values(expressions));
    }

    [Fact]
    public void Messages_use_the_users_names()
    {
        var model = new Model<double>();
        Variable<double>[] flow = model.AddVariables(2, name: "flow");
        model.AddConstraint(flow[0] + flow[1] >= 3, "demand");
        model.AddConstraint(flow[0] + flow[1] <= 1, "capacity");
        string conflict = model.Solve().Message;
        (flow[1].Lower, flow[1].Upper) = (2, 1);

        Assert.Contains("demand", conflict, StringComparison.Ordinal);
        Assert.Contains("capacity", conflict, StringComparison.Ordinal);
        Assert.Contains("flow[1]", model.Solve().Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Misuse_is_refused_by_name()
    {
        (Model<double> model, Model<double> other) = (new(), new());
        (Variable<double> own, Variable<double> foreign) = (model.AddVariable(name: "own"), other.AddVariable(name: "foreign"));
        model.Minimize(own * own);
        Solution<double> solution = model.Solve();
        Variable<double> late = model.AddVariable(name: "late");
        void Refused(string name, Func<object> misuse) => Assert.Contains(name, Assert.Throws<ArgumentException>(misuse).Message, StringComparison.Ordinal);

        Refused("'foreign'", () => own + foreign);
        Refused("'Exp(foreign)'", () => model.AddConstraint(Exp(foreign) <= 1));
        Refused("'own != 1'", () => model.AddConstraint(own != 1));
        Refused("'foreign'", () => solution[foreign]);
        Refused("'own + late'", () => solution[own + late]);
        Refused("'late'", () => solution.Multiplier(late));
        Refused("'rate'", () => model.AddParameter(double.NaN, "rate"));
        Refused("3 values for the variables", () => model.Solve(start: new(new double[3])));
    }

    [Fact]
    public void A_model_without_variables_is_bad_input() => Assert.Equal(Status.BadInput, new Model<double>().Solve().Status);

    [Fact]
    public void A_problem_is_a_snapshot_of_its_model()
    {
        var model = new Model<double>();
        (Variable<double> x, Parameter<double> target) = (model.AddVariable(), model.AddParameter(2));
        model.Minimize(Square(x - target));
        Problem<double> problem = model.ToProblem();
        (target.Value, x.Upper) = (7, 1);
        model.Solve();

        Assert.Equal(2, problem.Solve().X.Span[0], 1e-7);
    }

    [Fact]
    public void A_start_without_multipliers_chooses_among_the_minimisers()
    {
        var model = new Model<double>();
        Variable<double> x = model.AddVariable(start: 2);
        model.Minimize(Square((x * x) - 1));

        Assert.Equal(1, model.Solve()[x], 1e-6);
        Assert.Equal(-1, model.Solve(start: new(new[] { -2.0 }))[x], 1e-6);
    }
}
