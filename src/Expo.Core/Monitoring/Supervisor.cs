namespace Expo.Monitoring;

/// <summary>Counts and times a solve's work, and ends the solve at a limit or when the user says so.</summary>
internal sealed class Supervisor<T>(Control<T> control, PhaseClock? sharedClock = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Limits wait for the first point, so that there is always one to return.
    private bool hasPoint;
    private int reported, thread;
    private SolveFailureException? pendingStop;

    // A controller meets these at every step, so they are made once.
    private (int Limit, SolveFailureException? Failure) tooMany;
    private SolveFailureException? tooLate;

    public Settings<T> Settings { get; } = new(control);

    public Control<T> Control => Settings.Control;

    public PhaseClock Clock { get; } = sharedClock ?? new();

    public Log<T> Log => field ??= new(this);

    public int Iterations { get; private set; }

    /// <summary>The limit that has forbidden an iteration.</summary>
    public SolveFailureException? Limit { get; private set; }

    public int Restarts { get; set; }

    /// <summary>Whether the user allows another run.</summary>
    public bool MayRestart => Control.MaxRestarts < 0 || Restarts < Control.MaxRestarts;

    public int FunctionEvaluations { get; private set; }

    public int GradientEvaluations { get; set; }

    public int HessianEvaluations { get; set; }

    public int Factorizations { get; set; }

    /// <summary>The precision of the widest factor so far.</summary>
    public FactorPrecision FactorPrecision { get; private set; }

    public int IterationsInDouble { get; private set; }

    /// <summary>Puts a report into the user's terms, while the solve is of another problem than theirs.</summary>
    public Func<IterationReport<T>, IterationReport<T>>? Restate { get; set; }

    private bool IsInterruptible => Control.CancellationToken.IsCancellationRequested || Control.ClockTimeLimit >= 0 || Control.CpuTimeLimit >= 0;

    public void Start()
    {
        Clock.Start();
        ClearCounts();
    }

    /// <summary>Starts a solve and does its work. Returns what cut that short, if anything did.</summary>
    public SolveFailureException? Run(Action work)
    {
        Start();
        try
        {
            ControlCheck.Validate(Control);
            CreateAliveFile();
            work();
            return null;
        }
        catch (SolveFailureException failure)
        {
            return failure;
        }
        finally
        {
            thread = 0;
        }
    }

    public void ClearCounts()
    {
        Log.Start();
        thread = Environment.CurrentManagedThreadId;
        Iterations = Restarts = FunctionEvaluations = GradientEvaluations = HessianEvaluations = Factorizations = IterationsInDouble = 0;
        (hasPoint, reported, pendingStop, Limit, FactorPrecision) = (false, -1, null, null, FactorPrecision.Automatic);
    }

    /// <summary>Counts on from the iterations taken in double. What stopped those ends this solve at its first point.</summary>
    public void TakeOver(Supervisor<double> early, SolveFailureException? stop)
    {
        (Iterations, IterationsInDouble, reported, pendingStop) = (early.Iterations, early.Iterations, early.reported, stop);
        (FunctionEvaluations, GradientEvaluations, HessianEvaluations) = (early.FunctionEvaluations, early.GradientEvaluations, early.HessianEvaluations);
        (Restarts, Factorizations, FactorPrecision) = (early.Restarts, early.Factorizations, early.FactorPrecision);
        Log.Note("The iterations so far were in double, and the rest are in quad.");
    }

    /// <summary>Logs the verdict, and adds the work that was done to it.</summary>
    public Inform<T> Conclude(in Inform<T> verdict)
    {
        Clock.Stop();
        Log.Verdict(verdict.Status, verdict.Message);
        return verdict with
        {
            Iterations = Iterations,
            Restarts = Restarts,
            FunctionEvaluations = FunctionEvaluations,
            GradientEvaluations = GradientEvaluations,
            HessianEvaluations = HessianEvaluations,
            Factorizations = Factorizations,
            FactorPrecision = FactorPrecision,
            IterationsInDouble = IterationsInDouble,
            ClockTime = Clock.ClockTime,
            CpuTime = Clock.CpuTime,
        };
    }

    /// <summary>Notes the precision of a factor.</summary>
    public void NoteFactor(FactorPrecision precision) => FactorPrecision = precision > FactorPrecision ? precision : FactorPrecision;

    public void CreateAliveFile()
    {
        if (Control.AliveFile is not { } path || File.Exists(path))
            return;

        try
        {
            File.WriteAllText(path, "Remove this file to stop the solve." + Environment.NewLine);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw SolveFailureException.BadInput($"The alive file '{path}' cannot be created ({error.Message}); name a writable path in Control.AliveFile.");
        }
    }

    public IterationReport<T> Describe(T objective, T dual, T length, T[] x) =>
        new() { Iteration = Iterations, Objective = objective, DualInfeasibility = dual, StepLength = length, Seconds = Clock.Seconds, X = x };

    /// <summary>Shows the user the first point of each iteration, and ends the solve if they want that.</summary>
    public void Report(in IterationReport<T> report, in LogDetail<T> detail = default)
    {
        bool isNew = report.Iteration > reported;
        (hasPoint, reported) = (true, report.Iteration);
        if (isNew || Log.IsDetailed)
            Log.Iteration(report, detail);
        if (pendingStop is not null)
            throw pendingStop;
        if (isNew && Control.Progress?.Invoke(Restate?.Invoke(report) ?? report) == false)
            throw new SolveFailureException(Status.Stopped, "The solve was stopped by the progress callback; warm-start from the returned point to go on.");
    }

    /// <summary>Ends the solve unless one more iteration may start.</summary>
    public void PermitIteration()
    {
        if (!MayIterate())
            throw Limit!;
    }

    /// <summary>Whether one more iteration may start. If not, <see cref="Limit"/> says why, unless that is thrown.</summary>
    public bool MayIterate()
    {
        CheckInterruptions();
        if (Control.AliveFile is { } path && !File.Exists(path))
            throw new SolveFailureException(
                Status.Stopped, $"The solve was stopped by the removal of the alive file '{path}'; warm-start from the returned point to go on.");
        Limit = Control.MaxIterations >= 0 && Iterations >= Control.MaxIterations ? TooMany(Control.MaxIterations)
            : Control.HasTime?.Invoke() == false ? tooLate ??= new(Status.TimeLimit, "Another iteration would have missed the deadline.") : null;
        return Limit is null;
    }

    public void CountIteration() => Iterations++;

    public void CountFunctionEvaluation()
    {
        CheckInterruptions();
        if (hasPoint && Control.MaxEvaluations >= 0 && FunctionEvaluations >= Control.MaxEvaluations)
            throw new SolveFailureException(Status.IterationLimit,
                Invariant($"The limit of {Control.MaxEvaluations} evaluations was reached; raise it, or warm-start from the returned point."));
        FunctionEvaluations++;
    }

    /// <summary>Counts an evaluation of the functions and their first derivatives that no limit may prevent.</summary>
    public void CountEvaluationOfAll() => (FunctionEvaluations, GradientEvaluations) = (FunctionEvaluations + 1, GradientEvaluations + 1);

    public void CheckInterruptions()
    {
        if (hasPoint)
            CheckInterruptionsNow();
    }

    /// <summary>The same from within long work, in which the clock is not otherwise read. Other threads pass, and so does what follows a Run.</summary>
    public void Poll()
    {
        if (Environment.CurrentManagedThreadId != thread || !IsInterruptible)
            return;

        Clock.Read();
        CheckInterruptions();
    }

    /// <summary>Ends the solve if it is cancelled or out of time, even without a point to return.</summary>
    public void CheckInterruptionsNow()
    {
        if (IsInterruptible)
            Deadline.Check((Control.ClockTimeLimit, Clock.Seconds), (Control.CpuTimeLimit, Clock.CpuSeconds), Control.CancellationToken);
    }

    private SolveFailureException TooMany(int limit)
    {
        if (tooMany.Failure is null || tooMany.Limit != limit)
            tooMany.Failure =
                new(Status.IterationLimit, Invariant($"The limit of {limit} iterations was reached; raise it, or warm-start from the returned point."));
        tooMany.Limit = limit;
        return tooMany.Failure;
    }
}
