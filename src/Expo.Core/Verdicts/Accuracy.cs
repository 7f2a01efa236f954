namespace Expo.Verdicts;

/// <summary>What a local solver measured at a point, in the user's units, and what the <see cref="Judge{T}"/> made of it.</summary>
internal readonly record struct Accuracy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T Objective { get; init; }

    /// <summary>The size against which a change in the objective is measured.</summary>
    public T ObjectiveSize { get; init; }

    /// <summary>The error in the objective, if the solver knows of more than its rounding.</summary>
    public T Noise { get; init; }

    public T Primal { get; init; }

    public T Dual { get; init; }

    /// <summary>The error in <see cref="Dual"/> itself, where differences stand in for derivatives.</summary>
    public T DualUncertainty { get; init; }

    public T Complementarity { get; init; }

    /// <summary>The entry of (x, c) with the largest complementarity.</summary>
    public int WorstComplementarity { get; init; }

    /// <summary>The sum of the squares of the amounts by which c is outside its bounds.</summary>
    public T SquaredViolation { get; init; }

    /// <summary>Σ|y|·violation, and the rounding of f's terms: about how much lower f may be than it would be on the constraints.</summary>
    public T ViolationEffect { get; init; }

    /// <summary>The solver's estimate of how much f could still fall, beyond its noise.</summary>
    public T Decrease { get; init; }

    /// <summary>The variable or the gap that has the most part in that decrease, over its unit.</summary>
    public T Reach { get; init; }

    /// <summary>At most 1 once the solver's own aims are met, which are stricter than the stopping test.</summary>
    public T Excess { get; init; }

    public bool IsFeasible { get; init; }

    /// <summary>Whether every feasible point so far was one at which rounding may have hidden a conflict.</summary>
    public bool IsFeasibilityInDoubt { get; init; }

    /// <summary>Whether the point is feasible, or so near a solution that it ranks with those that are.</summary>
    public bool IsUsable { get; init; }

    /// <summary>
    /// Whether it is feasible, and what noise does not explain of its residuals is <see cref="Judge{T}.IsWithin">within the tolerances</see>.
    /// </summary>
    public bool MeetsTest { get; init; }

    /// <summary>Whether it meets the test only once rounding or noise is allowed for.</summary>
    public bool IsToRounding { get; init; }

    /// <summary>Whether the residuals are small only in the user's units, or add up to a plain error.</summary>
    public bool IsUnreliable { get; init; }

    public Flaw Flaw { get; init; }

    /// <summary>Whether, though it meets the test, some quantity far below its unit may still be wrong in its first digits.</summary>
    public bool IsUnresolved { get; init; }

    /// <summary>Whether it meets the test with an objective far below its unit, where that says little.</summary>
    public bool HasTinyObjective { get; init; }

    /// <summary>Whether rounding is what keeps a feasible point from passing.</summary>
    public bool IsRoundingLimited { get; init; }

    /// <summary>Whether some variable has grown beyond what the user calls infinite.</summary>
    public bool IsFar { get; init; }

    /// <summary>Whether f has fallen out of all proportion on the way here, while the constraints hold to rounding.</summary>
    public bool ShowsRay { get; init; }

    /// <summary>Whether, with a feasible point, it shows that the objective has no lower limit.</summary>
    public bool IsUnbounded { get; init; }

    /// <summary>Whether it can be the answer. The judge sets this, and the next.</summary>
    public bool Passes { get; init; }

    public bool IsNearSolution { get; init; }

    public T Error => T.Max(Primal, T.Max(Dual, Complementarity));

    /// <summary>Objectives closer than this cannot be told apart.</summary>
    public T Resolution => T.Max(Noise, Judge<T>.RoundingShare * T.Abs(Objective));

    /// <summary>The one rule for "clearly lower". An objective that is not resolved is measured against itself, and a violation earns nothing.</summary>
    public bool IsClearlyBelow(in Accuracy<T> other)
    {
        T size = T.Min(T.Min(ObjectiveSize, other.ObjectiveSize), other.IsUnresolved ? T.Abs(other.Objective) : T.PositiveInfinity);
        return other.Objective - Objective > (Judge<T>.ClearShare * size) + other.Resolution + (10 * ViolationEffect);
    }
}
