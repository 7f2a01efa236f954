using Expo.Local.InteriorPoint.Diagnostics;
using Expo.Local.InteriorPoint.Globalisation;
using Expo.Local.InteriorPoint.Initialisation;
using Expo.Local.InteriorPoint.Recovery;

namespace Expo.Local.InteriorPoint;

/// <summary>The interior-point method: its parts, what each is handed, and the loop of docs/method.md.</summary>
internal sealed class InteriorPointSolver<T> : LocalSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ScaledProblem<T> problem;
    private readonly Supervisor<T> supervisor;
    private readonly IKktSolver<T> solver;
    private readonly MovablePoint<T> point;
    private readonly StartingPoint<T> starter;
    private readonly OptimalityError<T> error;
    private readonly ProgressWatch<T> progress;
    private readonly Schedule<T> schedule;
    private readonly Stepper<T> stepper;
    private readonly ModeChange<T> modeChange;
    private readonly IRecovery<T>[] recoveries;
    private readonly Examination<T> examination;
    private readonly KinkWatch<T> kinks;
    private readonly InfeasibilityProof<T> proof;
    private Strategy strategy = Strategy.Cold;
    private EvaluationFault fault;
    private bool isProvedInfeasible;

    public InteriorPointSolver(ScaledProblem<T> problem, IKktSolver<T> solver, Supervisor<T> supervisor)
        : base(problem.User.Box, hasConstraints: problem.M > 0)
    {
        (this.problem, this.solver, this.supervisor, Settings<T> settings) = (problem, solver, supervisor, supervisor.Settings);
        point = new(problem, new(problem.N, problem.M));
        var newton = new NewtonSystem<T>(point, problem.Derivatives, solver);
        var fit = new MultiplierFit<T>(point, problem.Derivatives, newton, settings);
        starter = new(point, problem, newton, fit, settings);
        (error, proof) = (new(point, problem, settings), new(point, problem, settings));
        progress = new(point, problem.Scaling, new(point, problem, newton), supervisor);
        schedule = new(point, problem, supervisor);
        stepper = new(point, problem, newton, schedule, supervisor);
        (examination, kinks) = (new(point, problem, new(point, problem, newton, schedule)), new(point, problem, stepper));

        // A stop is offered to these in the order of their cost.
        recoveries =
        [
            modeChange = new(point, problem.Derivatives, schedule, fit, error),
            new ValleyExtrapolation<T>(point, problem, schedule, settings),
            new SubproblemSkip<T>(schedule, settings),
            new SaddleEscape<T>(point, problem, newton, schedule, modeChange, settings),
        ];
    }

    /// <summary>Whether a run goes on to the least violation once it has proved that no point is feasible.</summary>
    public bool FindsLeastViolation { get; init; } = true;

    /// <summary>The last point of a run that has not ended, or that a limit has cut short.</summary>
    public (Accuracy<T> Accuracy, UserPoint<T> Point)? Last { get; set; }

    public override ProblemTraits Traits => problem.User.Traits;

    public override T ObjectiveUnit => problem.Scaling.FirstUnit;

    public override Ending<T> Run(in Start<T> start)
    {
        if (!TryBegin(start))
            return new(StopReason.NoEvaluation);

        while (true)
        {
            Last = null;
            Accuracy<T> accuracy = error.Measure(stepper.Record.IsAtRest, stepper.Record.IsNearRest);
            Last = (accuracy, error.Answer);
            Best.Offer(accuracy, error.Answer);
            Report(accuracy);
            isProvedInfeasible = isProvedInfeasible || (!accuracy.IsFeasible && !error.HasFeasiblePoint && proof.Holds());
            StopReason? stop = progress.Review(accuracy, stepper.Record, schedule.Subproblem)
                ?? schedule.Advance(stepper.Record, accuracy.IsFeasible, accuracy.MeetsTest, isProvedInfeasible)
                ?? (supervisor.MayIterate() ? stepper.Step(progress.RunState) : StopReason.Limit);
            if (stop == StopReason.Limit)
                return new(StopReason.Limit, accuracy, HasConverged: false);
            if (stop is not null && Recover(stop.Value) is { } final)
            {
                Last = null;
                return new(final, accuracy, progress.RunState.HasConverged) { IsProved = final == StopReason.Infeasible && isProvedInfeasible };
            }
        }
    }

    /// <summary>Writes down what a later solve needs to go on from the <see cref="Last"/> point.</summary>
    public void Save(Checkpoint<T> checkpoint)
    {
        Scaling<T> scaling = problem.Scaling;
        for (int j = 0; j < problem.N; j++)
            (checkpoint.X[j], checkpoint.Z[j]) = (X(j), T.Zero);
        for (int i = 0; i < problem.M; i++)
            checkpoint.Y[i] = point.Y[i] * scaling.Constraint[i] / scaling.Objective;
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length && list[k].Index < problem.N; k++)
            checkpoint.Z[list[k].Index] += list[k].Sign * point.Z[k] * scaling.ToMethod(list[k].Index) / scaling.Objective;
        checkpoint.Barrier = list.IsEmpty ? T.Zero : point.Residuals.Products.Mean / scaling.Objective;
        checkpoint.IsRestoring = schedule.Subproblem.Mode == Mode.Feasibility;
    }

    public override T X(int j) => point.V[j] * Unit(j);

    public override T Unit(int j) => problem.Scaling.Variable[j];

    public override T RowUnit(int i) => T.One / Min(problem.Scaling.Constraint[i], problem.Scaling.Origin?.Magnification ?? T.One);

    public override bool TryEvaluate(T[] x, out T f, T[] c) => problem.TryEvaluateUnscaled(x, out f, c) && T.IsFinite(f) && IndexOfNotFinite<T>(c) < 0;

    public override void Examine(StopReason stop, bool isBest, Findings<T> findings, Evidence evidence)
    {
        (evidence.HasWrittenDerivatives, findings.HasEstimatedSlopes) = (problem.User.HasWrittenDerivatives, problem.User.Differences is not null);
        if (stop == StopReason.Kink && (isBest || evidence.Kink is null))
            evidence.Kink = kinks.Kink;
        if (stop == StopReason.Infeasible && (evidence.Constraints.Count == 0 || (isBest && strategy.Units == Units.Balanced)))
            examination.FindConflict(evidence);

        // No answer goes unexamined, so a run that has left its best point for none goes back there.
        (Accuracy<T> last, bool isAnswer) = (progress.RunState.Accuracy, isBest && Best.Accuracy.Passes);
        if (stop is StopReason.Converged or StopReason.Stalled or StopReason.Unfinished && last.IsFeasible && point.ObjectiveWeight > T.Zero)
            examination.Run(last, stepper.Record, isAnswer, findings);
        else if (isAnswer
            && starter.Place(Strategy.Continued, new(RunKind.Continued, Best.Point!.X, 0) { Multipliers = (Best.Point.Y, Best.Point.Z) }) is not null)
            examination.Run(Best.Accuracy, default, isAnswer, findings);
    }

    public override T? Height(T[] x, Findings<T> findings) => examination.Height(x);

    public override string DescribeFault(T[] x) =>
        problem.User.Formulas?.DescribeFault(x) ?? fault.Describe(problem.User.Names, problem.User.Formulas is not null);

    private bool TryBegin(in Start<T> start)
    {
        bool hasFailed = Best.Point is not null && !Best.Accuracy.Passes;
        error.HasFeasiblePoint &= supervisor.Restarts > 0;
        Best.Reset();
        kinks.BeginRun();
        isProvedInfeasible = false;
        T? tau = starter.Place(strategy = Strategy.For(start.Kind, start.Number), start);
        fault = starter.Fault;
        if (tau is null)
            return false;

        schedule.BeginRun(strategy, tau.Value);
        T penalty = supervisor.Control.InitialPenalty;
        Mode mode = start.Checkpoint is { IsRestoring: true } ? Mode.Feasibility
            : strategy.FirstMode == Mode.Adaptive && penalty > T.Zero ? Mode.Soft : strategy.FirstMode;
        if (problem.M > 0 && (mode == Mode.Soft || (mode == Mode.Feasibility && point.Residuals.Violation > T.Zero)))
            modeChange.Soften(mode, penalty);

        // The last run may have failed for want of digits in the factor.
        if (hasFailed)
            solver.Widen();
        progress.BeginRun(start, strategy.IsWarm);
        stepper.BeginRun(strategy);
        foreach (IRecovery<T> recovery in recoveries)
            recovery.BeginRun();
        BeginPhase();
        return true;
    }

    /// <summary>Null if the steps can go on, and otherwise the reason why the run ends.</summary>
    private StopReason? Recover(StopReason stop)
    {
        // A fall that has ended at a point that passes, as at a huge bound, is left to the search to look into.
        bool hasEnded = Best.Accuracy.Passes && !progress.RunState.Accuracy.IsClearlyBelow(Best.Accuracy);
        (stop, fault) = (hasEnded ? stop : progress.Reinterpret(stop), problem.Fault);

        // A fall that has left no slope at its lowest point has had an end.
        if (stop == StopReason.SteadyDecrease && Best.Accuracy.Decrease <= Runaway<T>.Marked * Best.Accuracy.ObjectiveSize)
            stop = StopReason.Stalled;
        if (stop is StopReason.Unbounded or StopReason.SteadyDecrease)
            Best.NoteUnbounded(progress.RunState.Accuracy, error.Answer);

        // Without a proof, a violation that is only rounding, or could still fall, is no evidence of a conflict.
        if (isProvedInfeasible && (stop is not (StopReason.Blocked or StopReason.Slow) || !FindsLeastViolation))
            return StopReason.Infeasible;
        if (stop == StopReason.Infeasible && (error.IsViolationRounding() || !error.IsViolationStationary()))
            stop = StopReason.Stalled;

        if (!progress.RunState.HasPassed && kinks.Ends(stop))
            return StopReason.Kink;

        foreach (IRecovery<T> recovery in recoveries)
        {
            Change change = recovery.Try(stop, progress.RunState, stepper.Record);
            if (change == Change.None)
                continue;

            if (supervisor.Log.IsDetailed)
                supervisor.Log.Decision($"{stop}: {recovery.Action}.");
            Best.IsCurrent &= stop != StopReason.Converged;
            if (change == Change.NewPhase)
                BeginPhase();
            return null;
        }

        return stop == StopReason.Slow ? null : stop;
    }

    private void BeginPhase()
    {
        progress.BeginPhase();
        stepper.BeginPhase();
    }

    private void Report(in Accuracy<T> accuracy)
    {
        Subproblem<T> now = schedule.Subproblem;
        supervisor.Report(
            supervisor.Describe(accuracy.Objective, accuracy.Dual, stepper.Record.Length, error.Answer.X) with
            {
                PrimalInfeasibility = accuracy.Primal,
                ComplementarySlackness = accuracy.Complementarity,
                Y = error.Answer.Y,
                Z = error.Answer.Z,
            },
            supervisor.Log.IsDetailed ? new(now.Tau, now.Penalty.Mu, stepper.Record.Shift, now.Mode + (now.IsExact ? ", exact" : "")) : default);
    }
}
