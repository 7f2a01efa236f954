namespace Expo.Modeling;

// Small dense algebra. A vector is any list of expressions, and a matrix is an array of them, or of numbers, with two dimensions.
public static partial class Functions
{
    /// <summary>The sum of the squares.</summary>
    public static Expression<T> SquaredNorm<T>(IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Sum(x, Square);

    /// <summary>The Euclidean length. It has no slope at zero, so prefer its square where that may be reached.</summary>
    public static Expression<T> Norm<T>(IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Sqrt(SquaredNorm(x));

    /// <summary>The sum of the absolute values.</summary>
    public static Expression<T> Norm1<T>(IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Sum(x, Abs);

    /// <summary>The largest absolute value.</summary>
    public static Expression<T> NormInfinity<T>(IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T> => x.Select(Abs).DefaultIfEmpty(T.Zero).Aggregate(Max);

    /// <summary>The cross product of two vectors of three entries.</summary>
    public static Expression<T>[] Cross<T>(IReadOnlyList<Expression<T>> a, IReadOnlyList<Expression<T>> b)
        where T : unmanaged, IFloatingPointIeee754<T> => Arguments<T>.Pairs(a, b).Length == 3
            ? [(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]), (a[0] * b[1]) - (a[1] * b[0])]
            : throw new ArgumentException(Invariant($"The vectors have {a.Count} entries, but a cross product needs 3."), nameof(a));

    /// <summary>A matrix whose entries a function gives, from their row and column.</summary>
    public static Expression<T>[,] Matrix<T>(int rows, int columns, Func<int, int, Expression<T>> entry)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentNullException.ThrowIfNull(entry);
        var matrix = new Expression<T>[rows, columns];
        for (int k = 0; k < matrix.Length; k++)
            matrix[k / columns, k % columns] = entry(k / columns, k % columns);
        return matrix;
    }

    /// <summary>A matrix of numbers, as one of expressions.</summary>
    public static Expression<T>[,] Matrix<T>(T[,] numbers)
        where T : unmanaged, IFloatingPointIeee754<T> => Matrix<T>(Size(numbers).Rows, Size(numbers).Columns, (i, j) => numbers[i, j]);

    /// <summary>The transpose.</summary>
    public static Expression<T>[,] Transpose<T>(Expression<T>[,] matrix)
        where T : unmanaged, IFloatingPointIeee754<T> => Matrix(Size(matrix).Columns, Size(matrix).Rows, (i, j) => matrix[j, i]);

    /// <summary>A matrix of numbers times a vector.</summary>
    public static Expression<T>[] Product<T>(T[,] matrix, IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            [.. Enumerable.Range(0, RowsFor(matrix, x)).Select(i => Sum(x.Count, j => matrix[i, j] * x[j]))];

    /// <summary>A matrix times a vector.</summary>
    public static Expression<T>[] Product<T>(Expression<T>[,] matrix, IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            [.. Enumerable.Range(0, RowsFor(matrix, x)).Select(i => Sum(x.Count, j => matrix[i, j] * x[j]))];

    /// <summary>The product of two matrices.</summary>
    public static Expression<T>[,] Product<T>(Expression<T>[,] left, Expression<T>[,] right)
        where T : unmanaged, IFloatingPointIeee754<T> => Size(left).Columns == Size(right).Rows
            ? Matrix(left.GetLength(0), right.GetLength(1), (i, j) => Sum(right.GetLength(0), k => left[i, k] * right[k, j]))
            : throw new ArgumentException(Invariant($"The left matrix has {left.GetLength(1)} columns, but the right has {right.GetLength(0)} rows."));

    /// <summary>
    /// The x of matrix·x = b, or with more rows than columns that of least squares. It needs no pivoting, and is smooth while the columns are independent.
    /// </summary>
    public static Expression<T>[] LinearSolve<T>(Expression<T>[,] matrix, IReadOnlyList<Expression<T>> b)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int rows, int n) = Size(matrix);
        if (Arguments<T>.RequireItems(b, nameof(b)).Count != rows || rows < n)
            throw new ArgumentException(Invariant($"The matrix is {rows} by {n} and b has {b.Count} entries; it needs a row for each, and no more columns."));

        // Modified Gram–Schmidt on the columns and b together, which is backward stable (Björck 1967).
        Expression<T>[][] columns = [.. Enumerable.Range(0, n).Select(j => Enumerable.Range(0, rows).Select(i => matrix[i, j]).ToArray()), [.. b]];
        var upper = new Expression<T>[n, n + 1];
        for (int k = 0; k < n; k++)
        {
            Expression<T> inverse = T.One / SquaredNorm(columns[k]);
            for (int j = k + 1; j <= n; j++)
            {
                Expression<T> share = upper[k, j] = Dot<T>(columns[k], columns[j]) * inverse;
                columns[j] = [.. columns[j].Zip(columns[k], (entry, along) => entry - (share * along))];
            }
        }

        return Substitute(upper);
    }

    /// <summary>The same for a positive definite matrix, such as a mass matrix, in a sixth of the operations. It reads only the upper triangle.</summary>
    public static Expression<T>[] CholeskySolve<T>(Expression<T>[,] matrix, IReadOnlyList<Expression<T>> b)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = RowsFor(matrix, b);
        Arguments<T>.RequireCount(b.Count, nameof(b), n, "a column of the matrix");
        Expression<T>[,] upper = Matrix(n, n + 1, (i, j) => j < n ? matrix[i, j] : b[i]);
        for (int k = 0; k < n; k++)
        {
            Expression<T> inverse = T.One / upper[k, k];
            for (int j = n; j > k; j--)
            {
                Expression<T> share = upper[k, j] * inverse;
                for (int i = k + 1; i <= Math.Min(j, n - 1); i++)
                    upper[i, j] -= upper[k, i] * share;
                upper[k, j] = share;
            }
        }

        return Substitute(upper);
    }

    /// <summary>Solves with a unit upper triangle, whose last column is the right-hand side.</summary>
    private static Expression<T>[] Substitute<T>(Expression<T>[,] upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var x = new Expression<T>[upper.GetLength(0)];
        for (int k = x.Length - 1; k >= 0; k--)
            x[k] = upper[k, x.Length] - Sum(x.Length - 1 - k, j => upper[k, k + 1 + j] * x[k + 1 + j]);
        return x;
    }

    private static (int Rows, int Columns) Size(Array matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return (matrix.GetLength(0), matrix.GetLength(1));
    }

    private static int RowsFor<T>(Array matrix, IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Size(matrix) is var (rows, columns) && columns == Arguments<T>.RequireItems(x, nameof(x)).Count
            ? rows
            : throw new ArgumentException(Invariant($"The matrix is {rows} by {columns}, but the vector has {x.Count} entries."), nameof(x));
}
