namespace Expo.Local.LeastSquares;

/// <summary>
/// The Jacobian may lose rank at a strict minimum, as a Nelson–Siegel curve's does where its hump vanishes. The residuals' own curvature
/// then determines the parameters, as it does not on a plateau or for a formula with a parameter too many.
/// </summary>
internal static class SingularMinimum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Over twice the step a parabola rises 4 times as much, to within this. The tangent to a level valley rises 16 times as much, and noise at random.
    private const double Leeway = 0.05;

    // The rise must stand out from the noise, and over a parameter's size come to this share of the cost.
    private const double Clearance = 100;
    private static readonly T LeastRise = Precision<T>.EpsilonTo(0.2), Step = Precision<T>.EpsilonTo(0.25);

    /// <summary>Gives the point's triangle a row with that curvature, if the factor lacks one direction and the cost's values show any along it.</summary>
    public static bool TryStiffen(IResiduals<T> objective, FitPoint<T> point, PivotedFactor<T> factor)
    {
        if (factor.Dependent is not [var j] || point.IsFlat[j])
            return false;

        (Box<T> box, T[] direction) = (objective.Box, factor.IdleDirection(point, j, T.Zero));
        (T step, (T ahead, T behind)) = (Step * box.Reach(point.P, direction), box.Room(point.P, direction));
        T Rise(T length) =>
            ((objective.CostAt(box.Move(point.P, direction, length)) + objective.CostAt(box.Move(point.P, direction, -length))) / 2) - point.Cost;
        T rise = T.Min(ahead, behind) > 2 * step ? Rise(step) : T.Zero;
        if (!(rise > T.Max(Clearance * point.CostNoise, LeastRise * Step * Step * point.Cost) && T.Abs(Rise(2 * step) - (4 * rise)) < Leeway * rise))
            return false;

        var row = new T[direction.Length + 1];
        row[j] = T.Sqrt(rise) / step;
        point.R.Absorb(row, 1, 1);
        point.Norms[j] = Triangle<T>.Norm(point.R.Column(j));
        return true;
    }
}
