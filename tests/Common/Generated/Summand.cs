using Expo.Modeling;

namespace Expo.Tests;

/// <summary>A function of one variable.</summary>
internal enum Shape
{
    Linear,
    Square,
    Quartic,
    Exp,
    Log,
    Reciprocal,
    Abs,

    /// <summary>√(1 + u²).</summary>
    Hyperbola,

    /// <summary>log(1 + eᵘ).</summary>
    Softplus,

    Root,
}

/// <summary>weight·shape(aᵀx + b). Every number has few bits, so that the term is the same in every precision.</summary>
internal sealed record Summand(double Weight, Shape Shape, double[] A, double B = 0)
{
    public TNumber Argument<TNumber>(ReadOnlySpan<TNumber> x)
        where TNumber : IFloatingPointIeee754<TNumber>
    {
        TNumber u = TNumber.CreateChecked(B);
        for (int j = 0; j < A.Length; j++)
            u += A[j] == 0 ? TNumber.Zero : TNumber.CreateChecked(A[j]) * x[j];
        return u;
    }

    public TNumber Value<TNumber>(ReadOnlySpan<TNumber> x)
        where TNumber : IFloatingPointIeee754<TNumber>
    {
        TNumber u = Argument(x), one = TNumber.One;
        return TNumber.CreateChecked(Weight) * Shape switch
        {
            Shape.Linear => u,
            Shape.Square => u * u,
            Shape.Quartic => u * u * (u * u),
            Shape.Exp => TNumber.Exp(u),
            Shape.Log => TNumber.Log(u),
            Shape.Reciprocal => one / u,
            Shape.Abs => TNumber.Abs(u),
            Shape.Root => TNumber.Sqrt(u),
            Shape.Hyperbola => TNumber.Sqrt(one + (u * u)),
            _ => TNumber.Log(one + TNumber.Exp(u)),
        };
    }

    /// <summary>The first and second derivatives by the argument.</summary>
    public (T Slope, T Curvature) Derivatives<T>(ReadOnlySpan<T> x)
        where T : IFloatingPointIeee754<T>
    {
        T u = Argument(x), one = T.One, two = one + one, weight = T.CreateChecked(Weight);
        (T slope, T curvature) = Shape switch
        {
            Shape.Linear => (one, T.Zero),
            Shape.Square => (two * u, two),
            Shape.Quartic => (two * two * u * u * u, T.CreateChecked(12) * u * u),
            Shape.Exp => (T.Exp(u), T.Exp(u)),
            Shape.Log => (one / u, -one / (u * u)),
            Shape.Reciprocal => (-one / (u * u), two / (u * u * u)),
            Shape.Abs => (T.CopySign(one, u), T.Zero),
            Shape.Root => (one / (two * T.Sqrt(u)), -one / (two * two * u * T.Sqrt(u))),
            Shape.Hyperbola when T.Sqrt(one + (u * u)) is var root => (u / root, one / (root * root * root)),
            _ => (one / (one + T.Exp(-u)), one / (two + T.Exp(u) + T.Exp(-u))),
        };
        return (weight * slope, weight * curvature);
    }

    public Expression<T> ToExpression<T>(IReadOnlyList<Expression<T>> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Expression<T> u = Functions.Sum(x.Count, j => T.CreateChecked(A[j]) * x[j]) + T.CreateChecked(B);
        return T.CreateChecked(Weight) * Shape switch
        {
            Shape.Linear => u,
            Shape.Square => u * u,
            Shape.Quartic => u * u * (u * u),
            Shape.Exp => Functions.Exp(u),
            Shape.Log => Functions.Log(u),
            Shape.Reciprocal => T.One / u,
            Shape.Abs => Functions.Abs(u),
            Shape.Root => Functions.Sqrt(u),
            Shape.Hyperbola => Functions.Sqrt(T.One + (u * u)),
            _ => Functions.Log(T.One + Functions.Exp(u)),
        };
    }

    public override string ToString() => FormattableString.Invariant($"{Weight}*{Shape}([{string.Join(' ', A)}]x + {B})");
}
