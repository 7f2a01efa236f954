using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Weighs what a violation that no step reduces says about the problem.</summary>
internal readonly struct InfeasibilityEvidence<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Probes = 48;

    /// <summary>Whether the largest violations are as small as the rounding of x alone would cause.</summary>
    public bool IsRounding()
    {
        (int n, int m) = (state.Problem.N, state.Problem.M);
        Span<T> wobble = state.Step.V.AsSpan(0, n), effect = state.Step.Y, blur = state.Step.V.AsSpan(n);
        var noise = new Noise(0);
        blur.Clear();
        for (int round = 0; round < 3; round++)
        {
            for (int j = 0; j < n; j++)
                wobble[j] = noise.Next<T>() * state.Point.V[j];
            state.Problem.Derivatives.MultiplyJacobian(wobble, effect);
            for (int i = 0; i < m; i++)
                blur[i] += T.Abs(effect[i]);
        }

        for (int i = 0; i < m; i++)
        {
            T c = state.Point.C[i], violation = T.Abs(c - Clamp(c, state.Bounds.Lower[n + i], state.Bounds.Upper[n + i]));
            if (violation > 0.1 * state.Residuals.Primal && violation > 100 * Precision<T>.Epsilon * (blur[i] + T.Abs(c)))
                return false;
        }

        return true;
    }

    /// <summary>
    /// At a local minimum of the violation, −yᵀ(c(x) − s) is positive and stationary. If that is its least
    /// value anywhere, as it is for convex constraints, no start can lead to a feasible point (Farkas's lemma).
    /// Says whether random probes of c, near and far, all agree.
    /// </summary>
    public bool LooksGlobal()
    {
        Iterate<T> point = state.Point, probe = state.Iterates.Trial;
        int n = state.Problem.N;
        var noise = new Noise(0);
        for (int round = 0; round < Probes; round++)
        {
            T reach = Of<T>(Math.Pow(10, (round % 4) - 1)), distance = T.Zero;
            for (int j = 0; j < n; j++)
            {
                probe.V[j] = state.Bounds.Inside(j, point.V[j] + (reach * noise.Next<T>() * AtLeast(1, T.Abs(point.V[j]))), T.Zero);
                distance += T.Abs(probe.V[j] - point.V[j]);
            }

            if (!state.Problem.TryEvaluateFunctions(probe))
                continue;

            // What is left of the gradient Jᵀy tilts the function a little.
            T fall = T.Zero, size = T.Zero;
            for (int i = 0; i < point.Y.Length; i++)
                (fall, size) = (fall + (point.Y[i] * (probe.C[i] - point.C[i])), size + T.Abs(point.Y[i]));
            if (fall > Precision<T>.EpsilonTo(0.3) * size * distance)
                return false;
        }

        return true;
    }
}
