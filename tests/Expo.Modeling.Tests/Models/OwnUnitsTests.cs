using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

/// <summary>Models whose answers lie many orders of magnitude from their starts.</summary>
public sealed class OwnUnitsTests
{
    private static readonly Control<double> Quiet = new() { ErrorOutput = TextWriter.Null };

    /// <summary>The unit of the variables, and a factor on the objective.</summary>
    public static TheoryData<double, double> Changes => new() { { 1, 1 }, { 1e6, 1 }, { 1e-6, 1 }, { 1, 1e6 }, { 1, 1e-6 } };

    [Theory]
    [MemberData(nameof(Changes))]
    public void An_amplitude_that_climbs_twenty_decades_is_no_sign_of_an_unbounded_fit(double unit, double factor)
    {
        var model = new Model<double>();
        Expression<double> a = Variable(model, 1, unit), k = Variable(model, 1, unit);
        model.Minimize(factor * Sum(21, i => Square((a * Exp(3.0 * i * k)) - (35 * Math.Exp(0.51 * i)))));
        Solution<double> solution = Solved(model);
        Assert.Equal(35, solution[a], 1e-4);
        Assert.Equal(0.17, solution[k], 1e-7);
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public void A_tiny_utility_is_still_maximised_within_its_budget(double unit, double factor)
    {
        const double Patience = 0.96, Growth = 1.03, Wealth = 4e5;
        var model = new Model<double>();
        Expression<double>[] spent = [.. Enumerable.Range(0, 8).Select(_ => Variable(model, 1, unit, lower: 0))];
        model.Maximize(-factor * Sum(8, i => Math.Pow(Patience, i) * Pow(spent[i], -2.0)));
        model.AddConstraint(Sum(8, i => spent[i] / Math.Pow(Growth, i)) <= Wealth);
        Solution<double> solution = Solved(model);

        // Euler's condition: spending grows by the cube root of patience times growth.
        double ratio = Math.Cbrt(Patience * Growth), first = Wealth / Enumerable.Range(0, 8).Sum(i => Math.Pow(ratio / Growth, i));
        Assert.All(spent.Index(), entry => Assert.Equal(1, solution[entry.Item] / (first * Math.Pow(ratio, entry.Index)), 1e-5));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(10, 1)]
    [InlineData(1, 1e3)]
    public void A_can_of_picolitres_is_as_high_as_it_is_wide(double start, double unit)
    {
        const double Volume = 1.5e-15;
        var model = new Model<double>();
        Expression<double> radius = Variable(model, start, unit, lower: 0), height = Variable(model, start, unit, lower: 0);
        model.Minimize(2 * Math.PI * radius * (radius + height));
        model.AddConstraint(Math.PI * radius * radius * height >= Volume);
        Solution<double> solution = Solved(model);
        Assert.Equal(1, solution[radius] / Math.Cbrt(Volume / (2 * Math.PI)), 1e-5);
        Assert.Equal(2, solution[height] / solution[radius], 1e-4);
    }

    [Fact]
    public void A_fit_to_micromolar_data_leaves_a_start_of_zeros()
    {
        var model = new Model<double>();
        Variable<double>[] p = model.AddVariables(3);
        double[] times = [.. Enumerable.Range(0, 16).Select(i => 0.25 + (1.6 * i))];
        model.Minimize(Sum(times, t => Square((p[0] * (Exp(-p[1] * t) - Exp(-p[2] * t))) - (3e-6 * (Math.Exp(-0.15 * t) - Math.Exp(-1.4 * t))))));
        Assert.InRange(Solved(model).Objective, 0, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-6)]
    public void Tiny_constraints_that_contradict_each_other_are_infeasible(double factor)
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(2, start: 1, lower: 0);
        model.Minimize(x[0] + x[1]);
        model.AddConstraint(factor * x[0] * x[1] >= factor * 1e-10);
        model.AddConstraint(factor * (x[0] + x[1]) <= factor * 1e-5);
        Assert.Equal(Status.Infeasible, model.Solve(Quiet).Status);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e9)]
    public void A_constant_hides_no_endless_fall(double constant)
    {
        Status Ending(Func<Model<double>, Expression<double>> objective)
        {
            var model = new Model<double>();
            model.Minimize(objective(model) + constant);
            return model.Solve(Quiet).Status;
        }

        Assert.Equal(Status.Unbounded, Ending(model => -Tan(model.AddVariable(0.5, 0, Math.PI / 2))));
        Assert.Equal(Status.Unbounded, Ending(model =>
        {
            Variable<double> mean = model.AddVariable(1), spread = model.AddVariable(1, lower: 0);
            return Log(spread) + Square((mean - 4) / spread);
        }));
        Assert.Equal(Status.Unbounded, Ending(model =>
        {
            Variable<double>[] x = model.AddVariables(2, start: 1, lower: 0);
            model.AddConstraint(x[0] - x[1] <= 10);
            return (3 * x[1]) - (5 * x[0]);
        }));
        Assert.NotEqual(Status.Solved, Ending(model => Log(1 - model.AddVariable(0.5, 0, 1)) + Square(model.AddVariable(1) - 2)));
    }

    [Fact]
    public void A_trace_is_right_when_the_energy_is_in_small_units()
    {
        double[] energies = [0, 3, 15];
        var model = new Model<double>();
        Variable<double>[] shares = model.AddVariables(3, start: 0.1, lower: 0);
        model.Minimize(1e-6 * Sum(3, i => shares[i] * (energies[i] - 70 + Log(shares[i]))));
        model.AddConstraint(Sum(shares) == 1);
        Assert.Equal(1, Solved(model)[shares[2]] * energies.Sum(energy => Math.Exp(energies[2] - energy)), 1e-2);
    }

    private static Expression<double> Variable(Model<double> model, double start, double unit, double? lower = null) =>
        model.AddVariable(start * unit, lower * unit) / unit;

    private static Solution<double> Solved(Model<double> model)
    {
        Solution<double> solution = model.Solve(Quiet);
        Assert.True(solution.Status == Status.Solved, solution.Message);
        return solution;
    }
}
