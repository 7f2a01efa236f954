namespace Expo.Local.InteriorPoint.Recovery;

/// <summary>A subproblem may have no minimiser where the problem has one. One with a smaller τ may fare better.</summary>
internal sealed class SubproblemSkip<T>(Schedule<T> schedule, Settings<T> settings) : IRecovery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public string Action => "skipping to a smaller τ";

    public Change Try(StopReason stop, in RunState<T> state, in StepRecord<T> steps) =>
        stop == StopReason.Stalled && !state.HasPassed && settings.Uses(Heuristic.SubproblemSkip) && schedule.TrySkip() ? Change.NewPhase : Change.None;
}
