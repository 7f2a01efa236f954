namespace Expo.Modeling;

/// <summary>What a fit or a model sums over its weighted residuals r, for a scale s such as <see cref="FitOptions{T}.LossScale"/>.</summary>
public enum Loss
{
    /// <summary>r²: least squares.</summary>
    Squares,

    /// <summary>r² up to |r| = s, and 2s|r| − s² beyond, so that an outlier's influence is bounded.</summary>
    Huber,

    /// <summary>s²·log(1 + r²/s²), so that a far outlier has almost no influence.</summary>
    Cauchy,

    /// <summary>|r|, with its corner: least absolute deviations.</summary>
    L1,
}
