using Expo.Local.InteriorPoint.Point;
using Expo.Local.InteriorPoint.Recovery;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Local.InteriorPoint.Diagnostics;

/// <summary>Differences of an objective that is rounded, or read from printed output, are zero almost everywhere. This looks for the edge of the tread.</summary>
internal sealed class Staircase<T>(CurrentPoint<T> point, ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Rounding affects every variable alike, so a few are enough. Each is moved by up to its size.
    private const int MostVariables = 4;

    // A smaller jump, relative to f, is the precision's own rounding.
    private static readonly T LeastJump = 1e3 * Precision<T>.Epsilon;

    private T[] x = [], c = [];

    /// <summary>A variable along which f is constant and then jumps, with that jump in the user's units. Only one without slope is tried, unless <paramref name="triesAny"/>.</summary>
    public (int Variable, T Jump)? Find(bool triesAny)
    {
        for (int j = 0, tried = 0; j < problem.N && tried < MostVariables; j++)
        {
            if (point.Bounds.IsFixed[j] || !(triesAny || point.G[j] == T.Zero))
                continue;

            tried++;
            T size = point.Size(j), above = Min(size, point.Bounds.Upper[j] - point.V[j]), below = Min(size, point.V[j] - point.Bounds.Lower[j]);
            if (Jump(j, above >= below ? above : -below) is { } jump)
                return (j, jump / problem.Scaling.Objective);
        }

        return null;
    }

    /// <summary>Bisects for the place where f first changes. A continuous f changes by ever less as the bracket closes.</summary>
    private T? Jump(int j, T reach)
    {
        (T flat, T far, T change, T earlier) = (T.Zero, T.One, Change(j, reach), T.Zero);
        for (T width = Of<T>(0.5); width > Precision<T>.EpsilonTo(0.7) && change > LeastJump * T.Abs(point.F); width = 0.5 * width)
        {
            T here = Change(j, (flat + width) * reach);
            (flat, far, change) = here == T.Zero ? (flat + width, far, change) : (flat, flat + width, here);
            earlier = width > Precision<T>.SqrtEpsilon ? change : earlier;
        }

        return flat > Precision<T>.SqrtEpsilon && change == earlier && change > LeastJump * T.Abs(point.F) ? change : null;
    }

    private T Change(int j, T step)
    {
        point.X.CopyTo(Sized(ref x, problem.N));
        x[j] = point.Bounds.Inside(j, x[j] + step, T.Zero);
        return problem.TryEvaluateFunctions(x, out T f, Sized(ref c, problem.M)) ? T.Abs(f - point.F) : T.NaN;
    }
}
