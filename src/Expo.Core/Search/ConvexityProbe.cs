namespace Expo.Search;

/// <summary>
/// At a local minimum of the violation, −yᵀ(c(x) − s) is positive and stationary. If that is its least
/// value anywhere, as it is for convex constraints, no start can lead to a feasible point (Farkas's lemma).
/// </summary>
internal sealed class ConvexityProbe<T>(LocalSolver<T> solver, Findings<T> findings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A dozen at each of four distances, from a tenth of x to a hundred times it.
    private const int Probes = 48;

    private T[] x = [];

    /// <summary>Whether only poor units could have made the violation seem stationary.</summary>
    public bool IsLinear => solver.Traits.Has(ProblemTraits.LinearConstraints);

    /// <summary>Whether the constraints are known to be convex, or random probes of c, near and far, all agree.</summary>
    public bool LooksGlobal()
    {
        if (solver.Traits.Has(ProblemTraits.ConvexConstraints))
            return true;

        var noise = new Noise(0);
        Sized(ref x, solver.Box.Count);
        for (int round = 0; round < Probes; round++)
        {
            T reach = Of<T>(Math.Pow(10, (round % 4) - 1)), distance = T.Zero;
            for (int j = 0; j < x.Length; j++)
            {
                x[j] = solver.Box.Clamp(j, solver.X(j) + (reach * noise.Next<T>() * Max(solver.Unit(j), T.Abs(solver.X(j)))));
                distance += T.Abs(x[j] - solver.X(j)) / solver.Unit(j);
            }

            // What is left of the gradient Jᵀy tilts the function a little.
            if (solver.Height(x, findings) < -Precision<T>.EpsilonTo(0.3) * distance)
                return false;
        }

        return true;
    }
}
