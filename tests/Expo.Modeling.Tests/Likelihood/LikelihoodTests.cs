using static Expo.Modeling.Functions;
using Term = Expo.Modeling.Expression<double>;

namespace Expo.Modeling.Tests.Likelihood;

public sealed class LikelihoodTests
{
    private static readonly double[] X = [.. Enumerable.Range(0, 200).Select(i => 2 * Math.Sin(i * i))];
    private static readonly double[] Group = [.. X.Select((_, i) => i % 10 == 0 ? 1.0 : 0)], Others = [.. Group.Select(member => 1 - member)];
    private static readonly double[] Outcomes = [.. X.Select((x, i) => x + (2 * Math.Sin(7.0 * i * i)) > 0 ? 1.0 : 0)];

    [Fact]
    public void The_log_odds_ratio_of_a_table_has_Woolf_s_error()
    {
        LikelihoodResult<double> fit = Optimizer.MaximizeLikelihood(
            (p, row) => Logit(p[0] + (p[1] * row[0]), row[1]), [[0.0, 0, 1, 1, 1], [0.0, 1, 0, 1, 1]], [0.0, 0],
            options: new() { Weights = [30, 10, 15, 25, 0] });
        Assert.Equal(Math.Log(5), fit.Parameters[1], 1e-8);
        Assert.Equal(Math.Sqrt((1.0 / 30) + (1.0 / 10) + (1.0 / 15) + (1.0 / 25)), fit.StandardErrors[1], 1e-8);
        Assert.Equal((2 * Math.Log(80)) - (2 * fit.LogLikelihood), fit.Bic, 1e-10);
        Assert.Equal(5 * fit.StandardErrors[1], fit.Derive(p => Exp(p[1])).StandardError, 1e-7);
    }

    [Fact]
    public void Robust_errors_hold_where_the_distribution_is_wrong()
    {
        double[] counts = [.. X.Select(x => Math.Round(10 * x * x))];
        LikelihoodResult<double> fit = Optimizer.MaximizeLikelihood(
            (p, row) => (row[0] * Log(p[0])) - p[0] - LogGamma(row[0] + 1), [counts], [1.0], options: new() { RobustErrors = true });
        Assert.Equal(Math.Sqrt(counts.Sum(count => Math.Pow(count - counts.Average(), 2))) / counts.Length, fit.StandardErrors[0], 1e-8);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Shares_that_must_add_up_have_the_multinomial_errors(bool isRobust)
    {
        LikelihoodResult<double> fit = Optimizer.MaximizeLikelihood(
            (p, row) => Sum(3, k => row[k] * Log(p[k])), [[1.0, 0, 0], [0.0, 1, 0], [0.0, 0, 1]], [0.3, 0.3, 0.3], [0, 0, 0],
            options: new() { Weights = [20, 30, 50], RobustErrors = isRobust, Constraints = p => [Sum(p) <= 1, p[0] <= 0.9] });
        Assert.Equal([0.04, Math.Sqrt(0.0021), 0.05], fit.StandardErrors, (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Equal(4 - (2 * fit.LogLikelihood), fit.Aic, 1e-10);
    }

    [Theory]
    [InlineData("logit")]
    [InlineData("probit")]
    [InlineData("poisson")]
    public void Separation_is_named_and_a_bound_ends_it(string kind)
    {
        Term Row(Term[] p, Term[] row) => (p[0] + (p[1] * row[0]) + (p[2] * row[1]), kind) switch
        {
            (var z, "logit") => Logit(z, row[2]),
            (var z, "probit") => LogNormalCdf(((2 * row[2]) - 1) * z),
            (var z, _) => (row[2] * z) - Exp(z),
        };
        double[] none = [.. Outcomes.Zip(Others, (outcome, other) => outcome * other)];
        LikelihoodResult<double> fit = Optimizer.MaximizeLikelihood(Row, [X, Group, none], new double[3], options: new() { Names = ["a", "b", "group"] });
        Assert.Equal((Status.StepTooSmall, true), (fit.Status, fit.Inform.NotAttained));
        Assert.Contains("as group runs to infinity", fit.Message, StringComparison.Ordinal);
        Assert.Equal([0, 2], Optimizer.MaximizeLikelihood(Row, [X, Others, none], new double[3]).Diverging);
        Assert.Empty(Optimizer.MaximizeLikelihood(Row, [X, Group, Outcomes], new double[3]).Diverging);

        LikelihoodResult<double> bounded = Optimizer.MaximizeLikelihood(Row, [X, Group, none], new double[3], lower: [-9, -9, -3]);
        Assert.Equal((Status.Solved, -3, double.NaN), (bounded.Status, bounded.Parameters[2], bounded.StandardErrors[2]));
    }

    [Fact]
    public void Other_estimates_that_run_to_infinity_are_named_and_undetermined_ones_are_not_taken_for_them()
    {
        LikelihoodResult<double> student = Optimizer.MaximizeLikelihood(
            (p, row) => LogGamma((p[1] + 1) / 2) - LogGamma(p[1] / 2) - (Log(p[1]) / 2) - Log(p[0]) - ((p[1] + 1) / 2 * Log1p(Square(row[0] / p[0]) / p[1])),
            [X], [1.0, 5], [0, 0]);
        Assert.Equal([1], student.Diverging);
        Assert.Contains(
            1, Optimizer.MaximizeLikelihood((p, row) => Logit(p[0] + (p[1] * row[0]), row[1]), [X, [.. X.Select(x => x > 0.3 ? 1.0 : 0)]], [0.0, 0]).Diverging);

        LikelihoodResult<double> collinear = Optimizer.MaximizeLikelihood(
            (p, row) => Logit(p[0] + (p[1] * row[0]) + (p[2] * row[1]) + (p[3] * row[2]), row[3]), [X, Group, Others, Outcomes], new double[4]);
        Assert.Equal(Status.Solved, collinear.Status);
        Assert.Equal([0, 2, 3], collinear.Undetermined);

        double[] large = [.. X.Select(x => 1e9 + (1e7 * x))];
        LikelihoodResult<double> normal = Optimizer.MaximizeLikelihood((p, row) => -Log(p[1]) - (Square((row[0] - p[0]) / p[1]) / 2), [large], [0.0, 1]);
        Assert.Equal(Status.Solved, normal.Status);
        Assert.Equal(normal.Parameters[1] / Math.Sqrt(200), normal.StandardErrors[0], 1.0);
    }

    private static Term Logit(Term z, Term outcome) => (outcome * z) - Softplus(z);
}
