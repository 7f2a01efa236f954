namespace Expo.Method;

/// <summary>Why one run of the iteration ended.</summary>
internal enum Ending
{
    Converged,
    Unbounded,

    /// <summary>Unbounded, but so far out that rounding hides whether the point is feasible.</summary>
    Diverged,

    /// <summary>At a local minimum of the violation.</summary>
    Infeasible,

    /// <summary>Steps are too small, or get nowhere.</summary>
    Stalled,

    /// <summary>The run used up its share of the iterations.</summary>
    Unfinished,

    /// <summary>No shift gave the Newton system the right inertia.</summary>
    NoFactorization,

    /// <summary>No shift gave the Newton system a usable solution.</summary>
    NoSolution,

    /// <summary>The functions or their derivatives fail at and near the start.</summary>
    NoEvaluation,
}
