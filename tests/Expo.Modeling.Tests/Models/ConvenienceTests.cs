using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

public sealed class ConvenienceTests
{
    [Fact]
    public void Products_of_vectors_and_matrices_have_their_values()
    {
        var model = new Model<double>();
        Variable<double>[] x = [model.AddVariable(lower: 2, upper: 2), model.AddVariable(lower: 3, upper: 3)];
        Solution<double> solution = model.Solve();

        Assert.Equal([13, 23, 23, 4 + 30 + 36],
            solution.Values([Dot(x, x), Dot(x, [4.0, 5.0]), Dot([4.0, 5.0], x), QuadraticForm(new double[,] { { 1, 2 }, { 3, 4 } }, x)]));
        Assert.Equal(3, solution[1]);
        Assert.Throws<ArgumentOutOfRangeException>(() => solution[2]);
        Assert.Throws<ArgumentException>(() => Dot(x, x[1..]));
        Assert.Throws<ArgumentException>(() => QuadraticForm(new double[2, 3], x));
    }

    [Fact]
    public void A_copy_solves_alike_and_changes_apart()
    {
        Model<double> model = Garden(), copy = model.Copy();
        Assert.Equal(model.Solve().X.ToArray(), copy.Solve().X.ToArray());

        copy.Parameters[0].Value = 40;
        copy.AddConstraint(copy.Variables[1] <= 5);

        copy.Solve().AssertAt([15, 5], 1e-6);
        model.Solve().AssertAt([5, 5], 1e-6);
    }

    [Fact]
    public void A_model_and_its_solution_print_with_their_names()
    {
        Assert.Equal(
            ["garden: 2 variables, 1 constraints", "maximize width * depth", "fence: 2 * (width + depth) - wire <= 0",
                "0 <= width <= 50, from 1", "depth >= 0, from 2", "wire = 20"],
            Garden().ToString().Split(Environment.NewLine));
        Assert.Matches(@"^Solved: .*\s+objective = 2[45][.\d]* after \d+ iterations\s+width = [45][.\d]*\s+depth = [45]", Garden().Solve().ToString());
    }

    [Fact]
    public void A_token_or_a_time_limit_stops_a_large_model_before_it_is_compiled()
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(20_000, start: 3);
        model.Minimize(Sum(x, entry => Square(entry - 1)));

        Solution<double> cancelled = model.Solve(new CancellationToken(canceled: true)), late = model.Solve(new() { ClockTimeLimit = 0 });

        Assert.Equal((Status.Stopped, 0, 3), (cancelled.Status, cancelled.Inform.FunctionEvaluations, cancelled[x[7]]));
        Assert.Equal((Status.TimeLimit, 0), (late.Status, late.Inform.FunctionEvaluations));
        Assert.Equal(1, model.Solve(default)[x[7]], 1e-7);
    }

    private static Model<double> Garden()
    {
        var model = new Model<double> { Name = "garden" };
        Variable<double> width = model.AddVariable(1, 0, 50, "width"), depth = model.AddVariable(2, 0, name: "depth");
        model.Maximize(width * depth);
        model.AddConstraint(2 * (width + depth) <= model.AddParameter(20, "wire"), "fence");
        return model;
    }
}
