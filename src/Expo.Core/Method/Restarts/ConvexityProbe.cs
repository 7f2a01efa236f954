using Expo.Method.Point;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Restarts;

/// <summary>
/// At a local minimum of the violation, −yᵀ(c(x) − s) is positive and stationary. If that is its least
/// value anywhere, as it is for convex constraints, no start can lead to a feasible point (Farkas's lemma).
/// </summary>
internal sealed class ConvexityProbe<T>(CurrentPoint<T> point, ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A dozen at each of four distances, from a tenth of x to a hundred times it.
    private const int Probes = 48;

    private T[] x = [], c = [];

    /// <summary>Whether random probes of c, near and far, all agree.</summary>
    public bool LooksGlobal()
    {
        var noise = new Noise(0);
        Sized(ref x, problem.N);
        for (int round = 0; round < Probes; round++)
        {
            T reach = Of<T>(Math.Pow(10, (round % 4) - 1)), distance = T.Zero;
            for (int j = 0; j < x.Length; j++)
            {
                x[j] = point.Bounds.Inside(j, point.V[j] + (reach * noise.Next<T>() * AtLeast(1, T.Abs(point.V[j]))), T.Zero);
                distance += T.Abs(x[j] - point.V[j]);
            }

            if (!problem.TryEvaluateFunctions(x, out _, Sized(ref c, problem.M)))
                continue;

            // What is left of the gradient Jᵀy tilts the function a little.
            T fall = T.Zero, size = T.Zero;
            for (int i = 0; i < c.Length; i++)
                (fall, size) = (fall + (point.Y[i] * (c[i] - point.C[i])), size + T.Abs(point.Y[i]));
            if (fall > Precision<T>.EpsilonTo(0.3) * size * distance)
                return false;
        }

        return true;
    }
}
