using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Step;
using Expo.Method.Termination;
using Expo.Monitoring;
using Expo.Sparse;

namespace Expo.Method.Recovery;

/// <summary>Where x converges but the multipliers do not, as at a cusp, least-squares multipliers may pass the test.</summary>
internal sealed class MultiplierRefit<T>(MovablePoint<T> point, ScaledProblem<T> problem, Schedule<T> schedule, MultiplierFit<T> fit, StoppingTest<T> test, Settings<T> settings) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A run that goes on with τ below this should have ended.
    private static readonly T LateTau = Precision<T>.EpsilonTo(0.45);

    private Draft<T>? kept;

    public string Action => "taking least-squares multipliers";

    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps)
    {
        Subproblem<T> subproblem = schedule.Subproblem;
        bool applies = (halt == Halt.Stalled || (halt == Halt.Slow && subproblem.Tau < LateTau)) && settings.Uses(Heuristic.MultiplierRefit);
        if (!applies || subproblem.IsSoft || standing.HasPassed || point.Y.IsEmpty || test.Judge() is not { IsFeasible: true, Passes: false })
            return Relief.None;

        (kept ??= new(point.Bounds)).CopyFrom(point);
        bool passes = false;
        for (int round = 0; round < 2 && !passes && fit.TryCorrect(Precision<T>.Epsilon * subproblem.Penalty.Mu / Penalty<T>.Width); round++)
            passes = test.Judge().Passes;
        if (!passes)
        {
            point.Trial.CopyFrom(kept);
            point.Accept();
        }

        // The fit cleared the Hessian, which a verdict reads.
        problem.TryEvaluateHessian(point.X, point.G, point.Y, point.ObjectiveWeight);
        return passes ? Relief.Moved : Relief.None;
    }
}
