using Expo.Modeling.Routines;

namespace Expo.Modeling.Fitting;

/// <summary>Sums over the weighted residuals of a fit, which are in the data's unit.</summary>
internal static class ResidualSummary<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Sums are made by halves down to this length, so that rounding does not pile up.
    private const int ShortestHalved = 256;

    public static T SumOfSquares(T[] r) => Sum(r.Length, r, static (r, i) => r[i] * r[i]);

    /// <summary>The weighted sum of squares about the weighted mean.</summary>
    public static T TotalSumOfSquares(Observations<T> data)
    {
        (Observations<T> Data, T Largest) scaled = (data, (data.RootWeights is null ? T.One : Scalar.MaxNorm<T>(data.RootWeights)) / data.Unit);
        T mean = Sum(data.Count, scaled, static (all, i) => Square(all.Data.FactorOf(i) / all.Largest) * all.Data.Y[i])
            / Sum(data.Count, scaled, static (all, i) => Square(all.Data.FactorOf(i) / all.Largest));
        return Sum(data.Count, (data, mean), static (all, i) => Square((all.data.Y[i] - all.mean) * all.data.FactorOf(i)));
    }

    /// <summary>The sum that the fit minimised, in the user's units.</summary>
    public static T Objective(T[] r, LossFunction<T> loss, T unit) =>
        unit * (loss.Kind == Loss.L1 ? Sum(r.Length, i => T.Abs(r[i])) : unit * Sum(r.Length, i => loss.At(r[i]).Value));

    /// <summary>The s for which s²(JᵀJ)⁻¹ estimates the covariance under a robust loss. It reorders the residuals.</summary>
    public static T RobustDeviation(T[] r, LossFunction<T> loss, int freedom)
    {
        T count = T.CreateChecked(r.Length);
        if (loss.Kind != Loss.L1)
        {
            // Huber's asymptotic variance: the mean of ψ² over the squared mean of ψ′.
            T slope = Sum(r.Length, i => loss.At(r[i]).Curvature) / count;
            return slope > T.Zero ? T.Sqrt(Sum(r.Length, i => Square(loss.At(r[i]).Weight * r[i])) / T.CreateChecked(freedom)) / slope : T.NaN;
        }

        // Half the reciprocal of the errors' density at 0, from the quantiles around it. The residuals that the fit made vanish are left out.
        int vanished = r.Length - freedom, each = Math.Max(1, (int)Math.Round(Math.Pow(freedom, 2.0 / 3)));
        int low = Math.Max(0, ((freedom - 1) / 2) - each), high = Math.Min(r.Length - 1, (freedom / 2) + vanished + each);
        T width = Quantiles.Select<T>(r, high) - Quantiles.Select<T>(r, low);
        return high - low > vanished ? 0.5 * width * T.CreateChecked(freedom) / T.CreateChecked(high - low - vanished) : T.NaN;
    }

    private static T Square(T value) => value * value;

    private static T Sum(int count, Func<int, T> term) => Sum(count, term, static (term, i) => term(i));

    private static T Sum<TState>(int count, TState state, Func<TState, int, T> term, int first = 0)
    {
        if (count > ShortestHalved)
            return Sum(count / 2, state, term, first) + Sum(count - (count / 2), state, term, first + (count / 2));

        T sum = T.Zero;
        for (int i = first; i < first + count; i++)
            sum += term(state, i);
        return sum;
    }
}
