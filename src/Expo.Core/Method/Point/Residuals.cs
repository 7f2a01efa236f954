using static Expo.Scalar;

namespace Expo.Method.Point;

/// <summary>How far an iterate is from the optimality conditions, in the method's units. These steer the method; they do not stop it.</summary>
/// <param name="Primal">‖r‖∞, where r = c − s.</param>
/// <param name="MeanPrimal">The root mean square of r.</param>
/// <param name="Violation">The 2-norm of the amounts by which c is outside its bounds.</param>
/// <param name="Dual">The largest entry of the Lagrangian's gradient in v, over <paramref name="MultiplierScale"/>.</param>
/// <param name="Products">The least, mean and largest z·distance.</param>
/// <param name="LargestMultiplier">‖y‖∞.</param>
/// <param name="MultiplierScale">1, or more where the multipliers are large.</param>
internal readonly record struct Residuals<T>(T Primal, T MeanPrimal, T Violation, T Dual, (T Least, T Mean, T Largest) Products, T LargestMultiplier, T MultiplierScale)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Errors count relative to the multipliers once their mean is above this (Wächter and Biegler 2006).
    private const double LargeMultiplier = 100;

    /// <summary>The error in the problem's own optimality conditions.</summary>
    public T Error => Max(Max(Primal, Dual), Centrality(T.Zero));

    /// <summary>The largest |z·distance − τ|, relative to large multipliers.</summary>
    public T Centrality(T tau) => T.IsFinite(Products.Least) ? Max(Products.Largest - tau, tau - Products.Least) / MultiplierScale : T.Zero;

    /// <summary>Measures a point at which Jᵀy is <paramref name="force"/>; <paramref name="dual"/> is scratch as long as v.</summary>
    public static Residuals<T> Of(Iterate<T> point, ReadOnlySpan<T> force, Span<T> dual)
    {
        ReadOnlySpan<bool> isFixed = point.Bounds.IsFixed;
        ReadOnlySpan<T> g = point.G, y = point.Y, z = point.Z, distance = point.Distance;
        (int n, int m, T weight) = (g.Length, y.Length, point.ObjectiveWeight);
        for (int j = 0; j < n; j++)
            dual[j] = isFixed[j] ? T.Zero : (weight * g[j]) - force[j];

        T largest = T.Zero, squares = T.Zero, outside = T.Zero, multipliers = T.Zero, largestMultiplier = T.Zero;
        ReadOnlySpan<T> c = point.C, slack = point.V[n..], lower = point.Bounds.Lower[n..], upper = point.Bounds.Upper[n..];
        for (int i = 0; i < m; i++)
        {
            T r = c[i] - slack[i], excess = c[i] - Clamp(c[i], lower[i], upper[i]);
            (largest, squares, outside) = (Max(largest, T.Abs(r)), squares + (r * r), outside + (excess * excess));
            (multipliers, largestMultiplier) = (multipliers + T.Abs(y[i]), Max(largestMultiplier, T.Abs(y[i])));
            dual[n + i] = isFixed[n + i] ? T.Zero : y[i];
        }

        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        T products = T.Zero, most = T.Zero, least = T.PositiveInfinity;
        for (int k = 0; k < list.Length; k++)
        {
            T product = z[k] * distance[k];
            dual[list[k].Index] -= list[k].Sign * z[k];
            multipliers += z[k];
            (products, most, least) = (products + product, Max(most, product), Min(least, product));
        }

        T scale = AtLeast(1, multipliers / (LargeMultiplier * Math.Max(1, m + list.Length)));
        return new(
            largest, Min(T.Sqrt(squares / Math.Max(1, m)), largest), Min(T.Sqrt(outside), Math.Sqrt(m) * largest), MaxNorm<T>(dual) / scale,
            (least, products / Math.Max(1, list.Length), most), largestMultiplier, scale);
    }
}
