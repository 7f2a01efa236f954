using Expo.Sparse;

namespace Expo.Benchmarks.Ldl;

/// <summary>A symmetric matrix, by the coordinates of one triangle.</summary>
internal sealed record Entries(int Order, int[] Rows, int[] Columns, double[] Values)
{
    /// <summary>The Laplacian of a grid, with the 5- or 7-point stencil, or the 9- or 27-point one if <paramref name="box"/> is set.</summary>
    public static Entries Grid(int width, int height, int depth, bool box = false)
    {
        (int X, int Y, int Z)[] stencil =
        [
            .. from z in Enumerable.Range(-1, 2) from y in Enumerable.Range(-1, 3) from x in Enumerable.Range(-1, 3)
               where (9 * z) + (3 * y) + x <= 0 && (box || Math.Abs(x) + Math.Abs(y) + Math.Abs(z) <= 1)
               select (x, y, z),
        ];
        List<int> rows = [], columns = [];
        List<double> values = [];
        for (int point = 0; point < width * height * depth; point++)
        {
            foreach ((int x, int y, int z) in stencil)
            {
                (int i, int j, int k) = ((point % width) + x, (point / width % height) + y, (point / width / height) + z);
                if (i < 0 || i >= width || j < 0 || j >= height || k < 0)
                    continue;
                rows.Add(point);
                columns.Add(i + (width * (j + (height * k))));
                values.Add(columns[^1] == point ? 2 * (stencil.Length - 1) : -1);
            }
        }

        return new(width * height * depth, [.. rows], [.. columns], [.. values]);
    }

    public static Entries Read(string path)
    {
        SymmetricMatrix<double, int> matrix = MatrixMarket.Read<double, int>(path);
        return new(matrix.Order, matrix.Rows.ToArray(), matrix.Columns.ToArray(), matrix.Values.ToArray());
    }

    /// <summary>The same matrix with its rows numbered at random.</summary>
    public Entries Shuffled()
    {
        int[] label = [.. Enumerable.Range(0, Order)];
        new Random(1).Shuffle(label);
        return this with { Rows = [.. Rows.Select(row => label[row])], Columns = [.. Columns.Select(column => label[column])] };
    }
}
