using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>
/// The exponential penalty μ Σ [w⁺ exp(−r/μ) + w⁻ exp(r/μ)], with w⁺ − w⁻ = w and w⁺w⁻ = W²/4,
/// written in its multiplier y = W sinh(asinh(w/W) − r/μ) so that nothing overflows.
/// </summary>
internal sealed class Penalty<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>W: the penalty is nearly quadratic for multipliers below this, and exponential above.</summary>
    public const double Width = 100;

    // Below this, asinh(t) rounds to t − t³/6.
    private static readonly T SeriesRange = T.Sqrt(Precision<T>.SqrtEpsilon);

    private readonly T[] weights = new T[m];

    // √(W² + w²), for each weight.
    private readonly T[] radii = new T[m];

    public T Mu { get; set; }

    /// <summary>D = −∂r/∂y.</summary>
    public T Compliance(int i, T y) => Mu / (y == weights[i] ? radii[i] : Radius(y));

    public void SetWeights(ReadOnlySpan<T> y)
    {
        for (int i = 0; i < y.Length; i++)
            (weights[i], radii[i]) = (y[i], Radius(y[i]));
    }

    public void ClearWeights()
    {
        Array.Clear(weights);
        Array.Fill(radii, Of<T>(Width));
    }

    /// <summary>Sets y to the penalty's own multipliers, at which ρ = 0.</summary>
    public void SetMultipliers(Iterate<T> point)
    {
        for (int i = 0; i < m; i++)
        {
            T centre = weights[i] == T.Zero ? T.Zero : T.Asinh(weights[i] / Width);
            point.Y[i] = Width * T.Sinh(centre - ((point.C[i] - point.V[n + i]) / Mu));
        }
    }

    /// <summary>Sets ρ = r + μ(asinh(y/W) − asinh(w/W)), and returns ‖ρ‖₁ and μ Σ (√(W² + y²) − √(W² + w²)).</summary>
    public (T Violation, T Value) Evaluate(Iterate<T> point, Span<T> rho)
    {
        T violation = T.Zero, value = T.Zero;
        for (int i = 0; i < rho.Length; i++)
        {
            T y = point.Y[i], w = weights[i], residual = point.C[i] - point.V[n + i];
            if (y != w)
            {
                // Both differences are rewritten as quotients, which do not cancel.
                T radius = Radius(y);
                T sinh = y * w > T.Zero
                    ? (y - w) * ((y + w) / ((y * radii[i]) + (w * radius)))
                    : ((y * radii[i]) - (w * radius)) / (Width * Width);
                residual += Mu * (T.Abs(sinh) < SeriesRange ? sinh - (sinh * sinh * sinh / 6) : T.Asinh(sinh));
                value += (y - w) * ((y + w) / (radius + radii[i]));
            }

            rho[i] = residual;
            violation += T.Abs(residual);
        }

        return (violation, Mu * value);
    }

    private static T Radius(T y) => T.Abs(y) * Precision<T>.SqrtEpsilon > Width ? T.Abs(y) : T.Sqrt((Width * Width) + (y * y));
}
