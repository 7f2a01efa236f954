namespace Expo;

/// <summary>The state after an iteration, in the problem's own units, as given to <see cref="Control{T}.Progress"/>.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public readonly record struct IterationReport<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The number of iterations so far; 0 at the start.</summary>
    public int Iteration { get; init; }

    /// <summary>The objective.</summary>
    public T Objective { get; init; }

    /// <summary>The primal residual of the stopping test.</summary>
    public T PrimalInfeasibility { get; init; }

    /// <summary>The dual residual of the stopping test.</summary>
    public T DualInfeasibility { get; init; }

    /// <summary>The complementarity residual of the stopping test.</summary>
    public T ComplementarySlackness { get; init; }

    /// <summary>The multiple of the Newton step that was taken; 0 at a start.</summary>
    public T StepLength { get; init; }

    /// <summary>The clock time since the solve began.</summary>
    public double Seconds { get; init; }
}
