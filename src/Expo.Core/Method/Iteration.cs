using Expo.Linear;
using Expo.Method.Globalisation;
using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Recovery;
using Expo.Method.Restarts;
using Expo.Method.Start;
using Expo.Method.Step;
using Expo.Method.Termination;
using Expo.Monitoring;

namespace Expo.Method;

/// <summary>The method: its parts, what each is handed, and the loop of docs/method.md.</summary>
internal sealed class Iteration<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Supervisor<T> supervisor;
    private readonly IKktSolver<T> solver;
    private readonly StoppingTest<T> test;
    private readonly ProgressWatch<T> progress;
    private readonly Schedule<T> schedule;
    private readonly Stepper<T> stepper;
    private readonly Restart<T> restart;
    private readonly IRemedy<T>[] remedies;

    public Iteration(ScaledProblem<T> problem, IKktSolver<T> solver, Supervisor<T> supervisor)
    {
        Settings<T> settings = (this.supervisor = supervisor).Settings;
        this.solver = solver;
        var point = new MovablePoint<T>(problem, new(problem.N, problem.M));
        var newton = new NewtonSystem<T>(point, problem.Derivatives, solver);
        var fit = new MultiplierFit<T>(point, problem.Derivatives, newton, settings);
        test = new(point, problem, settings);
        progress = new(point, problem.Scaling, new(point, problem, newton), supervisor);
        schedule = new(point, problem, supervisor);
        stepper = new(point, problem, newton, schedule, supervisor);
        Best = new(hasConstraints: problem.M > 0);

        var modeChange = new ModeChange<T>(point, problem.Derivatives, schedule, fit, test);
        var start = new StartingPoint<T>(point, problem, newton, fit, settings);
        restart = new(point, problem, start, schedule, modeChange, Best, new RunOrder<T>(Best, new(point, problem), supervisor), settings);

        // A halt is offered to the remedies in this order, which is that of their cost.
        remedies =
        [
            modeChange,
            new MultiplierRefit<T>(point, problem, schedule, fit, test, settings),
            new ValleyLeap<T>(point, problem, schedule, settings),
            new SubproblemSkip<T>(schedule, settings),
            new SaddleEscape<T>(point, problem, newton, schedule, modeChange, settings),
            new SecondOpinion<T>(point, problem, new(point, problem, newton, schedule), Best, restart, settings),
            restart,
        ];
    }

    /// <summary>The answer so far, which a limit may ask for at any time.</summary>
    public BestPoint<T> Best { get; }

    public Inform<T> Solve()
    {
        Halt? halt = Halt.Unstarted;
        while (halt is null || TryOvercome(halt.Value))
        {
            Verdict<T> verdict = test.Judge(stepper.Record.IsAtRest, stepper.Record.IsNearRest);
            Best.Offer(verdict, test.Answer);
            Report(verdict);
            halt = progress.Review(verdict, stepper.Record, schedule.Subproblem)
                ?? schedule.Advance(stepper.Record, verdict.IsFeasible, verdict.MeetsTest, verdict.Primal)
                ?? stepper.Step(progress.Standing);
        }

        return restart.Explain();
    }

    private bool TryOvercome(Halt halt)
    {
        halt = progress.Reinterpret(halt);
        if (halt is Halt.Unbounded or Halt.Adrift)
            Best.NoteUnbounded(progress.Standing.Verdict, test.Answer);

        // A violation that is only rounding is no evidence of a conflict.
        if (halt == Halt.Infeasible && test.IsViolationRounding())
            halt = Halt.Stalled;

        foreach (IRemedy<T> remedy in remedies)
        {
            Relief relief = remedy.Try(halt, progress.Standing, stepper.Record);
            if (relief == Relief.None)
                continue;
            if (halt != Halt.Unstarted && supervisor.Log.IsDetailed)
                supervisor.Log.Decision($"{halt}: {remedy.Action}.");
            if (halt == Halt.Converged || relief == Relief.NewRun)
                Best.Settle();
            Forget(relief);
            return true;
        }

        return halt == Halt.Slow;
    }

    /// <summary>Has each part forget what a remedy has made stale.</summary>
    private void Forget(Relief relief)
    {
        if (relief == Relief.NewRun)
        {
            // The last run may have failed for want of digits in the factor.
            if (Best.Exists && !Best.Verdict.Passes)
                solver.Widen();
            progress.BeginRun(restart.Strategy);
            stepper.BeginRun(restart.Strategy);
            foreach (IRemedy<T> remedy in remedies)
                remedy.BeginRun();
        }

        if (relief >= Relief.NewPhase)
        {
            progress.BeginPhase();
            stepper.BeginPhase();
        }
    }

    private void Report(in Verdict<T> verdict)
    {
        var report = new IterationReport<T>
        {
            Iteration = supervisor.Iterations,
            Objective = verdict.Objective,
            PrimalInfeasibility = verdict.Primal,
            DualInfeasibility = verdict.Dual,
            ComplementarySlackness = verdict.Complementarity,
            StepLength = stepper.Record.Length,
            Seconds = supervisor.Clock.Seconds,
            X = test.Answer.X,
            Y = test.Answer.Y,
            Z = test.Answer.Z,
        };
        Subproblem<T> subproblem = schedule.Subproblem;
        supervisor.Report(report, supervisor.Log.IsDetailed ? new(subproblem.Tau, subproblem.Penalty.Mu, stepper.Record.Shift, subproblem.Mode.ToString()) : default);
    }
}
