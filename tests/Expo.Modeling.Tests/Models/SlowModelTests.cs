using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

/// <summary>Models on which Newton's method is easily led into hundreds of poor steps.</summary>
public sealed class SlowModelTests
{
    private static readonly Control<double> Quiet = new() { ErrorOutput = TextWriter.Null };

    [Fact]
    public void A_chain_of_quartics_between_two_springs_takes_few_steps()
    {
        const int Links = 3000;
        var model = new Model<double>();
        Expression<double>[] x = [.. Enumerable.Range(0, Links + 2).Select(j => (Expression<double>)model.AddVariable(j % 2 == 0 ? 4 : -1))];
        model.Minimize(Square(x[0] - x[1]) + Sum(Links, j => Pow(x[j] + x[j + 1] + x[^1], 4)) + Square(x[^2] - x[^1]));
        Solution<double> solution = Solved(model);
        Assert.InRange(solution.Objective, 0, 1e-12);
        Assert.InRange(solution.Inform.Iterations, 1, 40);
    }

    [Fact]
    public void A_squared_equality_is_approached_and_not_jumped_onto()
    {
        var model = new Model<double>();
        Expression<double>[] share = [.. Enumerable.Range(0, 3).Select(_ => (Expression<double>)model.AddVariable(0.9, lower: 0))];
        model.Maximize(Sum(3, j => (j + 1) * Log(share[j] + 0.1)));
        model.AddConstraint(Square(Sum(share) - 1) == 0);
        Solution<double> solution = Solved(model);
        Assert.All(share.Index(), entry => Assert.Equal((1.3 * (entry.Index + 1) / 6) - 0.1, solution[entry.Item], 1e-3));
        Assert.InRange(solution.Inform.Iterations, 1, 60);
    }

    [Fact]
    public void An_economy_whose_capital_grows_by_many_decades_is_planned()
    {
        const int Years = 1500;
        var model = new Model<double>();
        Expression<double> capital = 3.0;
        List<Expression<double>> spent = [];
        for (int year = 0; year < Years; year++)
        {
            Expression<double> spending = model.AddVariable(1, lower: 0.9), saving = model.AddVariable(0.1, lower: 0.05), next = model.AddVariable(3, lower: 3);
            model.AddConstraint(spending + saving <= 0.8 * Math.Pow(1.025, year) * Pow(capital, 0.25));
            model.AddConstraint(next <= capital + saving);
            spent.Add(spending);
            capital = next;
        }

        model.Maximize(Sum(Years, year => Math.Pow(0.95, year) * Log(spent[year])));

        // On the balanced path, spending grows as output does.
        Solution<double> solution = Solved(model);
        Assert.Equal(Math.Pow(1.025, 1 / 0.75), solution[spent[101]] / solution[spent[100]], 1e-3);
    }

    [Fact]
    public void An_infimum_that_is_not_attained_is_approached_to_four_digits()
    {
        foreach ((int slope, int start) in from slope in Enumerable.Range(1, 20) from start in Enumerable.Range(1, 5) select (slope, start))
        {
            var model = new Model<double>();
            Expression<double> width = model.AddVariable(1, lower: 0), length = model.AddVariable(start, lower: 0);
            model.Minimize(width * length);
            model.AddConstraint(width * (length - slope) >= 3);
            Assert.InRange(Solved(model).Objective, 3 - 1e-6, 3.001);
        }
    }

    [Theory]
    [InlineData(-1e16)]
    [InlineData(-3e17)]
    public void Ripples_far_down_an_endless_slope_are_no_minimiser(double start)
    {
        var model = new Model<double>();
        Expression<double> x = model.AddVariable(start), y = model.AddVariable(1.7 * start);
        model.Minimize(x + y + (0.3 * Cos(x - y)));
        Assert.NotEqual(Status.Solved, model.Solve(Quiet).Status);
    }

    [Fact]
    public void Quasi_Newton_steps_straighten_a_long_chain_of_springs()
    {
        const int Count = 200;
        var model = new Model<double>();
        Expression<double>[] x = [.. Enumerable.Range(0, Count).Select(_ => (Expression<double>)model.AddVariable(0))];
        model.Minimize(Square(x[0] - 1) + Sum(Count - 1, j => Square(x[j + 1] - x[j])));
        Solution<double> solution = Solved(model, Quiet with { HessianAvailable = false });
        Assert.Equal(1, solution[x[^1]], 1e-3);
        Assert.InRange(solution.Inform.Iterations, 1, 8 * Count);
    }

    private static Solution<double> Solved(Model<double> model, Control<double>? control = null)
    {
        Solution<double> solution = model.Solve(control ?? Quiet);
        Assert.True(solution.Status == Status.Solved, solution.Message);
        return solution;
    }
}
