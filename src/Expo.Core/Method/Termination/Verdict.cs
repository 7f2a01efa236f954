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

    /// <summary>Whether the point meets the stopping test.</summary>
    public bool Passes { get; init; }

    /// <summary>
    /// At most 1 once the objective is accurate, and the residuals are small in the method's units too.
    /// The stopping test alone is met too easily by tiny functions, tiny variables or many small residuals.
    /// </summary>
    public T Excess { get; init; }

    /// <summary>Whether doubling some variable would lower f markedly, however small the gradient is.</summary>
    public bool IsDrifting { get; init; }

    /// <summary>Whether the point shows that the objective has no lower limit.</summary>
    public bool IsUnbounded { get; init; }

    /// <summary>The size below which the objective counts as zero.</summary>
    public T ObjectiveUnit { get; init; }

    public T Error => Max(Primal, Max(Dual, Complementarity));
}
