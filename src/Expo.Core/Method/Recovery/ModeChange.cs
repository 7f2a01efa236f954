using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Step;
using Expo.Method.Termination;
using static Expo.Scalar;

namespace Expo.Method.Recovery;

/// <summary>Softens the penalty when steps get no nearer to the constraints, and stiffens it again when they have.</summary>
internal sealed class ModeChange<T>(MovablePoint<T> point, DerivativeSource<T> derivatives, Schedule<T> schedule, MultiplierFit<T> fit, StoppingTest<T> test) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each softening asks more of the violation than the last, so a run that needs this many is going round in circles.
    private const int MostSoftenings = 20;

    public string Action => schedule.Subproblem.IsSoft ? "softening the penalty" : "back to the stiff penalty";

    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps)
    {
        if (halt == Halt.Recovered)
            Stiffen();
        else if (halt == Halt.Blocked && schedule.Softenings < MostSoftenings && !(standing.IsStuck && test.IsViolationRounding()))
            Soften(schedule.KeepsObjective ? Mode.Soft : Mode.Feasibility);
        else
            return Relief.None;
        return Relief.NewPhase;
    }

    /// <summary>Starts a soft subproblem, with the slacks and multipliers that suit it. A positive <paramref name="mu"/> overrides the choice of μ.</summary>
    public void Soften(Mode mode, T mu = default)
    {
        point.Edit().PlaceSlacks(AtMost(0.01, 0.01 * Max(point.Residuals.Violation, Sparse.Precision<T>.Epsilon)), first: point.Bounds.N);
        point.Accept();
        schedule.Soften(mode, mu);

        Draft<T> draft = point.Edit();
        draft.ObjectiveWeight = mode == Mode.Feasibility ? T.Zero : T.One;
        schedule.Subproblem.Penalty.SetMultipliers(draft);
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            int i = list[k].Index - point.Bounds.N;
            draft.Z[k] = Max(schedule.Subproblem.Tau / draft.Distance[k], i >= 0 ? list[k].Sign * draft.Y[i] : T.Zero);
        }

        point.Accept();
        derivatives.Forget();
    }

    private void Stiffen()
    {
        T tau = schedule.Subproblem.Tau;
        derivatives.Forget();
        if (schedule.Subproblem.Mode == Mode.Feasibility)
        {
            // The multipliers of least squares say nothing of the problem's.
            tau = Max(tau, AtMost(0.1, AtLeast(1e-4, point.Residuals.Primal)));
            Draft<T> draft = point.Edit();
            for (int k = 0; k < draft.Z.Length; k++)
                draft.Z[k] = AtMost(1e3, tau / draft.Distance[k]);
            draft.Y.Clear();
            draft.ObjectiveWeight = T.One;
            point.Accept();
            fit.Estimate();
        }

        schedule.Stiffen(tau);
    }
}
