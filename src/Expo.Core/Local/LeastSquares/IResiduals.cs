namespace Expo.Local.LeastSquares;

/// <summary>A sum of losses of many residuals, in a few parameters.</summary>
internal interface IResiduals<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    Box<T> Box { get; }

    int Count { get; }

    /// <summary>The unit in which the residuals are measured, so that their squares stay in range.</summary>
    T Unit { get; }

    /// <summary>Whether the loss is other than a square.</summary>
    bool IsRobust { get; }

    /// <summary>Whether the residuals are plain code, whose slopes cost far more than its values.</summary>
    bool IsBlackBox { get; }

    /// <summary>The parameters whose best values follow from the others' by one linear solve.</summary>
    bool[] IsLinear { get; }

    /// <summary>The same sum over few enough of the residuals to be tried at many points.</summary>
    IResiduals<T> Sample { get; }

    /// <summary>Fills in a point from its parameters, and returns whether it is usable.</summary>
    bool Evaluate(FitPoint<T> point);

    /// <summary>The cost alone; +∞ where there is none.</summary>
    T CostAt(T[] p);

    /// <summary>Jᵀr for a black box's last Jacobian and its residuals at p; null if the cost is not just their squares.</summary>
    T[]? LastSlopesTimesResiduals(T[] p);

    /// <summary>Evaluates a black box again, with steps that suit it here, and with the noise that shows along a step that has failed, if any.</summary>
    bool Refine(FitPoint<T> point, T[] failedStep);

    /// <summary>Adds to a usable point the curvature that JᵀJ leaves out.</summary>
    void AddCurvature(FitPoint<T> point);

    /// <summary>
    /// The share of a minimum's cost that another must get below to replace it, and whether one is likely only near the start.
    /// Null if the residuals show it to be the right one.
    /// </summary>
    (double Share, bool IsNearby)? Doubt(T[] p);

    /// <summary>Other values for the given parameters, in ever wider rings around their start.</summary>
    IEnumerable<IEnumerable<T[]>> Rings(T[] p, int[] parameters);

    /// <summary>Other values for the given parameters, which the data suggest.</summary>
    IEnumerable<T[]> Guesses(T[] p, int[] parameters);

    /// <summary>What has no value at p, in words that follow "where".</summary>
    string DescribeFault(T[] p);
}
