namespace Expo.Verdicts;

/// <summary>Why the steps pause. Unless the solver can recover, the run ends with it.</summary>
internal enum StopReason
{
    Converged,
    Unbounded,

    /// <summary>Unbounded, but so far out that rounding hides whether the point is feasible.</summary>
    Diverged,

    /// <summary>The steps have ended after a steady fall over many orders of magnitude, which may or may not have an end.</summary>
    SteadyDecrease,

    /// <summary>At a local minimum of the violation.</summary>
    Infeasible,

    /// <summary>Steps in this mode get no nearer to the constraints.</summary>
    Blocked,

    /// <summary>A soft penalty has cut the violation enough for the stiff one.</summary>
    Recovered,

    /// <summary>Steps are too small, or get nowhere.</summary>
    Stalled,

    /// <summary>Steps are cut short at a kink of the formulas.</summary>
    Kink,

    /// <summary>Rounding keeps the points from passing.</summary>
    RoundingLimited,

    /// <summary>Another period of steps has passed. This alone never ends a run.</summary>
    Slow,

    /// <summary>The run has used up its share of the iterations.</summary>
    Unfinished,

    /// <summary>A limit of the solve forbids another iteration.</summary>
    Limit,

    /// <summary>No shift gave the Newton system the right inertia.</summary>
    NoFactorization,

    /// <summary>No shift gave the Newton system a usable solution.</summary>
    NoSolution,

    /// <summary>The functions or their derivatives fail at and near the point.</summary>
    NoEvaluation,
}
