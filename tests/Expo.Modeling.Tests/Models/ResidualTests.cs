using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

public sealed class ResidualTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 20).Select(i => i / 4.0)];
    private static readonly double[] Counts = [.. Times.Select((t, i) => (3 * Math.Exp(-0.8 * t)) + 0.5 + (0.05 * Math.Sin(i * i)))];

    [Fact]
    public void Residuals_give_the_estimates_and_the_covariance_of_a_fit()
    {
        FitResult<double> fit = Optimizer.Fit(
            (q, t) => (q[0] * Exp(-q[1] * t)) + q[2], Times, Counts, [1.0, 1, 0],
            options: new() { Weights = [.. Times.Select(_ => 400.0)], AbsoluteWeights = true, Constraints = q => [q[0] + q[2] <= 3.4] });
        var model = new Model<double>();
        (Variable<double>[] p, Parameter<double> error) = (model.AddVariables(3, start: 1), model.AddParameter(0.05));
        model.AddResiduals([.. Times.Zip(Counts, (t, y) => ((p[0] * Exp(-p[1] * t)) + p[2] - y) / error)]);
        model.AddConstraint(p[0] + p[2] <= 3.4);
        Solution<double> solution = model.Solve();

        Assert.Equal(fit.Parameters, solution.Values(p), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(fit.Covariance.Cast<double>(), solution.Covariance(p).Cast<double>(), (a, b) => Math.Abs((a / b) - 1) < 1e-4);
        Assert.Equal(-2 * fit.SumOfSquares / 0.05, solution.Sensitivity(error).Objective, 1e-2);
        Assert.Equal(fit.Covariance[1, 1], solution.Covariance(p[1])[0, 0], 1e-8);
        Assert.Equal(solution.Objective, model.Copy().Solve().Objective);
        Assert.Same(error, Assert.Single(model.Parameters));
    }

    [Theory]
    [InlineData(Loss.Huber)]
    [InlineData(Loss.Cauchy)]
    public void A_block_s_loss_has_the_derivatives_of_its_formula(Loss loss)
    {
        Evaluated Evaluate(bool asBlock)
        {
            var model = new Model<double>();
            Variable<double>[] x = model.AddVariables(2);
            Expression<double>[] r = [Sin(x[0]) * x[1], x[0] - Square(x[1])];
            model.Minimize(x[0] + (asBlock ? 0 : loss == Loss.Huber ? Norm(r) - 0.25 : 0.25 * Log1p(SquaredNorm(r) / 0.25)));
            if (asBlock)
                model.AddResiduals(r, loss, 0.5);
            return Evaluated.Of(model.ToProblem(), [1, 2]);
        }

        Evaluate(true).AssertNear(Evaluate(false), 1e-13);
    }

    [Fact]
    public void A_chain_of_headings_takes_fewer_than_Newton_s_steps_and_reports_them_as_one_solve()
    {
        Solution<double> Solve(bool asResiduals, Control<double> control)
        {
            (Model<double> model, Expression<double> sum) = (new(), 0);
            Variable<double>[][] poses = [.. Enumerable.Range(0, 300).Select(_ => model.AddVariables(3))];
            poses[0].SetBounds([0, 0, 0], [0, 0, 0]);
            for (int k = 1; k <= poses.Length; k++)
            {
                (Variable<double>[] p, Variable<double>[] q) = (poses[k - 1], poses[k % poses.Length]);
                if (k < poses.Length)
                    q.SetStarts([p[0].Start + Math.Cos(p[2].Start), p[1].Start + Math.Sin(p[2].Start), p[2].Start + 0.018]);
                (Expression<double> c, Expression<double> s, Expression<double>[] d) = (Cos(p[2]), Sin(p[2]), q - p);
                Expression<double>[] r = [(c * d[0]) + (s * d[1]) - 1, (c * d[1]) - (s * d[0]), 10 * (d[2] - 0.018 + (k < poses.Length ? 0 : 2 * Math.PI))];
                sum += SquaredNorm(r);
                if (asResiduals)
                    model.AddResiduals(r);
            }

            model.Minimize(asResiduals ? 0 : sum);
            return model.Solve(control);
        }

        List<int> seen = [];
        Solution<double> plain = Solve(false, new()),
            stated = Solve(true, new() { Progress = report => seen.Count == report.Iteration && Note(report.Iteration) });
        bool Note(int iteration)
        {
            seen.Add(iteration);
            return true;
        }

        Assert.Equal((Status.Solved, seen[^1]), (stated.Status, stated.Inform.Iterations));
        Assert.Equal(plain.Objective, stated.Objective, 1e-8);
        Assert.InRange(stated.Inform.Iterations, 2, plain.Inform.Iterations - 1);
        Assert.Equal((Status.IterationLimit, 2), Solve(true, new() { MaxIterations = 2 }) is var cut ? (cut.Status, cut.Inform.Iterations) : default);
        Assert.Equal(Status.Stopped, Solve(true, new() { Progress = report => report.Iteration < 1 }).Status);
    }

    [Fact]
    public void A_maximum_of_the_squares_is_no_answer_and_a_free_variable_has_no_covariance()
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(3);
        model.AddResiduals([Square(x[0]) - 1, x[1] - x[2] - 1]);
        Solution<double> solution = model.Solve();
        Assert.Equal(0, solution.Objective, 1e-12);
        Assert.True(double.IsNaN(solution.Covariance(x[1])[0, 0]));
        Assert.Throws<InvalidOperationException>(() => model.Maximize(x[0]));
        Assert.Throws<ArgumentException>(() => model.AddResiduals([x[0]], Loss.L1));
    }
}
