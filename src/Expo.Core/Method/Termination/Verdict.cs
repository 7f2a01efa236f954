using static Expo.Scalar;

namespace Expo.Method.Termination;

/// <summary>What the stopping test makes of a point, in the user's units.</summary>
internal readonly record struct Verdict<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T Objective { get; init; }

    public T Primal { get; init; }

    public T Dual { get; init; }

    public T Complementarity { get; init; }

    /// <summary>The entry of (x, c) with the largest complementarity.</summary>
    public int SlackestBound { get; init; }

    /// <summary>The sum of the squares of the amounts by which c is outside its bounds.</summary>
    public T SquaredViolation { get; init; }

    public bool IsFeasible { get; init; }

    /// <summary>Whether the point is feasible, or so near a solution that it ranks with those that are.</summary>
    public bool IsUsable { get; init; }

    /// <summary>Σ|y|·violation: about how much lower f is than it would be on the constraints.</summary>
    public T Discount { get; init; }

    /// <summary>Whether the point is feasible and has the residuals that the user asks for.</summary>
    public bool MeetsTest { get; init; }

    /// <summary>Whether it meets the test, and nothing pulls it on: whether it can be the answer.</summary>
    public bool Passes { get; init; }

    /// <summary>Whether it meets the test only once the rounding of x is allowed for.</summary>
    public bool IsToRounding { get; init; }

    /// <summary>
    /// At most 1 once the objective is accurate, and the residuals are small in the method's units too.
    /// The stopping test alone is met too easily by tiny functions, tiny variables or many small residuals.
    /// </summary>
    public T Excess { get; init; }

    /// <summary>How much f would change, to first order, if the free variables doubled and the gaps to the near bounds closed.</summary>
    public T Pull { get; init; }

    /// <summary>The value or the gap that has the most part in the pull, over its unit.</summary>
    public T Reach { get; init; }

    /// <summary>Whether, though it meets the test, some quantity far below its unit may still be wrong in its first digits.</summary>
    public bool IsUnresolved { get; init; }

    /// <summary>Whether rounding is what keeps a feasible point from passing: that of the constraints plainly changes f, or that of y exceeds the tolerance.</summary>
    public bool IsBlurred { get; init; }

    /// <summary>Whether it meets the test with an objective far below its unit, where that says little.</summary>
    public bool IsDwarfed { get; init; }

    /// <summary>Whether some variable has grown beyond what the user calls infinite.</summary>
    public bool IsFar { get; init; }

    /// <summary>Whether the point shows that the objective has no lower limit.</summary>
    public bool IsUnbounded { get; init; }

    /// <summary>The size against which a change in the objective is measured.</summary>
    public T ObjectiveSize { get; init; }

    public T Error => Max(Primal, Max(Dual, Complementarity));
}
