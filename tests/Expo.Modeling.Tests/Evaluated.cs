namespace Expo.Modeling.Tests;

/// <summary>A problem's functions and derivatives at one point, as dense arrays. Row 0 is the objective, and row i + 1 is constraint i.</summary>
internal sealed record Evaluated(Float128[] Values, Float128[][] Gradients, Float128[][] Hessian)
{
    /// <summary>From the problem's callbacks.</summary>
    public static Evaluated Of<T>(Problem<T> problem, double[] point, double[]? multipliers = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        T[] x = [.. point.Select(T.CreateChecked)], y = [.. (multipliers ?? new double[m]).Select(T.CreateChecked)];
        T[] values = new T[m + 1], g = new T[n], j = new T[problem.JacobianRows.Length], h = new T[problem.HessianRows.Length];

        // Outputs must be overwritten, and the Hessian must not count on the other callbacks coming first.
        foreach (T[] output in new[] { values, g, j, h })
            Array.Fill(output, T.NaN);
        problem.EvalHl(x, y, h);
        problem.EvalGj(x, g, j);
        problem.EvalFc(x, out values[0], values.AsSpan(1));

        var result = new Evaluated([.. values.Select(Float128.CreateChecked)], Matrix(m + 1, n), Matrix(n, n));
        result.Gradients[0] = [.. g.Select(Float128.CreateChecked)];
        for (int k = 0; k < j.Length; k++)
            result.Gradients[problem.JacobianRows.Span[k] + 1][problem.JacobianColumns.Span[k]] += Float128.CreateChecked(j[k]);
        for (int k = 0; k < h.Length; k++)
        {
            (int row, int column) = (problem.HessianRows.Span[k], problem.HessianColumns.Span[k]);
            result.Hessian[column][row] = result.Hessian[row][column] += Float128.CreateChecked(h[k]);
        }

        return result;
    }

    /// <summary>From central differences of function values alone, which in quad are good to about 16 digits.</summary>
    public static Evaluated ByDifferences(Func<Float128[], Float128[]> rows, double[] point, double[]? multipliers = null)
    {
        Float128 step = Float128.ScaleB(Float128.One, -30);
        Float128[] At(int first, int by, int second = 0, int andBy = 0)
        {
            Float128[] x = [.. point.Select(Float128.CreateChecked)];
            x[first] += by * step;
            x[second] += andBy * step;
            return rows(x);
        }

        Float128 Lagrangian(Float128[] values) => (multipliers ?? []).Index().Aggregate(values[0], (sum, y) => sum - (y.Item * values[y.Index + 1]));

        Float128[] centre = At(0, 0);
        var result = new Evaluated(centre, Matrix(centre.Length, point.Length), Matrix(point.Length, point.Length));
        for (int i = 0; i < point.Length; i++)
        {
            (Float128[] ahead, Float128[] behind) = (At(i, 1), At(i, -1));
            for (int row = 0; row < centre.Length; row++)
                result.Gradients[row][i] = (ahead[row] - behind[row]) / (2 * step);
            for (int k = 0; k <= i; k++)
            {
                result.Hessian[k][i] = result.Hessian[i][k] =
                    (Lagrangian(At(i, 1, k, 1)) - Lagrangian(At(i, 1, k, -1)) - Lagrangian(At(i, -1, k, 1)) + Lagrangian(At(i, -1, k, -1))) / (4 * step * step);
            }
        }

        return result;
    }

    public static Evaluated ByDifferences(Problem<Float128> problem, double[] point, double[]? multipliers = null) => ByDifferences(
        x =>
        {
            var values = new Float128[problem.ConstraintCount + 1];
            problem.EvalFc(x, out values[0], values.AsSpan(1));
            return values;
        },
        point,
        multipliers);

    /// <summary>Asserts that each entry is within a tolerance of the expected one, relative to the largest of its kind or to 1.</summary>
    public void AssertNear(Evaluated expected, double tolerance)
    {
        AssertNear("value", [expected.Values], [Values], tolerance);
        AssertNear("gradient", expected.Gradients, Gradients, tolerance);
        AssertNear("Hessian", expected.Hessian, Hessian, tolerance);
    }

    private static void AssertNear(string what, Float128[][] expected, Float128[][] actual, double tolerance)
    {
        Float128 scale = expected.SelectMany(row => row).Select(Float128.Abs).Append(Float128.One).Max();
        for (int row = 0; row < expected.Length; row++)
        {
            for (int column = 0; column < expected[row].Length; column++)
            {
                if (!(Float128.Abs(actual[row][column] - expected[row][column]) <= tolerance * scale))
                    Assert.Fail($"The {what} at ({row}, {column}) is {actual[row][column]}, not {expected[row][column]}.");
            }
        }
    }

    private static Float128[][] Matrix(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new Float128[columns])];
}
