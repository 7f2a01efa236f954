namespace Expo.Local.InteriorPoint.Termination;

/// <summary>
/// Where a run stands. It has passed if some point of this phase has, and is in noise if only rounding has moved f for some steps.
/// </summary>
internal readonly record struct RunState<T>(Accuracy<T> Accuracy, bool HasPassed, bool IsInNoise, bool IsStuck)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the point is as accurate as the run aims at, so that it does not end for lack of progress.</summary>
    public bool HasConverged { get; init; }

    /// <summary>Whether the run still has to find a feasible point.</summary>
    public bool SeeksFeasibility => !Accuracy.IsFeasible && !HasPassed;
}
