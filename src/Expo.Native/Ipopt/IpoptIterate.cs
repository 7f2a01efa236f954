using static Expo.Native.Boundary;

namespace Expo.Native.Ipopt;

/// <summary>A point of a run, as Ipopt gives it: λ = −y, and z in two parts that are not negative.</summary>
internal sealed unsafe class IpoptIterate(
    IpoptRun<double> run, ReadOnlyMemory<double> x, ReadOnlyMemory<double> y, ReadOnlyMemory<double> z, double[]? c = null)
{
    private readonly Nlp<double> problem = run.Problem;

    /// <summary>False if a callback that it needs fails.</summary>
    public bool GiveValues(double* point, double* lower, double* upper, double* g, double* lambda)
    {
        if (g is not null && !Evaluate())
            return false;

        Give(point, problem.N, j => x.Span[j]);
        Give(lower, problem.N, Lower);
        Give(upper, problem.N, Upper);
        Give(g, problem.M, i => c![i]);
        Give(lambda, problem.M, i => 0 - y.Span[i]);
        return true;
    }

    /// <summary>False if a callback that it needs fails.</summary>
    public bool GiveViolations(
        double* below, double* above, double* lowerSlackness, double* upperSlackness, double* lagrangian, double* violation, double* slackness)
    {
        double[] g = new double[problem.N], jacobian = new double[problem.Jacobian.Rows.Length];
        if (!Evaluate() || (lagrangian is not null && !problem.Functions.EvalGj(x.Span, g, jacobian)))
            return false;

        for (int k = 0; k < jacobian.Length; k++)
            g[problem.Jacobian.Columns[k]] -= jacobian[k] * y.Span[problem.Jacobian.Rows[k]];
        Give(lagrangian, problem.N, j => g[j] - z.Span[j]);
        Give(below, problem.N, j => Math.Max(0, problem.XLower[j] - x.Span[j]));
        Give(above, problem.N, j => Math.Max(0, x.Span[j] - problem.XUpper[j]));
        Give(lowerSlackness, problem.N, j => Slackness(x.Span[j] - problem.XLower[j], Lower(j)));
        Give(upperSlackness, problem.N, j => Slackness(problem.XUpper[j] - x.Span[j], Upper(j)));
        Give(violation, problem.M, i => Math.Max(0, Math.Max(problem.CLower[i] - c![i], c[i] - problem.CUpper[i])));
        Give(slackness, problem.M, i => Slackness(c![i] - (run.IsOfLowerBound(y.Span[i]) ? problem.CLower[i] : problem.CUpper[i]), y.Span[i]));
        return true;
    }

    private static double Slackness(double distance, double multiplier) => double.IsFinite(distance) ? distance * multiplier : 0;

    private double Lower(int j) => run.IsOfLowerBound(z.Span[j]) ? z.Span[j] : 0;

    private double Upper(int j) => Lower(j) - z.Span[j];

    private bool Evaluate()
    {
        if (c is null && new double[problem.M] is var values && problem.Functions.EvalFc(x.Span, out _, values))
            c = values;
        return c is not null;
    }
}
