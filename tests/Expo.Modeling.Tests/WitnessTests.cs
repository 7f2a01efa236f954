using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests;

/// <summary>What the search finds out by the functions' values, once a run has ended.</summary>
public sealed class WitnessTests
{
    private const double Inf = double.PositiveInfinity;

    [Theory]
    [InlineData(0)]
    [InlineData(3e4)]
    public void A_logarithm_is_unbounded_beside_a_large_constant_and_through_a_delegate(double constant)
    {
        var model = new Model<double>();
        (Variable<double> x, Variable<double> t) = (model.AddVariable(start: 900), model.AddVariable(start: 2, lower: 0));
        model.Minimize(Square(x - 7) + Log(t) + constant);
        Assert.Equal(Status.Unbounded, model.Solve().Status);
        Assert.Equal(Status.Unbounded, Optimizer.Minimize(p => Math.Pow(p[0] - 7, 2) + Math.Log(p[1]) + constant, [900.0, 2], [-Inf, 0]).Status);
    }

    [Fact]
    public void A_logarithm_that_has_a_value_at_the_bound_is_not()
    {
        var model = new Model<double>();
        model.Minimize(Log(model.AddVariable(start: 2, lower: 0) + 1e-9));
        Solution<double> solution = model.Solve();
        Assert.Equal((Status.Solved, Math.Round(Math.Log(1e-9), 4)), (solution.Status, Math.Round(solution.Objective, 4)));
    }

    [Fact]
    public void The_curvature_beside_a_pole_excuses_no_slope()
    {
        var model = new Model<double>();
        (Variable<double> x, Variable<double> y) = (model.AddVariable(start: 5), model.AddVariable(start: 1));
        model.Minimize(Square(x - 4) + Square(y - 2) + Log(x - y - 2));
        model.AddConstraint(x - y >= 2);
        Assert.NotEqual(Status.Solved, model.Solve().Status);
    }

    [Fact]
    public void A_likelihood_whose_terms_cancel_still_names_its_limit()
    {
        var model = new Model<double>();
        (Variable<double> offset, Variable<double> slope) = (model.AddVariable(), model.AddVariable());
        double[] doses = [-4, -2, -0.5, 0.5, 2, 4];
        model.Minimize(Sum(doses.Select(dose => Log(1 + Exp(offset + (slope * dose))) - ((dose > 0 ? 1 : 0) * (offset + (slope * dose))))));
        Assert.True(model.Solve().Inform is { Status: Status.Solved, NotAttained: true, Proved: false });
    }

    [Fact]
    public void A_root_reached_from_far_up_an_exponential_is_not_said_to_be_one_of_many()
    {
        var model = new Model<double>();
        Variable<double> x = model.AddVariable(start: 24);
        model.AddConstraint(Exp(x) + x == 1);
        Assert.True(model.Solve().Inform is { Status: Status.Solved, UndeterminedVariables: [] });
    }

    [Fact]
    public void A_kink_that_stops_the_solve_is_named_and_costs_few_iterations()
    {
        var model = new Model<double>();
        Variable<double> load = model.AddVariable(start: 0.3, name: "load");
        model.Minimize(If(load <= 4, 9 - load, (3 * load) - 7));
        Solution<double> solution = model.Solve();
        Assert.Equal((Status.StepTooSmall, 4), (solution.Status, Math.Round(solution[load], 4)));
        Assert.Contains("the kink of if(lessorequal(load, 4)", solution.Message, StringComparison.Ordinal);
        Assert.InRange(solution.Inform.Iterations, 1, 600);
    }

    [Fact]
    public void A_constraint_that_does_not_bind_changes_neither_a_delegates_answer_nor_its_calls()
    {
        static double Valley(double[] p) => (100 * Math.Pow(p[1] - (p[0] * p[0]), 2)) + Math.Pow(1 - p[0], 2);
        Solution<double> free = Optimizer.Minimize(Valley, [-1.2, 1]), held = Optimizer.Minimize(Valley, [-1.2, 1], constraints: [(-Inf, p => p[0] + p[1], 9)]);
        Assert.Equal(free.X.ToArray(), held.X.ToArray());
        Assert.Equal((free.Inform.FunctionEvaluations, 0, held[0] + held[1]), (held.Inform.FunctionEvaluations, held.Y.Span[0], held.C.Span[0]));

        Solution<double> bound = Optimizer.Minimize(Valley, [-1.2, 1], constraints: [(-Inf, p => p[0] + p[1], 1)]);
        Assert.Equal((Status.Solved, 1), (bound.Status, Math.Round(bound.C.Span[0], 6)));
    }

    [Theory]
    [InlineData(1e-17)]
    [InlineData(1e-20)]
    public void A_black_box_finds_a_factor_that_is_far_below_its_start(double factor)
    {
        static double Radiance(double[] p, double wavelength) => p[1] / Math.Pow(wavelength, 5) / (Math.Exp(0.0144 / (wavelength * p[0])) - 1);
        double[] truth = [5200, factor], wavelengths = [.. Enumerable.Range(0, 30).Select(k => 4e-7 + (k * 4e-8))];
        double[] data = [.. wavelengths.Select((wavelength, k) => Radiance(truth, wavelength) * (1 + (0.01 * Math.Sin(k * k))))];
        Solution<double> solution = Optimizer.Minimize(
            p => wavelengths.Zip(data, (wavelength, y) => Math.Pow(Radiance(p, wavelength) - y, 2)).Sum(), [3000.0, 1]);
        Assert.Equal((Status.Solved, 1), (solution.Status, Math.Round(solution[0] / truth[0], 1)));
    }
}
