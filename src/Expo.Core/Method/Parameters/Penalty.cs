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
        T violation = T.Zero, value = T.Zero;
        ReadOnlySpan<T> multipliers = point.Y, c = point.C, slack = point.V[point.Bounds.N..];
        for (int i = 0; i < rho.Length; i++)
        {
            (T y, (T w, T weightRadius), T residual) = (multipliers[i], weights[i], c[i] - slack[i]);
            if (y != w)
            {
                // Both differences are rewritten as quotients, which do not cancel.
                T radius = Radius(y), mu = MuOf(i);
                T sinh = y * w > T.Zero
                    ? (y - w) * ((y + w) / ((y * weightRadius) + (w * radius)))
                    : ((y * weightRadius) - (w * radius)) / (Width * Width);
                residual += mu * Asinh(sinh);
                value += mu * (y - w) * ((y + w) / (radius + weightRadius));
            }

            rho[i] = residual;
            violation += T.Abs(residual);
        }

        return (violation, value);
    }

    /// <summary>Several times as fast as the library's, at the price of an eighth of the digits just above the series' range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Asinh(T t)
    {
        (T size, T square) = (T.Abs(t), t * t);
        if (size < SeriesRange)
            return t - (t * square * ((T.One / 6) - (square * ((Scalar.Of<T>(3) / 40) - (square * (Scalar.Of<T>(5) / 112))))));
        return T.CopySign(T.Log(size + (T.IsFinite(square) ? T.Sqrt(1 + square) : size)), t);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Radius(T y) => T.Abs(y) * Precision<T>.SqrtEpsilon > Width ? T.Abs(y) : T.Sqrt((Width * Width) + (y * y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T MuOf(int i) => YieldingMu > T.Zero && !bounds.IsFixed[bounds.N + i] ? YieldingMu : Mu;
}
