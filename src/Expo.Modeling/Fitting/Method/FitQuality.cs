namespace Expo.Modeling.Fitting;

internal enum Quality
{
    /// <summary>The fit is hardly better than a constant.</summary>
    None,

    /// <summary>Much is left unexplained, or the residuals have a shape.</summary>
    Doubtful,

    Good,
}

/// <summary>Tells from its residuals whether a local minimum may be the wrong one.</summary>
internal static class FitQuality<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The shares of a constant's cost that a fit leaves: below the first it is good, and above the others doubtful and worthless.
    private const double GoodShare = 1e-3;
    private const double DoubtfulShare = 0.5;
    private const double WorthlessShare = 0.9;

    // Residuals have a shape if each is this much like the next.
    private const double Correlated = 0.5;

    /// <summary>Judges a point by a sample of the data, in the order of the first predictor.</summary>
    public static Quality Of(FitObjective<T> sample, FitPoint<T> point)
    {
        Observations<T> data = sample.Data;
        T[] r = [.. data.Y];
        Array.Sort(r);
        T middle = r[r.Length / 2];
        sample.WeightedResiduals(point.P, r);

        // The pull w·r of a robust loss keeps outliers from hiding the shape.
        T left = T.Zero, total = T.Zero, alike = T.Zero, spread = T.Zero, previous = T.Zero;
        for (int i = 0; i < r.Length; i++)
        {
            (T cost, T weight, _) = sample.Loss.At(r[i]);
            T pull = weight * r[i];
            (left, total) = (left + cost, total + sample.Loss.At((data.Y[i] - middle) * data.FactorOf(i)).Value);
            (alike, spread, previous) = (alike + (pull * previous), spread + (pull * pull), pull);
        }

        return left > WorthlessShare * total ? Quality.None
            : left > DoubtfulShare * total || (left > GoodShare * total && alike > Correlated * spread) ? Quality.Doubtful
            : Quality.Good;
    }
}
