using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Step;
using Expo.Method.Termination;
using Expo.Monitoring;
using Expo.Sparse;

namespace Expo.Method.Recovery;

/// <summary>Where x converges but the multipliers do not, as at a cusp, least-squares multipliers may pass the test.</summary>
internal sealed class MultiplierRefit<T>(MovablePoint<T> point, Schedule<T> schedule, MultiplierFit<T> fit, StoppingTest<T> test, Settings<T> settings) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A run that goes on with τ below this should have ended.
    private static readonly T LateTau = Precision<T>.EpsilonTo(0.45);

    private Draft<T>? kept;

    public string Action => "taking least-squares multipliers";

    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps)
    {
        Subproblem<T> subproblem = schedule.Subproblem;
        bool applies = halt == Halt.Stalled ? settings.Uses(Heuristic.MultiplierRefit) : halt == Halt.Slow && subproblem.Tau < LateTau && settings.Uses(Heuristic.LateRefit);
        if (!applies || subproblem.IsSoft || standing.HasPassed || point.Y.IsEmpty || test.Judge() is not { IsFeasible: true, Passes: false })
            return Relief.None;

        (kept ??= new(point.Bounds)).CopyFrom(point);
        for (int round = 0; round < 2 && fit.TryCorrect(Precision<T>.Epsilon * subproblem.Penalty.Mu / Penalty<T>.Width); round++)
        {
            if (test.Judge().Passes)
                return Relief.Moved;
        }

        point.Trial.CopyFrom(kept);
        point.Accept();
        return Relief.None;
    }
}
