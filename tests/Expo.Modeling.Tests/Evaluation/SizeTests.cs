using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Evaluation;

public sealed class SizeTests
{
    [Fact]
    public void A_sum_of_a_million_terms_has_its_derivatives()
    {
        const int Terms = 1_000_000;
        var model = new Model<double>();
        Variable<double> x = model.AddVariable();
        Expression<double> sum = 0;
        for (int k = 0; k < Terms; k++)
            sum += Square(x - k);
        model.Minimize(sum);
        Evaluated result = Evaluated.Of(model.ToProblem(), [0]);

        Assert.Equal((-Terms * (Terms - 1.0), 2.0 * Terms), ((double)result.Gradients[0][0], (double)result.Hessian[0][0]));
    }

    [Fact]
    public void An_expression_nested_100000_deep_has_its_derivatives()
    {
        var model = new Model<double>();
        Expression<double> nested = model.AddVariable();
        (double value, double slope, double curvature) = (1, 1, 0);
        for (int k = 0; k < 100_000; k++)
        {
            nested = Sin(nested);
            (value, slope, curvature) = (Math.Sin(value), Math.Cos(value) * slope, (Math.Cos(value) * curvature) - (Math.Sin(value) * slope * slope));
        }

        model.Minimize(nested);
        Evaluated result = Evaluated.Of(model.ToProblem(), [1]);

        Assert.Equal(value, (double)result.Values[0]);
        Assert.Equal(1, (double)result.Gradients[0][0] / slope, 1e-9);
        Assert.Equal(1, (double)result.Hessian[0][0] / curvature, 1e-9);
        Assert.InRange(nested.ToString().Length, 1, 1000);
    }

    [Fact]
    public void A_shared_subexpression_costs_one_however_often_it_is_used()
    {
        var model = new Model<double>();
        (Expression<double> a, Expression<double> b) = (model.AddVariable(), model.AddVariable());
        for (int k = 0; k < 200; k++)
            (a, b) = ((a + b) / 2, ((3 * a) + b) / 4);
        model.Minimize(a * b);

        Assert.Equal(4, (double)Evaluated.Of(model.ToProblem(), [2, 2]).Values[0]);
    }

    [Fact]
    public void Running_totals_that_build_on_each_other_take_linear_work()
    {
        const int Count = 30_000;
        var model = new Model<double>();
        (Expression<double> stock, Expression<double> cost) = (0, 0);
        foreach (Variable<double> order in model.AddVariables(Count))
            cost += stock += Square(order);
        model.Minimize(cost);
        Problem<double> problem = model.ToProblem();
        double[] x = [.. Enumerable.Repeat(3.0, Count)], g = new double[Count], h = new double[Count];
        problem.EvalGj(x, g, []);
        problem.EvalHl(x, [], h);

        Assert.Equal(Enumerable.Range(0, Count).Select(k => 6.0 * (Count - k)), g);
        Assert.Equal(g.Select(slope => slope / 3), h);
    }

    [Fact]
    public void Entries_that_are_always_zero_are_left_out()
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(4);
        model.Minimize((x[0] * x[1]) + Abs(x[2]) + (5 * x[3]));
        model.AddConstraint(x[0] + x[1] - x[0] + (0 * Exp(x[2])) >= 0);
        Problem<double> problem = model.ToProblem();

        Assert.Equal([1], problem.JacobianColumns.ToArray());
        Assert.Equal([1, 0], [.. problem.HessianRows.Span, .. problem.HessianColumns.Span]);
    }

    [Fact]
    public void A_Hessian_too_dense_to_store_is_refused_by_name_and_the_way_out_works()
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(20_000, start: 1, name: "share");
        model.Minimize(Square(Sum(x) / x.Length) + x.Sum(Square));

        string message = Assert.Throws<InvalidOperationException>(() => model.Solve()).Message;

        Assert.Contains("20000 variables at once (from 'share[0]' to 'share[19999]')", message, StringComparison.Ordinal);
        Assert.Contains("HessianAvailable", message, StringComparison.Ordinal);
        Assert.Equal(Status.Solved, model.Solve(new() { HessianAvailable = false }).Status);
    }
}
