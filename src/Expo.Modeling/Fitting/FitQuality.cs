namespace Expo.Modeling.Fitting;

/// <summary>Tells from its residuals whether a local minimum may be the wrong one.</summary>
internal static class FitQuality<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The shares of a constant's cost that a fit leaves: below the first it is good, and above the others poor and worthless.
    private const double GoodShare = 1e-3;
    private const double PoorShare = 0.5;
    private const double WorthlessShare = 0.9;

    // Residuals have a shape if each is this much like the next.
    private const double Correlated = 0.5;

    // The user's start may have chosen a poor minimum on purpose, so another must have at most this share of its cost.
    private const double FarBetter = 0.25;

    /// <summary>Judges a point by a sample of the data, in the order of the first predictor.</summary>
    public static double? ShareToBeat(FitObjective<T> sample, FitPoint<T> point)
    {
        Observations<T> data = sample.Data;
        T[] r = [.. data.Y];
        Array.Sort(r);
        T middle = r[r.Length / 2];
        sample.WeightedResiduals(point.P, r);

        // The influence w·r of a robust loss keeps outliers from hiding the shape.
        T left = T.Zero, total = T.Zero, alike = T.Zero, spread = T.Zero, previous = T.Zero;
        for (int i = 0; i < r.Length; i++)
        {
            (T cost, T weight, _) = sample.Loss.At(r[i]);
            T influence = weight * r[i];
            (left, total) = (left + cost, total + sample.Loss.At((data.Y[i] - middle) * data.FactorOf(i)).Value);
            (alike, spread, previous) = (alike + (influence * previous), spread + (influence * influence), influence);
        }

        return left > WorthlessShare * total ? 1
            : left > PoorShare * total || (left > GoodShare * total && alike > Correlated * spread) ? FarBetter
            : null;
    }
}
