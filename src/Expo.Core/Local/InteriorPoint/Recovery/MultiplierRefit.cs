using Expo.Local.InteriorPoint.Parameters;
using Expo.Local.InteriorPoint.Point;
using Expo.Local.InteriorPoint.Step;
using Expo.Local.InteriorPoint.Termination;

namespace Expo.Local.InteriorPoint.Recovery;

/// <summary>Where x converges but the multipliers do not, as at a cusp, least-squares multipliers may pass the test.</summary>
internal sealed class MultiplierRefit<T>(
    MovablePoint<T> point, ScaledProblem<T> problem, Schedule<T> schedule, MultiplierFit<T> fit, OptimalityError<T> test, Settings<T> settings) : IRecovery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A run that goes on with τ below this should have ended.
    private static readonly T LateTau = Precision<T>.EpsilonTo(0.45);

    private TrialPoint<T>? kept;

    public string Action => "taking least-squares multipliers";

    public Change Try(StopReason stop, in RunState<T> state, in StepRecord<T> steps)
    {
        Subproblem<T> subproblem = schedule.Subproblem;
        bool applies = (stop == StopReason.Stalled || (stop == StopReason.Slow && subproblem.Tau < LateTau)) && settings.Uses(Heuristic.MultiplierRefit);
        if (!applies || subproblem.IsSoft || state.HasPassed || point.Y.IsEmpty || test.Measure() is not { IsFeasible: true, Passes: false })
            return Change.None;

        (kept ??= new(point.Bounds)).CopyFrom(point);
        bool passes = false;
        for (int round = 0; round < 2 && !passes && fit.TryCorrect(Precision<T>.Epsilon * subproblem.Penalty.Mu / Penalty<T>.Width); round++)
            passes = test.Measure().Passes;
        if (!passes)
        {
            point.Trial.CopyFrom(kept);
            point.Accept();
        }

        // The fit cleared the Hessian, which the stopping test reads.
        problem.TryEvaluateHessian(point.X, point.G, point.Y, point.ObjectiveWeight);
        return passes ? Change.Moved : Change.None;
    }
}
