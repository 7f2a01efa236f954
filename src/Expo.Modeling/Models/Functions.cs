namespace Expo.Modeling;

/// <summary>Functions of expressions, for <c>using static Expo.Modeling.Functions;</c>.</summary>
public static partial class Functions
{
    /// <summary>The square root.</summary>
    public static Expression<T> Sqrt<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Sqrt, x);

    /// <summary>The exponential.</summary>
    public static Expression<T> Exp<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Exp, x);

    /// <summary>The natural logarithm.</summary>
    public static Expression<T> Log<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Log, x);

    /// <summary>The logarithm to base 10.</summary>
    public static Expression<T> Log10<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Log10, x);

    /// <summary>The sine.</summary>
    public static Expression<T> Sin<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Sin, x);

    /// <summary>The cosine.</summary>
    public static Expression<T> Cos<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Cos, x);

    /// <summary>The tangent.</summary>
    public static Expression<T> Tan<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Tan, x);

    /// <summary>The inverse sine.</summary>
    public static Expression<T> Asin<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Asin, x);

    /// <summary>The inverse cosine.</summary>
    public static Expression<T> Acos<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Acos, x);

    /// <summary>The inverse tangent.</summary>
    public static Expression<T> Atan<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Atan, x);

    /// <summary>The hyperbolic sine.</summary>
    public static Expression<T> Sinh<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Sinh, x);

    /// <summary>The hyperbolic cosine.</summary>
    public static Expression<T> Cosh<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Cosh, x);

    /// <summary>The hyperbolic tangent.</summary>
    public static Expression<T> Tanh<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Tanh, x);

    /// <summary>The inverse hyperbolic sine.</summary>
    public static Expression<T> Asinh<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Asinh, x);

    /// <summary>The inverse hyperbolic cosine.</summary>
    public static Expression<T> Acosh<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Acosh, x);

    /// <summary>The inverse hyperbolic tangent.</summary>
    public static Expression<T> Atanh<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Atanh, x);

    /// <summary>The error function.</summary>
    public static Expression<T> Erf<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Erf, x);

    /// <summary>The logarithm of the magnitude of the gamma function.</summary>
    public static Expression<T> LogGamma<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.LogGamma, x);

    /// <summary>The absolute value, which is not smooth at 0.</summary>
    public static Expression<T> Abs<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Abs, x);

    /// <summary>The square.</summary>
    public static Expression<T> Square<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => x * x;

    /// <summary>x to a whole power.</summary>
    public static Expression<T> Pow<T>(Expression<T> x, int y)
        where T : unmanaged, IFloatingPointIeee754<T> => Pow(x, T.CreateChecked(y));

    /// <summary>x to the power y.</summary>
    public static Expression<T> Pow<T>(Expression<T> x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Power, x, y);

    /// <summary>x to the power y.</summary>
    public static Expression<T> Pow<T>(Expression<T> x, T y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Power, x, y);

    /// <summary>x to the power y.</summary>
    public static Expression<T> Pow<T>(T x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Power, x, y);

    /// <summary>The smaller, which is not smooth where the two are equal.</summary>
    public static Expression<T> Min<T>(Expression<T> x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Min, x, y);

    /// <summary>The smaller, which is not smooth where the two are equal.</summary>
    public static Expression<T> Min<T>(Expression<T> x, T y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Min, x, y);

    /// <summary>The smaller, which is not smooth where the two are equal.</summary>
    public static Expression<T> Min<T>(T x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Min, x, y);

    /// <summary>The larger, which is not smooth where the two are equal.</summary>
    public static Expression<T> Max<T>(Expression<T> x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Max, x, y);

    /// <summary>The larger, which is not smooth where the two are equal.</summary>
    public static Expression<T> Max<T>(Expression<T> x, T y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Max, x, y);

    /// <summary>The larger, which is not smooth where the two are equal.</summary>
    public static Expression<T> Max<T>(T x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Max, x, y);

    /// <summary>The angle of the point (x, y).</summary>
    public static Expression<T> Atan2<T>(Expression<T> y, Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Atan2, y, x);

    /// <summary>The angle of the point (x, y).</summary>
    public static Expression<T> Atan2<T>(Expression<T> y, T x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Atan2, y, x);

    /// <summary>The angle of the point (x, y).</summary>
    public static Expression<T> Atan2<T>(T y, Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Atan2, y, x);

    /// <summary>One of two expressions, as a relation holds or not. The other need have no value at that point.</summary>
    public static Expression<T> If<T>(Relation<T> condition, Expression<T> whenTrue, Expression<T> whenFalse)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(condition);
        return Expression<T>.Apply(Operation.Select, [condition.Truth(), whenTrue, whenFalse]);
    }

    /// <summary>The sum of a sequence of any length; 0 if it is empty.</summary>
    public static Expression<T> Sum<T>(IEnumerable<Expression<T>> terms)
        where T : unmanaged, IFloatingPointIeee754<T> => terms.Aggregate((Expression<T>)T.Zero, (sum, term) => sum + term);

    /// <summary>The sum of a term for each item.</summary>
    public static Expression<T> Sum<TItem, T>(IEnumerable<TItem> items, Func<TItem, Expression<T>> term)
        where T : unmanaged, IFloatingPointIeee754<T> => Sum(items.Select(term));

    /// <summary>The sum of a term for each index from 0 to count − 1.</summary>
    public static Expression<T> Sum<T>(int count, Func<int, Expression<T>> term)
        where T : unmanaged, IFloatingPointIeee754<T> => Sum(Enumerable.Range(0, count), term);

    /// <summary>The sum of the terms, each times its weight.</summary>
    public static Expression<T> Dot<T>(IReadOnlyList<T> weights, IReadOnlyList<Expression<T>> terms)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(weights);
        ArgumentNullException.ThrowIfNull(terms);
        return weights.Count == terms.Count
            ? Sum(terms.Count, k => weights[k] * terms[k])
            : throw new ArgumentException(Invariant($"There are {weights.Count} weights for {terms.Count} terms."), nameof(weights));
    }

    /// <summary>The sum of the terms, each times its weight.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expression<T> Dot<T>(IReadOnlyList<Expression<T>> terms, IReadOnlyList<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T> => Dot(weights, terms);

    /// <summary>The inner product of two vectors of expressions.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expression<T> Dot<T>(IReadOnlyList<Expression<T>> left, IReadOnlyList<Expression<T>> right)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        Arguments<T>.RequireCount(right.Count, nameof(right), left.Count, nameof(left));
        return Sum(left.Count, k => left[k] * right[k]);
    }

    /// <summary>xᵀ·matrix·x, for any square matrix. Its zeros cost nothing in a solve.</summary>
    public static Expression<T> QuadraticForm<T>(T[,] matrix, IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(x);
        return matrix.GetLength(0) == x.Count && matrix.GetLength(1) == x.Count
            ? Sum(x.Count, i => x[i] * Sum(i + 1, j => (j == i ? matrix[i, i] : matrix[i, j] + matrix[j, i]) * x[j]))
            : throw new ArgumentException(
                Invariant($"The matrix is {matrix.GetLength(0)} by {matrix.GetLength(1)}, but x has {x.Count} entries."), nameof(matrix));
    }
}
