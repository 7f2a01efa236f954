namespace Expo.Modeling;

// The functions of statistics. Each keeps its relative accuracy, and that of its derivatives, where the plain formula would cancel or overflow.
public static partial class Functions
{
    /// <summary>1 − erf x.</summary>
    public static Expression<T> Erfc<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Erfc, x);

    /// <summary>The standard normal distribution function, Φ(x).</summary>
    public static Expression<T> NormalCdf<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.NormalCdf, x);

    /// <summary>log Φ(x), which is finite far beyond where Φ underflows.</summary>
    public static Expression<T> LogNormalCdf<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.LogNormalCdf, x);

    /// <summary>log(1 + x).</summary>
    public static Expression<T> Log1p<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Log1p, x);

    /// <summary>eˣ − 1.</summary>
    public static Expression<T> Expm1<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Expm1, x);

    /// <summary>1/(1 + e⁻ˣ).</summary>
    public static Expression<T> Logistic<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Logistic, x);

    /// <summary>log(1 + eˣ).</summary>
    public static Expression<T> Softplus<T>(Expression<T> x)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.LogAddExp, x, T.Zero);

    /// <summary>√(x² + y²). It has no slope at the origin.</summary>
    public static Expression<T> Hypot<T>(Expression<T> x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Hypot, x, y);

    /// <summary>√(x² + y²).</summary>
    public static Expression<T> Hypot<T>(Expression<T> x, T y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Hypot, x, y);

    /// <summary>√(x² + y²).</summary>
    public static Expression<T> Hypot<T>(T x, Expression<T> y)
        where T : unmanaged, IFloatingPointIeee754<T> => Expression<T>.Apply(Operation.Hypot, x, y);

    /// <summary>The logarithm of the sum of the terms' exponentials.</summary>
    public static Expression<T> LogSumExp<T>(params IEnumerable<Expression<T>> terms)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // In pairs, so that the depth, and with it the work of the chain rule, grows only as a logarithm.
        static Expression<T> Of(ReadOnlySpan<Expression<T>> some) =>
            some.Length == 1 ? some[0] : Expression<T>.Apply(Operation.LogAddExp, Of(some[..(some.Length / 2)]), Of(some[(some.Length / 2)..]));
        ArgumentNullException.ThrowIfNull(terms);
        return terms.ToArray() is { Length: > 0 } all ? Of(all) : throw new ArgumentException("There are no terms.", nameof(terms));
    }
}
