using System.Globalization;

namespace Expo.Modeling.Tests;

/// <summary>Sums over a problem's data, functions and derivatives at a fixed point, to compare with a reference reader's.</summary>
internal static class Fingerprint
{
    private const double Tolerance = 1e-7;

    public static double[] PointOf(Problem<double> problem) =>
    [
        .. Enumerable.Range(0, problem.VariableCount)
            .Select(k => Math.Min(Math.Max(problem.Start.Span[k] + (0.01 * Math.Sin(k + 1)), problem.VariableLower.Span[k]), problem.VariableUpper.Span[k])),
    ];

    public static Dictionary<string, double> Of(Problem<double> problem)
    {
        (int n, int m, double sense) = (problem.VariableCount, problem.ConstraintCount, problem.Maximize ? -1 : 1);
        double[] x = PointOf(problem);

        // The callbacks negate a maximised objective; negating y too negates the whole Lagrangian.
        double[] y = [.. Enumerable.Range(0, m).Select(k => sense * Math.Cos(k + 1))];
        double[] c = new double[m], g = new double[n], jv = new double[m], hv = new double[n];
        double[] j = new double[problem.JacobianRows.Length], h = new double[problem.HessianRows.Length];
        problem.EvalFc(x, out double f, c);
        problem.EvalGj(x, g, j);
        problem.EvalHl(x, y, h);
        for (int k = 0; k < j.Length; k++)
            jv[problem.JacobianRows.Span[k]] += j[k] * Math.Cos(problem.JacobianColumns.Span[k] + 1);
        for (int k = 0; k < h.Length; k++)
        {
            (int row, int column) = (problem.HessianRows.Span[k], problem.HessianColumns.Span[k]);
            hv[row] += h[k] * Math.Cos(column + 1);
            hv[column] += row == column ? 0 : h[k] * Math.Cos(row + 1);
        }

        double[] bounds = [.. problem.VariableLower.Span, .. problem.VariableUpper.Span, .. problem.ConstraintLower.Span, .. problem.ConstraintUpper.Span];
        double[] finite = [.. bounds.Select(Math.Abs).Where(bound => bound < 1e19)];
        return new()
        {
            ["n"] = n,
            ["m"] = m,
            ["finite_bounds"] = finite.Length,
            ["bound_sum"] = finite.Sum(),
            ["start_sum"] = problem.Start.ToArray().Sum(Math.Abs),
            ["f"] = sense * f,
            ["c"] = Weigh(c),
            ["g"] = Weigh(g),
            ["jv"] = Weigh(jv),
            ["hv"] = Weigh(hv),
        };
    }

    /// <summary>The columns of a row that the problem does not match, in words.</summary>
    public static List<string> Mismatches(Problem<double> problem, IReadOnlyDictionary<string, string> row) =>
    [
        .. from value in Of(problem)
           let expected = double.Parse(row[value.Key], CultureInfo.InvariantCulture)
           where !(Math.Abs(value.Value - expected) <= Tolerance * Math.Max(1, Math.Abs(expected)))
           select $"{row["name"]}: {value.Key} is {value.Value}, not {expected}",
    ];

    private static double Weigh(double[] values) => values.Select((value, k) => Math.Abs(value) * (2 + Math.Sin(k + 1))).Sum();
}
