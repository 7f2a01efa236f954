namespace Expo.Local.InteriorPoint.Point;

/// <summary>How far an iterate is from the optimality conditions, in the method's units. These steer the method; they do not stop it.</summary>
/// <param name="Primal">‖r‖∞, where r = c − s.</param>
/// <param name="ClearPrimal">The same without the entries that rounding hides, which the mean and the dual residual leave out too.</param>
/// <param name="MeanPrimal">The root mean square of r.</param>
/// <param name="Violation">The 2-norm of the amounts by which c is outside its bounds.</param>
/// <param name="Dual">The largest entry of the Lagrangian's gradient in v, over <paramref name="MultiplierScale"/>.</param>
/// <param name="Products">The least, mean and largest z·distance.</param>
/// <param name="LargestMultiplier">‖y‖∞.</param>
/// <param name="MultiplierScale">1, or more where the multipliers are large.</param>
internal readonly record struct Residuals<T>(
    T Primal, T ClearPrimal, T MeanPrimal, T Violation, T Dual, (T Least, T Mean, T Largest) Products, T LargestMultiplier, T MultiplierScale)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Errors count relative to the multipliers once their mean is above this (Wächter and Biegler 2006).
    private const double LargeMultiplier = 100;

    /// <summary>The error in the problem's own optimality conditions.</summary>
    public T Error => Max(Max(ClearPrimal, Dual), Centrality(T.Zero));

    /// <summary>The largest |z·distance − τ|, relative to large multipliers.</summary>
    public T Centrality(T tau) => T.IsFinite(Products.Least) ? Max(Products.Largest - tau, tau - Products.Least) / MultiplierScale : T.Zero;

    /// <summary>Measures a point at which Jᵀy is <paramref name="force"/>; <paramref name="dual"/> is scratch as long as v.</summary>
    public static Residuals<T> Of(Iterate<T> point, RoundingLevels<T> rounding, ReadOnlySpan<T> force, Span<T> dual)
    {
        (int n, int m, int bounds) = (point.G.Length, point.Y.Length, point.Z.Length);
        int wide = Wide<T>.Reach(m);
        ConstraintSums sums = wide > 0 ? MeasureConstraints<Wide<T>>(0, wide, point, dual[n..], default) : default;
        (T largest, T squares, T outside, T multipliers, T largestMultiplier) =
            wide < m ? MeasureConstraints<Narrow<T>>(wide, m, point, dual[n..], sums) : sums;
        VectorLoops.Combine(point.ObjectiveWeight, point.G, T.NegativeOne, force, dual[..n]);
        point.Bounds.ClearFixed(dual[..n]);
        (T least, T products, T most, T boundMultipliers) = MeasureBounds(point, new(dual));
        (T clear, squares) = rounding.Exists ? LeaveOutRounding(point, rounding, dual[..n]) : (largest, squares);

        T scale = AtLeast(1, (multipliers + boundMultipliers) / (LargeMultiplier * Math.Max(1, m + bounds)));
        return new(
            largest, clear, Min(T.Sqrt(squares / Math.Max(1, m)), clear), Min(T.Sqrt(outside), Math.Sqrt(m) * largest), MaxNorm<T>(dual) / scale,
            (least, products / Math.Max(1, bounds), most), largestMultiplier, scale);
    }

    /// <summary>Adds to the measures so far. It also sets the Lagrangian's gradient in the slacks, without z.</summary>
    private static ConstraintSums MeasureConstraints<TPack>(int first, int end, Iterate<T> point, Span<T> dual, ConstraintSums before)
        where TPack : struct, IPack<TPack, T>
    {
        int n = point.G.Length;
        ReadOnlySpan<T> ys = point.Y, values = point.C, slacks = point.V[n..], lowers = point.Bounds.Lower[n..], uppers = point.Bounds.Upper[n..];
        TPack largest = TPack.Of(before.Largest), largestMultiplier = TPack.Of(before.LargestMultiplier);
        TPack squares = default, outside = default, multipliers = default;
        for (int i = first; i < end; i += TPack.Count)
        {
            TPack y = TPack.Load(ys, i), c = TPack.Load(values, i), lower = TPack.Load(lowers, i), upper = TPack.Load(uppers, i);
            TPack r = c - TPack.Load(slacks, i), excess = c - TPack.Min(TPack.Max(c, lower), upper);
            (largest, squares, outside) = (TPack.Max(largest, r.Abs()), squares + (r * r), outside + (excess * excess));
            (multipliers, largestMultiplier) = (multipliers + y.Abs(), TPack.Max(largestMultiplier, y.Abs()));
            TPack.IfLess(lower, upper, y).Store(dual, i);
        }

        return new(largest.Largest(), before.Squares + squares.Sum(), before.Outside + outside.Sum(),
            before.Multipliers + multipliers.Sum(), largestMultiplier.Largest());
    }

    /// <summary>Clears the hidden entries of the Lagrangian's gradient, and measures r without its own.</summary>
    private static (T Largest, T Squares) LeaveOutRounding(Iterate<T> point, RoundingLevels<T> rounding, Span<T> dual)
    {
        for (int j = 0; j < dual.Length; j++)
            dual[j] = rounding.HidesInColumn(j, dual[j]) ? T.Zero : dual[j];

        T largest = T.Zero, squares = T.Zero;
        for (int i = 0; i < point.Y.Length; i++)
        {
            T r = point.Residual(i);
            if (!rounding.HidesInRow(i, r))
                (largest, squares) = (Max(largest, T.Abs(r)), squares + (r * r));
        }

        return (largest, squares);
    }

    /// <summary>Also takes z off the Lagrangian's gradient.</summary>
    private static (T Least, T Products, T Most, T Multipliers) MeasureBounds(Iterate<T> point, Unchecked<T> dual)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        Unchecked<T> z = new(point.Z), distance = new(point.Distance);
        T products = T.Zero, most = T.Zero, least = T.PositiveInfinity, multipliers = T.Zero;
        for (int k = 0; k < list.Length; k++)
        {
            T product = z[k] * distance[k];
            dual[list[k].Index] -= list[k].Sign * z[k];
            (products, most, least, multipliers) = (products + product, Max(most, product), Min(least, product), multipliers + z[k]);
        }

        return (least, products, most, multipliers);
    }

    private readonly record struct ConstraintSums(T Largest, T Squares, T Outside, T Multipliers, T LargestMultiplier);
}
