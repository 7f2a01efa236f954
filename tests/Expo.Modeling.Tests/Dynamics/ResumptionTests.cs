using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Dynamics;

public sealed class ResumptionTests
{
    private static readonly Dictionary<string, Func<Model<double>>> Models = new()
    {
        ["valley"] = () => Build(2, -1.2, (model, x) => model.Minimize((100 * Square(x[1] - Square(x[0]))) + Square(1 - x[0]))),
        ["maximum"] = () => Build(3, 2, (model, x) =>
        {
            x.SetBounds([0.5, 0.5, 0.5], [1.2, 4, 4]);
            model.AddConstraint(SquaredNorm(x) <= 9);
            model.Maximize(x[0] * x[1] * x[2]);
        }),
        ["kinks"] = () => Build(2, 3, (model, x) => model.Minimize(Abs(x[0] - 1) + Max(Exp(x[1]), 2 - x[1]) + (0.1 * Square(x[0] - x[1])))),
        ["presolved"] = () => Build(300, 1, (model, x) =>
        {
            Array.ForEach(x[..100], fixedOne => fixedOne.Fix(1));
            Array.ForEach(x[100..], bounded => bounded.Lower = 0);
            model.AddConstraint(x.Sum() == 150);
            model.Minimize(Sum(300, j => Exp(x[j]) * (1 + (j / 300.0))));
        }),
    };

    public static TheoryData<int> Limits => [1, 2, 5];

    [Theory]
    [MemberData(nameof(Limits))]
    public void A_chain_of_limited_solves_reaches_the_unlimited_answer(int iterations) => Assert.All(Models.Keys, name =>
    {
        Solution<double> whole = Models[name]().Solve(), last = Models[name]().Solve(new() { MaxIterations = iterations });
        for (int spent = 0; last.Status == Status.IterationLimit && spent < (2 * whole.Inform.Iterations) + 10; spent += iterations)
            last = Models[name]().Solve(new() { MaxIterations = iterations }, last);

        Assert.Equal(Status.Solved, last.Status);
        Assert.Equal(whole.Objective, last.Objective, 1e-7 * (1 + Math.Abs(whole.Objective)));
    });

    [Fact]
    public void A_feasible_start_stays_the_best_point_while_the_iterates_move_on()
    {
        var model = new Model<double>();
        (Variable<double> angle, Variable<double> height, Parameter<double> goal) = (model.AddVariable(), model.AddVariable(), model.AddParameter(0));
        model.AddConstraint(height == Tanh(angle));
        model.Minimize(Square(height - goal) + (0.05 * Square(angle)));
        Solution<double> rest = model.Solve();
        goal.Value = 0.9;
        Control<double> two = new() { MaxIterations = 2 };
        Solution<double> best = model.Solve(two, rest), last = model.Solve(two with { ReturnLastIterate = true }, rest);

        Assert.Equal((Status.IterationLimit, rest[angle]), (best.Status, best[angle]));
        Assert.InRange(last[angle], 0.5, 1.5);
        Assert.Equal(last[Square(height - goal) + (0.05 * Square(angle))], last.Objective, 1e-14);
        Assert.Equal(model.Solve().Objective, model.Solve(new() { MaxIterations = 5 }, best).Objective, 1e-9);
        Assert.Equal(best.X.ToArray(), model.Solve(two, rest).X.ToArray());
    }

    private static Model<double> Build(int count, double start, Action<Model<double>, Variable<double>[]> state)
    {
        var model = new Model<double>();
        state(model, model.AddVariables(count, start));
        return model;
    }
}
