namespace Expo.Modeling.Fitting;

/// <summary>Tells from its residuals whether a local minimum may be the wrong one.</summary>
internal sealed class FitQuality<T>(int count)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The shares of a constant's cost that a fit leaves: below the first it is good, and above the others poor and worthless.
    private const double GoodShare = 1e-3;
    private const double PoorShare = 0.5;
    private const double WorthlessShare = 0.8;

    // A black box's calls are worth a search only above this share.
    private const double FairShare = 0.05;

    // Residuals have a shape if each is this much like the next.
    private const double Correlated = 0.5;

    // A good fit may have stepped over a better one if noise has such a shape once in 200 times, and a parameter has changed by the second factor.
    private const double Significant = 2.6, Far = 4;

    // The user's start may have chosen a poor minimum on purpose, so another must have at most this share of its cost.
    private const double FarBetter = 0.25;

    private readonly T[] r = new T[count];

    /// <summary>Judges a point by a sample of the data, in the order of the first predictor.</summary>
    public (double Share, bool IsNearby)? Doubt(FitObjective<T> sample, T[] p)
    {
        (T left, T total, T correlation) = Measure(sample, p);
        if (left > PoorShare * total || (left > (sample.IsBlackBox ? FairShare : GoodShare) * total && correlation > Correlated))
            return (left > WorthlessShare * total ? 1 : FarBetter, false);

        // Each parameter that is fitted takes about 1/m off the correlation of pure noise (Durbin and Watson 1950).
        bool hasShape = correlation > Math.Max(Correlated, Significant / Math.Sqrt(count)) - ((double)p.Length / count);
        bool hasGoneFar = false;
        for (int j = 0; j < p.Length && hasShape && !sample.IsBlackBox; j++)
            hasGoneFar |= !sample.IsLinear[j] && !T.IsZero(sample.Box.Start[j]) && p[j] / sample.Box.Start[j] is var ratio && (ratio < 1 / Far || ratio > Far);
        return hasGoneFar ? (FarBetter, true) : null;
    }

    public bool IsPoor(FitObjective<T> sample, T[] p) => Measure(sample, p) is var (left, total, _) && !(left <= PoorShare * total);

    private (T Left, T Total, T Correlation) Measure(FitObjective<T> sample, T[] p)
    {
        Observations<T> data = sample.Data;
        data.Y.CopyTo(r, 0);
        T middle = Quantiles.Select<T>(r, r.Length / 2);
        sample.WeightedResiduals(p, r);

        // The influence w·r of a robust loss keeps outliers from hiding the shape.
        T left = T.Zero, total = T.Zero, alike = T.Zero, spread = T.Zero, previous = T.Zero;
        for (int i = 0; i < r.Length; i++)
        {
            (T cost, T weight, _) = sample.Loss.At(r[i]);
            T influence = weight * r[i];
            (left, total) = (left + cost, total + sample.Loss.At((data.Y[i] - middle) * data.FactorOf(i)).Value);
            (alike, spread, previous) = (alike + (influence * previous), spread + (influence * influence), influence);
        }

        return (left, total, alike / spread);
    }
}
