namespace Expo.Local.InteriorPoint.Recovery;

/// <summary>Softens the penalty when steps get no nearer to the constraints, and stiffens it again when they have.</summary>
internal sealed class ModeChange<T>(MovablePoint<T> point, DerivativeSource<T> derivatives, Schedule<T> schedule, MultiplierFit<T> fit, OptimalityError<T> test)
    : IRecovery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each softening asks more of the violation than the last, so a run that needs this many is going round in circles.
    private const int MostSoftenings = 20;

    public string Action => schedule.Subproblem.IsSoft ? "softening the penalty" : "back to the stiff penalty";

    public Change Try(StopReason stop, in RunState<T> state, in StepRecord<T> steps)
    {
        if (stop == StopReason.Recovered)
            Stiffen();
        else if (stop == StopReason.Blocked && schedule.Softenings < MostSoftenings && !(state.IsStuck && test.IsViolationRounding()))
            Soften(schedule.KeepsObjective ? Mode.Soft : Mode.Feasibility);
        else
            return Change.None;
        return Change.NewPhase;
    }

    /// <summary>Starts a soft subproblem, with the slacks and multipliers that suit it. A positive <paramref name="mu"/> overrides the choice of μ.</summary>
    public void Soften(Mode mode, T mu = default)
    {
        point.Edit().PlaceSlacks(AtMost(0.01, 0.01 * Max(point.Residuals.Violation, Precision<T>.Epsilon)), first: point.Bounds.N);
        point.Accept();
        schedule.Soften(mode, mu);

        TrialPoint<T> trial = point.Edit();
        trial.ObjectiveWeight = mode == Mode.Feasibility ? T.Zero : T.One;
        schedule.Subproblem.Penalty.SetMultipliers(trial);
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            int i = list[k].Index - point.Bounds.N;
            trial.Z[k] = Max(schedule.Subproblem.Tau / trial.Distance[k], i >= 0 ? list[k].Sign * trial.Y[i] : T.Zero);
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
            TrialPoint<T> trial = point.Edit();
            for (int k = 0; k < trial.Z.Length; k++)
                trial.Z[k] = AtMost(1e3, tau / trial.Distance[k]);
            trial.Y.Clear();
            trial.ObjectiveWeight = T.One;
            point.Accept();
            fit.Estimate();
        }

        schedule.Stiffen(tau);
    }
}
