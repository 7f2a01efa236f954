namespace Expo.Sparse;

/// <summary>The outcome of an analysis or a factorisation.</summary>
public enum FactorStatus
{
    /// <summary>It succeeded.</summary>
    Success = 0,

    /// <summary>The factorisation is complete, and has zero pivots. Consistent systems can still be solved.</summary>
    Singular = 1,

    /// <summary>The factorisation stopped early, with more negative eigenvalues than the caller allowed.</summary>
    TooManyNegative = 2,

    /// <summary>The matrix holds NaN or an infinity, or the factorisation overflowed.</summary>
    NotFinite = -1,

    /// <summary>The factor has more entries than the index type can count. Use <see cref="long"/>.</summary>
    IndexOverflow = -2,

    /// <summary>The factor does not fit in memory.</summary>
    OutOfMemory = -3,

    /// <summary>It failed for another reason, which <see cref="ISymmetricSolver{T, TInt}.Failure"/> gives. The built-in solver never reports this.</summary>
    Failed = -4,
}
