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

    /// <summary>The current variables. The solver reuses this memory after the callback returns, so copy what you want to keep.</summary>
    public ReadOnlyMemory<T> X { get; init; }

    /// <summary>The current multipliers of the constraints, which last as long as <see cref="X"/>.</summary>
    internal ReadOnlyMemory<T> Y { get; init; }

    /// <summary>The current multipliers of the bounds, which last as long as <see cref="X"/>.</summary>
    internal ReadOnlyMemory<T> Z { get; init; }

    private (int, T, T, T, T, T, double) Figures => (Iteration, Objective, PrimalInfeasibility, DualInfeasibility, ComplementarySlackness, StepLength, Seconds);

    /// <summary>Whether the figures are equal. <see cref="X"/> does not outlast the callback, and takes no part.</summary>
    public bool Equals(IterationReport<T> other) => Figures.Equals(other.Figures);

    /// <inheritdoc/>
    public override int GetHashCode() => Figures.GetHashCode();
}
