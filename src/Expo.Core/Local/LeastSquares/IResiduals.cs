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

    /// <summary>The parameters whose best values follow from the others' by one linear solve.</summary>
    bool[] IsLinear { get; }

    /// <summary>The same sum over few enough of the residuals to be tried at many points.</summary>
    IResiduals<T> Sample { get; }

    /// <summary>Fills in a point from its parameters, and returns whether it is usable.</summary>
    bool Evaluate(FitPoint<T> point);

    /// <summary>Adds to a usable point the curvature that JᵀJ leaves out.</summary>
    void AddCurvature(FitPoint<T> point);

    /// <summary>The share of a minimum's cost that another must get below to replace it; null if the residuals show it to be the right one.</summary>
    double? ShareToBeat(FitPoint<T> point);

    /// <summary>Other values for the given parameters, which the data suggest.</summary>
    IEnumerable<T[]> Guesses(T[] p, int[] parameters);

    /// <summary>What has no value at p, in words that follow "where".</summary>
    string DescribeFault(T[] p);
}
