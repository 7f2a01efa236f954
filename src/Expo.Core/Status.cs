namespace Expo;

/// <summary>How an import or a solve ended, with GALAHAD's numbers.</summary>
public enum Status
{
    /// <summary>The structure is imported, and the solver is ready to solve.</summary>
    Imported = 1,

    /// <summary>The returned point meets the stopping test.</summary>
    Solved = 0,

    /// <summary>Memory ran out; <see cref="Inform{T}.BadAllocation"/> names the array.</summary>
    OutOfMemory = -1,

    /// <summary>Releasing memory failed. Managed code never reports this.</summary>
    DeallocationFailed = -2,

    /// <summary>A size, scheme, index, length, bound, option or starting value is wrong.</summary>
    BadInput = -3,

    /// <summary>A lower bound is above its upper bound.</summary>
    InconsistentBounds = -4,

    /// <summary>The constraints are locally infeasible; see <see cref="Inform{T}.ConflictingConstraints"/>.</summary>
    Infeasible = -5,

    /// <summary>The objective is unbounded below.</summary>
    Unbounded = -7,

    /// <summary>The analysis of the Newton system failed; see <see cref="Inform{T}.FactorStatus"/>.</summary>
    AnalysisFailed = -9,

    /// <summary>A factorisation failed; see <see cref="Inform{T}.FactorStatus"/>.</summary>
    FactorizationFailed = -10,

    /// <summary>A solve with the factors failed.</summary>
    SolveFailed = -11,

    /// <summary>The problem is too ill-conditioned to go on.</summary>
    IllConditioned = -16,

    /// <summary>The step is too small to go on.</summary>
    StepTooSmall = -17,

    /// <summary>The limit on iterations or evaluations was reached.</summary>
    IterationLimit = -18,

    /// <summary>The limit on CPU or clock time was reached.</summary>
    TimeLimit = -19,

    /// <summary>The functions cannot be evaluated at or near the start; see <see cref="Inform{T}.BadEvaluation"/>.</summary>
    EvaluationFailed = -78,

    /// <summary>The alive file was removed, the token was cancelled, or the progress callback said stop.</summary>
    Stopped = -82,
}
