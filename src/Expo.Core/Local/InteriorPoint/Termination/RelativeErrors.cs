namespace Expo.Local.InteriorPoint.Termination;

/// <summary>Measures a point in ways that no change of units alters, and that a constant in f leaves alone.</summary>
internal sealed class RelativeErrors<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Terms<T> terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // All the terms of a constraint can vanish, as in xy = 0. Below this share of its unit they count as gone.
    private static readonly T Vanished = Precision<T>.EpsilonTo(0.75);

    // A bound below this share of its unit may be a rounded zero, like sin π.
    private static readonly T RoundedZero = 4 * Precision<T>.Epsilon;

    // The barrier moves a variable that is clear of its bound by the share z / (curvature · distance), which matters from a hundredth.
    private const double Percent = 100;

    private T[] curvature = [];

    /// <summary>
    /// The largest violation over its terms, if that exceeds the tolerance.
    /// Where the bound is zero, <paramref name="floor"/> times the constraint's unit is taken off first.
    /// </summary>
    public T RelativeViolation(T floor, T tolerance)
    {
        // A run in the given units must not take the bound of a tiny constraint for a rounded zero.
        (T largest, int n, T roundedZero) =
            (T.Zero, problem.N, RoundedZero / (problem.Scaling.ScalesConstraints ? T.One : problem.Scaling.Origin?.Magnification ?? T.One));
        ReadOnlySpan<T> c = point.C, scale = problem.Scaling.Constraint, lower = point.Bounds.Lower[n..], upper = point.Bounds.Upper[n..];
        for (int i = 0; i < c.Length; i++)
        {
            T unit = AtMost(1, scale[i]), nearest = Clamp(c[i], lower[i], upper[i]), bound = T.Abs(nearest);
            (T violation, T size) =
                (T.Abs(c[i] - nearest) - (unit * (bound > T.Zero ? Min(floor, roundedZero) : floor)), bound > T.Zero ? bound : Vanished * unit);
            if (violation > tolerance * size)
                largest = Max(largest, violation / (size + terms.OfRows[i]));
        }

        return largest;
    }

    /// <summary>Whether some constraint is kept from zero by a bound, and has ended with all its terms below this share of its unit.</summary>
    public bool HasTinyBound(T share)
    {
        for (int i = 0, n = problem.N; i < problem.M; i++)
        {
            if (T.Abs(Clamp(T.Zero, point.Bounds.Lower[n + i], point.Bounds.Upper[n + i])) > RoundedZero && T.Abs(point.C[i]) + terms.OfRows[i] < share)
                return true;
        }

        return false;
    }

    /// <summary>Σ|y|·terms. Where this is large, f is small because terms cancel, as in a minimax fit, and not because its unit is wrong.</summary>
    public T CancellingTerms()
    {
        T sum = T.Zero;
        for (int i = 0; i < problem.M; i++)
            sum += T.Abs(point.Y[i]) * terms.OfRows[i];
        return sum;
    }

    /// <summary>Σ|gx|, or zero if that overflows.</summary>
    public T ObjectiveTerms()
    {
        ReadOnlySpan<T> x = point.X, g = point.G;
        T sum = T.Zero;
        for (int j = 0; j < x.Length; j++)
            sum += T.Abs(x[j] * g[j]);
        return T.IsFinite(sum) ? sum : T.Zero;
    }

    /// <summary>How much f varies with x: Σ|gx| + |x|ᵀ|H||x|.</summary>
    public T Variation()
    {
        ReadOnlySpan<T> x = point.X, g = point.G, curvature = terms.OfColumns;
        T sum = T.Zero;
        for (int j = 0; j < x.Length; j++)
            sum += T.Abs(x[j]) * (T.Abs(g[j]) + curvature[j]);
        return sum;
    }

    /// <summary>
    /// As a share of f's slope, the largest force with which the barrier, and not the bound,
    /// holds a variable that is small because it is near that bound. A bound
    /// is active if curvature could not balance its z on the way there, and inactive if z is small. In between, as for a trace in a mixture, x is still wrong.
    /// </summary>
    public T BarrierForce(T share, T slope)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        (T largest, bool hasCurvature) = (T.Zero, false);
        for (int k = 0; k < list.Length && list[k].Index < problem.N; k++)
        {
            (int j, T distance) = (list[k].Index, point.Distance[k]);
            T z = list[k].Sign * (point.G[j] - point.ConstraintForce[j]);
            if (distance <= share * T.Abs(list[k].Value) || distance * Min(slope, T.One) >= z)
                continue;
            if (!hasCurvature)
                problem.Derivatives.HessianDiagonal(Sized(ref curvature, problem.N));
            (largest, hasCurvature) = (Max(largest, Min(Percent * z, curvature[j] * distance)), true);
        }

        return largest / slope;
    }
}
