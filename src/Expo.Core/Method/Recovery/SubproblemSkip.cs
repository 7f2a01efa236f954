using Expo.Method.Parameters;
using Expo.Method.Termination;
using Expo.Monitoring;

namespace Expo.Method.Recovery;

/// <summary>A subproblem may have no minimiser where the problem has one. One with a smaller τ may fare better.</summary>
internal sealed class SubproblemSkip<T>(Schedule<T> schedule, Settings<T> settings) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public string Action => "skipping to a smaller τ";

    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps) =>
        halt == Halt.Stalled && !standing.HasPassed && settings.Uses(Heuristic.SubproblemSkip) && schedule.TrySkip() ? Relief.NewPhase : Relief.None;
}
