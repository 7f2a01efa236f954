namespace Expo.Modeling;

/// <summary>How good a controller's or an estimator's answer is.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public readonly record struct StepReport<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The report on the plan: <see cref="Status.Solved"/> if it is optimal, or a limit's status if it is on its way there.</summary>
    public Inform<T> Inform { get; init; }

    /// <summary>How the step's solve ended.</summary>
    public Status Status => Inform.Status;

    /// <summary>The most by which the plan violates a soft constraint.</summary>
    public T SoftViolation { get; init; }

    /// <summary>Whether the solve gave nothing of use, so that the answer is from the last plan, moved on by one interval.</summary>
    public bool IsFallback { get; init; }
}
