using System.Runtime.CompilerServices;
using Expo.Method.Point;
using Expo.Sparse;

namespace Expo.Method.Parameters;

/// <summary>
/// The exponential penalty μ Σ [w⁺ exp(−r/μ) + w⁻ exp(r/μ)], with w⁺ − w⁻ = w and w⁺w⁻ = W²/4,
/// written in its multiplier y = W sinh(asinh(w/W) − r/μ) so that nothing overflows.
/// </summary>
internal readonly struct Penalty<T>(Bounds<T> bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>W: the penalty is nearly quadratic for multipliers below this, and exponential above.</summary>
    public const double Width = 100;

    // Below this, four terms of its series give asinh(t).
    private static readonly T SeriesRange = Precision<T>.EpsilonTo(0.125);

    // Each w, with √(W² + w²).
    private readonly (T Weight, T Radius)[] weights = new (T, T)[bounds.M];

    public T Mu { get; init; }

    /// <summary>The inequalities' own μ, while they yield; otherwise zero.</summary>
    public T YieldingMu { get; init; }

    /// <summary>D = −∂r/∂y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Compliance(int i, T y) => MuOf(i) / (y == weights[i].Weight ? weights[i].Radius : Radius(y));

    /// <summary>Sets w to <paramref name="y"/>, or to zero if that is empty.</summary>
    public void SetWeights(ReadOnlySpan<T> y)
    {
        for (int i = 0; i < weights.Length; i++)
            weights[i] = y.IsEmpty ? (T.Zero, Scalar.Of<T>(Width)) : (y[i], Radius(y[i]));
    }

    /// <summary>Sets y to the penalty's own multipliers, at which ρ = 0.</summary>
    public void SetMultipliers(Draft<T> point)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            T centre = weights[i].Weight == T.Zero ? T.Zero : T.Asinh(weights[i].Weight / Width);
            point.Y[i] = Width * T.Sinh(centre - (point.Residual(i) / Mu));
        }
    }

    /// <summary>Sets ρ = r + μ(asinh(y/W) − asinh(w/W)), and returns ‖ρ‖₁ and μ Σ (√(W² + y²) − √(W² + w²)).</summary>
    public (T Violation, T Value) Evaluate(Iterate<T> point, Span<T> rho)
    {
        ReadOnlySpan<T> c = point.C, slack = point.V[point.Bounds.N..];
        (T value, T range) = (CompareWithWeights(point.Y, rho), SeriesRange);
        for (int i = 0; i < rho.Length; i++)
            rho[i] = c[i] - slack[i] + (MuOf(i) * Asinh(rho[i], range));
        return (VectorLoops.SumNorm<T>(rho), value);
    }

    /// <summary>Sets sinh(asinh(y/W) − asinh(w/W)), and returns μ Σ (√(W² + y²) − √(W² + w²)). Both differences are rewritten as quotients, which do not cancel.</summary>
    private T CompareWithWeights(ReadOnlySpan<T> multipliers, Span<T> sinh)
    {
        T value = T.Zero;
        for (int i = 0; i < sinh.Length; i++)
        {
            (T y, (T w, T weightRadius), sinh[i]) = (multipliers[i], weights[i], T.Zero);
            if (y == w)
                continue;

            T radius = Radius(y);
            sinh[i] = y * w > T.Zero
                ? (y - w) * ((y + w) / ((y * weightRadius) + (w * radius)))
                : ((y * weightRadius) - (w * radius)) / (Width * Width);
            value += MuOf(i) * (y - w) * ((y + w) / (radius + weightRadius));
        }

        return value;
    }

    /// <summary>Several times as fast as the library's, at the price of an eighth of the digits just above the series' range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Asinh(T t, T seriesRange)
    {
        (T size, T square) = (T.Abs(t), t * t);
        if (size < seriesRange)
            return t - (t * square * ((T.One / 6) - (square * ((Scalar.Of<T>(3) / 40) - (square * (Scalar.Of<T>(5) / 112))))));
        return T.CopySign(T.Log(size + (T.IsFinite(square) ? T.Sqrt(1 + square) : size)), t);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Radius(T y) => T.Abs(y) * Precision<T>.SqrtEpsilon > Width ? T.Abs(y) : T.Sqrt((Width * Width) + (y * y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T MuOf(int i) => YieldingMu > T.Zero && !bounds.IsFixed[bounds.N + i] ? YieldingMu : Mu;
}
