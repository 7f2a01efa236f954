namespace Expo.Sparse.Tests;

/// <summary>Families of matrices whose properties are known.</summary>
internal static class TestMatrices<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Random entries in both triangles, with duplicates. A share of the diagonal is absent.</summary>
    public static TestMatrix<T> Indefinite(Random random, int order, double perRow, double zeroDiagonals)
    {
        var matrix = new TestMatrix<T>(order);
        for (int row = 0; row < order; row++)
        {
            if (random.NextDouble() >= zeroDiagonals)
                matrix.Add(row, row, Signed(random) * Math.Pow(10, -random.Next(4)));
        }

        for (int count = 0; count < perRow * order; count++)
        {
            (int row, int column) = (random.Next(order), random.Next(order));
            if (row != column)
                matrix.Add(row, column, Signed(random));
        }

        return matrix;
    }

    /// <summary>B·diag(signs)·Bᵀ as a sum of exact outer products, where B is a permuted triangle with a dominant diagonal.</summary>
    public static TestMatrix<T> Congruent(Random random, int[] signs)
    {
        var matrix = new TestMatrix<T>(signs.Length);
        int[] label = [.. Enumerable.Range(0, signs.Length)];
        random.Shuffle(label);
        for (int k = 0; k < signs.Length; k++)
        {
            (int Row, int Value)[] column =
                [(k, 4), .. Enumerable.Range(0, 3).Select(_ => random.Next(k, signs.Length))
                    .Where(row => row != k).Distinct().Select(row => (row, (2 * random.Next(2)) - 1))];
            foreach ((int row, int value) in column)
            {
                foreach ((int other, int otherValue) in column.Where(entry => entry.Row <= row))
                    matrix.Add(label[row], label[other], signs[k] * value * otherValue);
            }
        }

        return matrix;
    }

    /// <summary>The Laplacian of a box-shaped grid, less a multiple of the identity.</summary>
    public static TestMatrix<T> Grid(int width, int height, int depth, double shift = 0)
    {
        var matrix = new TestMatrix<T>(width * height * depth);
        for (int point = 0; point < matrix.Order; point++)
        {
            matrix.Add(point, point, 6 - shift);
            if (point % width > 0)
                matrix.Add(point, point - 1, -1);
            if (point / width % height > 0)
                matrix.Add(point, point - width, -1);
            if (point >= width * height)
                matrix.Add(point, point - (width * height), -1);
        }

        return matrix;
    }

    /// <summary>The Newton matrix of a control problem: states, controls, then one equality for each step.</summary>
    public static TestMatrix<T> Control(int steps, double curvature = 1, double regularisation = 0)
    {
        var matrix = new TestMatrix<T>(3 * steps);
        for (int step = 0; step < steps; step++)
        {
            (int state, int control, int equality) = (step, steps + step, (2 * steps) + step);
            matrix.Add(state, state, 0);
            matrix.Add(control, control, curvature);
            matrix.Add(equality, equality, -regularisation);
            matrix.Add(equality, state, 1);
            matrix.Add(equality, control, -0.1);
            if (step > 0)
                matrix.Add(equality, state - 1, -0.9);
        }

        return matrix;
    }

    private static double Signed(Random random) => (0.1 + random.NextDouble()) * ((2 * random.Next(2)) - 1);
}
