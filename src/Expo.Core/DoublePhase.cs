using Expo.Search;

namespace Expo;

/// <summary>
/// Takes the early iterations of a wider precision in double, and hands over the point, its multipliers and its units.
/// It decides nothing: the wider method goes on from there, and from the user's start if that fails.
/// </summary>
internal sealed class DoublePhase<T, TInt> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    // The search for other minimisers and for finer units is left to the precision that judges them.
    private const long LeftOut = (1L << (int)Heuristic.RandomStarts) | (1L << (int)Heuristic.Confirmation) | (1L << (int)Heuristic.Rescaling);

    private readonly ScaledProblem<T> problem;
    private readonly Supervisor<T> outer;
    private readonly Supervisor<double> inner;
    private readonly Workspace<double, TInt> workspace;
    private readonly RoundedFunctions<T> rounded;
    private readonly double[] lower, upper, start, none;
    private readonly T[] x, y, z;
    private Control<T>? converted;

    public DoublePhase(WorkspaceKind kind, Structure structure, ScaledProblem<T> problem, Supervisor<T> outer)
    {
        (this.problem, this.outer, inner, rounded) = (problem, outer, new(new(), outer.Clock), new(problem.User));
        workspace = new(kind with { IsDoublePhase = true }, structure, problem.User.Names, inner, new(), null);
        (lower, upper, start, none) = (new double[structure.Order], new double[structure.Order], new double[structure.N], []);
        (x, y, z) = (new T[structure.N], new T[structure.M], new T[structure.N]);
    }

    /// <summary>Whether the last run ended because double's digits were too few, as they will be in a factor too.</summary>
    public bool LacksDigits => workspace.LacksDigits;

    /// <summary>Returns the run that goes on from the point reached; null if there is none to go on from.</summary>
    public Start<T>? Run()
    {
        (UserProblem<T> user, int n) = (problem.User, problem.N);
        if (!ReferenceEquals(converted, outer.Control) || inner.Control.Traits != user.Traits)
            (inner.Settings.Control, converted) = (InDouble(outer.Control), outer.Control);
        Convert<T, double>(user.Lower, lower);
        Convert<T, double>(user.Upper, upper);
        Convert<T, double>(user.Start, start);

        // Limits that end these iterations are the caller's too, and show again at once. Any other failure may be double's alone.
        IProblemFunctions<double> functions = (user.IsAllFormulas ? user.Formulas!.InDouble(workspace.Kind.Supply == Supply.Hessian) : null) ?? rounded;
        inner.ClearCounts();
        Inform<double> inform =
            workspace.Solve(new(lower.AsSpan(n), upper.AsSpan(n), lower.AsSpan(0, n), upper.AsSpan(0, n), start, none, none, none, none), functions);
        SolveFailureException? stop = inform.Status is Status.Stopped or Status.TimeLimit ? new(inform.Status, inform.Message) : null;
        outer.TakeOver(inner, stop);
        if (workspace.Outcome is not { Point: { } best, Accuracy: { IsUnbounded: false } accuracy } || !(accuracy.IsUsable || stop is not null))
            return null;

        Widen(best.X, best.Y, best.Z);
        problem.Scaling.CopyFrom(workspace.Scaling);
        problem.Scaling.IsProven = accuracy is { Passes: true, IsUnresolved: false };
        return new(RunKind.Continued, x, Budget.General.RunIterations) { Multipliers = (y, z) };
    }

    public void Dispose() => workspace.Dispose();

    private static double Tolerance(T wanted) => Math.Max(double.CreateTruncating(wanted), Precision<double>.SqrtEpsilon);

    // Half of each count stays for the wider precision.
    private static int Share(int limit) => limit < 0 ? limit : limit / 2;

    private Control<double> InDouble(Control<T> control) => new()
    {
        MaxIterations = Share(control.MaxIterations),
        MaxEvaluations = Share(control.MaxEvaluations),
        MaxRestarts = control.MaxRestarts,
        Traits = problem.User.Traits,
        CpuTimeLimit = control.CpuTimeLimit,
        ClockTimeLimit = control.ClockTimeLimit,
        AliveFile = control.AliveFile,
        CancellationToken = control.CancellationToken,
        Progress = control.Progress is { } progress ? report => progress(Widened(report)) : null,
        AbsolutePrimalAccuracy = Tolerance(control.AbsolutePrimalAccuracy),
        RelativePrimalAccuracy = Tolerance(control.RelativePrimalAccuracy),
        AbsoluteDualAccuracy = Tolerance(control.AbsoluteDualAccuracy),
        RelativeDualAccuracy = Tolerance(control.RelativeDualAccuracy),
        AbsoluteComplementarityAccuracy = Tolerance(control.AbsoluteComplementarityAccuracy),
        RelativeComplementarityAccuracy = Tolerance(control.RelativeComplementarityAccuracy),
        Infinity = double.CreateTruncating(control.Infinity),
        UnboundedObjective = double.CreateTruncating(control.UnboundedObjective),
        MinimumStep = Math.Max(double.CreateTruncating(control.MinimumStep), Precision<double>.Epsilon),
        InitialPenalty = double.CreateTruncating(control.InitialPenalty),
        PenaltyReduction = double.CreateTruncating(control.PenaltyReduction),
        UpdateMultipliersFromIteration = control.UpdateMultipliersFromIteration,
        UpdateMultipliersTolerance = double.CreateTruncating(control.UpdateMultipliersTolerance),
        RelativeSubproblemAccuracy = double.CreateTruncating(control.RelativeSubproblemAccuracy),
        PrintLevel = control.PrintLevel,
        StartPrint = control.StartPrint,
        StopPrint = control.StopPrint,
        PrintGap = control.PrintGap,
        Prefix = control.Prefix,
        Output = control.Output,
        ErrorOutput = control.ErrorOutput,

        // At a weakly active bound the complementarity falls only by a fixed share in each step, and double can follow it down to its ε.
        SlacknessAim = Math.Clamp(double.CreateTruncating(control.ComplementarityTolerance),
            Precision<double>.Epsilon, Precision<double>.SqrtEpsilon) / Precision<double>.SqrtEpsilon,
        SwitchedOff = control.SwitchedOff | LeftOut,
    };

    private void Widen(ReadOnlySpan<double> point, ReadOnlySpan<double> multipliers, ReadOnlySpan<double> boundMultipliers)
    {
        rounded.Widen(point, x);
        Convert<double, T>(multipliers, y);
        Convert<double, T>(boundMultipliers, z);
    }

    private IterationReport<T> Widened(in IterationReport<double> report)
    {
        Widen(report.X.Span, report.Y.Span, report.Z.Span);
        return new()
        {
            Iteration = report.Iteration,
            Objective = Of<T>(report.Objective),
            PrimalInfeasibility = Of<T>(report.PrimalInfeasibility),
            DualInfeasibility = Of<T>(report.DualInfeasibility),
            ComplementarySlackness = Of<T>(report.ComplementarySlackness),
            StepLength = Of<T>(report.StepLength),
            Seconds = report.Seconds,
            X = x,
            Y = y,
            Z = z,
        };
    }
}
