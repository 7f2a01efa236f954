namespace Expo;

/// <summary>
/// What the functions' noise can explain where derivatives are approximated, at the point of the last gradient.
/// Multipliers and results are in the method's units, and empty multipliers are zero.
/// </summary>
internal interface IApproximation<T>
{
    /// <summary>Whether the functions bent as smooth ones do. If not, nothing is explained.</summary>
    bool IsSmooth { get; }

    /// <summary>The noise in the Lagrangian.</summary>
    T Noise(ReadOnlySpan<T> y);

    /// <summary>The largest violation of constraint i that may be noise.</summary>
    T RowError(int i);

    /// <summary>The largest entry j of g − Jᵀy that may be noise.</summary>
    T ColumnError(int j, ReadOnlySpan<T> y);

    /// <summary>The likely error of the worst such entry, in the user's units.</summary>
    T LargestError(ReadOnlySpan<T> y);
}
