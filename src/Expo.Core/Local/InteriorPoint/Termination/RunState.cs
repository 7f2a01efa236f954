namespace Expo.Local.InteriorPoint.Termination;

/// <summary>Where a run stands.</summary>
/// <param name="Accuracy">That on the last point judged.</param>
/// <param name="PreviousExcess">The excess of the point before it.</param>
/// <param name="HasPassed">Whether some point of this phase has met the stopping test.</param>
/// <param name="IsInNoise">Whether only rounding has moved the objective for some steps, and the error no longer falls.</param>
/// <param name="IsStuck">Whether the steps have stopped getting anywhere.</param>
internal readonly record struct RunState<T>(Accuracy<T> Accuracy, T PreviousExcess, bool HasPassed, bool IsInNoise, bool IsStuck)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the point is as accurate as the run aims at, so that it does not end for lack of progress.</summary>
    public bool HasConverged { get; init; }

    /// <summary>Whether the run still has to find a feasible point.</summary>
    public bool SeeksFeasibility => !Accuracy.IsFeasible && !HasPassed;
}
