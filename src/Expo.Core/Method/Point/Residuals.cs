using static Expo.Scalar;

namespace Expo.Method.Point;

/// <summary>How far an iterate is from the optimality conditions, in the method's units. These steer the method; they do not stop it.</summary>
/// <param name="Primal">‖r‖∞, where r = c − s.</param>
/// <param name="ClearPrimal">The same without the entries that the blur hides, which the mean and the dual residual leave out too.</param>
/// <param name="MeanPrimal">The root mean square of r.</param>
/// <param name="Violation">The 2-norm of the amounts by which c is outside its bounds.</param>
/// <param name="Dual">The largest entry of the Lagrangian's gradient in v, over <paramref name="MultiplierScale"/>.</param>
/// <param name="Products">The least, mean and largest z·distance.</param>
/// <param name="LargestMultiplier">‖y‖∞.</param>
/// <param name="MultiplierScale">1, or more where the multipliers are large.</param>
internal readonly record struct Residuals<T>(T Primal, T ClearPrimal, T MeanPrimal, T Violation, T Dual, (T Least, T Mean, T Largest) Products, T LargestMultiplier, T MultiplierScale)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Errors count relative to the multipliers once their mean is above this (Wächter and Biegler 2006).
    private const double LargeMultiplier = 100;

    /// <summary>The error in the problem's own optimality conditions.</summary>
    public T Error => Max(Max(ClearPrimal, Dual), Centrality(T.Zero));

    /// <summary>The largest |z·distance − τ|, relative to large multipliers.</summary>
    public T Centrality(T tau) => T.IsFinite(Products.Least) ? Max(Products.Largest - tau, tau - Products.Least) / MultiplierScale : T.Zero;

    /// <summary>Measures a point at which Jᵀy is <paramref name="force"/>; <paramref name="dual"/> is scratch as long as v.</summary>
    public static Residuals<T> Of(Iterate<T> point, Blur<T> blur, ReadOnlySpan<T> force, Span<T> dual)
    {
        (int n, int m, int bounds) = (point.G.Length, point.Y.Length, point.Z.Length);
        (T largest, T squares, T outside, T multipliers, T largestMultiplier) = MeasureConstraints(point, dual[n..]);
        VectorLoops.Combine(point.ObjectiveWeight, point.G, T.NegativeOne, force, dual[..n]);
        point.Bounds.ClearFixed(dual[..n]);
        (T least, T products, T most, T boundMultipliers) = MeasureBounds(point, dual);
        (T clear, squares) = blur.Exists ? LeaveOutBlur(point, blur, dual[..n]) : (largest, squares);

        T scale = AtLeast(1, (multipliers + boundMultipliers) / (LargeMultiplier * Math.Max(1, m + bounds)));
        return new(
            largest, clear, Min(T.Sqrt(squares / Math.Max(1, m)), clear), Min(T.Sqrt(outside), Math.Sqrt(m) * largest), MaxNorm<T>(dual) / scale,
            (least, products / Math.Max(1, bounds), most), largestMultiplier, scale);
    }

    /// <summary>Also sets the Lagrangian's gradient in the slacks, without z.</summary>
    private static (T Largest, T Squares, T Outside, T Multipliers, T LargestMultiplier) MeasureConstraints(Iterate<T> point, Span<T> dual)
    {
        int n = point.G.Length;
        ReadOnlySpan<T> y = point.Y, c = point.C, slack = point.V[n..], lower = point.Bounds.Lower[n..], upper = point.Bounds.Upper[n..];
        T largest = T.Zero, squares = T.Zero, outside = T.Zero, multipliers = T.Zero, largestMultiplier = T.Zero;
        for (int i = 0; i < y.Length; i++)
        {
            T r = c[i] - slack[i], excess = c[i] - Clamp(c[i], lower[i], upper[i]);
            (largest, squares, outside) = (Max(largest, T.Abs(r)), squares + (r * r), outside + (excess * excess));
            (multipliers, largestMultiplier) = (multipliers + T.Abs(y[i]), Max(largestMultiplier, T.Abs(y[i])));
            dual[i] = lower[i] < upper[i] ? y[i] : T.Zero;
        }

        return (largest, squares, outside, multipliers, largestMultiplier);
    }

    /// <summary>Clears the hidden entries of the Lagrangian's gradient, and measures r without its own.</summary>
    private static (T Largest, T Squares) LeaveOutBlur(Iterate<T> point, Blur<T> blur, Span<T> dual)
    {
        for (int j = 0; j < dual.Length; j++)
            dual[j] = blur.HidesInColumn(j, dual[j]) ? T.Zero : dual[j];

        T largest = T.Zero, squares = T.Zero;
        for (int i = 0; i < point.Y.Length; i++)
        {
            T r = point.Residual(i);
            if (!blur.HidesInRow(i, r))
                (largest, squares) = (Max(largest, T.Abs(r)), squares + (r * r));
        }

        return (largest, squares);
    }

    /// <summary>Also takes z off the Lagrangian's gradient.</summary>
    private static (T Least, T Products, T Most, T Multipliers) MeasureBounds(Iterate<T> point, Span<T> dual)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        ReadOnlySpan<T> z = point.Z, distance = point.Distance;
        T products = T.Zero, most = T.Zero, least = T.PositiveInfinity, multipliers = T.Zero;
        for (int k = 0; k < list.Length; k++)
        {
            T product = z[k] * distance[k];
            dual[list[k].Index] -= list[k].Sign * z[k];
            (products, most, least, multipliers) = (products + product, Max(most, product), Min(least, product), multipliers + z[k]);
        }

        return (least, products, most, multipliers);
    }
}
