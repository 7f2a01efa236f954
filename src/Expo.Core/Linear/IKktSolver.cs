namespace Expo.Linear;

internal enum KktOutcome
{
    Success,

    /// <summary>There are more than m negative eigenvalues: the Hessian needs a larger shift.</summary>
    NegativeCurvature,

    /// <summary>There are zero eigenvalues, or fewer than m negative ones.</summary>
    Singular,

    /// <summary>The solution is finite, but its residual is large.</summary>
    Inaccurate,

    /// <summary>The arithmetic overflowed.</summary>
    Breakdown,
}

/// <summary>Solves systems with [H, Jᵀ; J, 0] + diag(<see cref="Diagonal"/>), whose inertia should be (n, m, 0).</summary>
internal interface IKktSolver<T>
{
    /// <summary>Whether a success proves the inertia, as a factorisation does.</summary>
    bool KnowsInertia => false;

    /// <summary>The n + m terms on the diagonal, to be filled before <see cref="Factorize"/>.</summary>
    Span<T> Diagonal { get; }

    /// <summary>The least term on a constraint's diagonal that outweighs the rounding of a factor narrower than T; otherwise zero.</summary>
    T LeastFloor { get; }

    /// <summary>Chooses the pivot order from the present values, unless this solve has one. <see cref="Factorize"/> does so too.</summary>
    void Order()
    {
    }

    KktOutcome Factorize();

    /// <summary>Replaces a right-hand side by the solution. An iterative solver may only now find the inertia wrong.</summary>
    KktOutcome Solve(Span<T> vector);

    bool TryIncreaseStability();

    /// <summary>Notes the shift of the Hessian that a step needed, which may show that the factor has too few digits.</summary>
    void NoteShift(T delta);

    /// <summary>Factorises with more digits for the rest of the solve, if there are more to be had.</summary>
    void Widen();

    /// <summary>Returns to the state of a first solve, but keeps the analysis.</summary>
    void Reset();
}
