using Expo.Presolve;
using Expo.Search;

namespace Expo;

/// <summary>
/// Solves what presolve leaves of a problem. A success counts only if the restored point passes on the stated problem too.
/// Anything else is left to a search on the stated problem, so every other verdict and message comes from there.
/// </summary>
internal sealed class PresolvePhase<T, TInt>(WorkspaceKind kind, Structure structure, UserProblem<T> user, Supervisor<T> supervisor) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    // Presolve costs about two iterations, and pays if it removes this share of the variables and constraints.
    private const double LeastShare = 0.1;

    private readonly LinearPart<T> part = new(structure);
    private readonly Evidence evidence = new();
    private readonly int[] rowLengths = new int[structure.M];
    private (FullEvaluation<T> Full, Reducer<T> Reducer, ReducedProblem<T> Reduced, RestoredPoint<T> Restored)? tools;
    private (Workspace<T, TInt> Workspace, Structure Structure)? inner;
    private T[] lower = [], upper = [], start = [];

    /// <summary>The restored point of the last run, if it has one.</summary>
    public Outcome<T>? Outcome { get; private set; }

    /// <summary>The restored iterate at which a limit cut that run short.</summary>
    public Checkpoint<T>? Checkpoint { get; private set; }

    private ReducedProblem<T> Reduced => tools!.Value.Reduced;

    private RestoredPoint<T> Restored => tools!.Value.Restored;

    private Func<IterationReport<T>, IterationReport<T>> Restate => field ??= report =>
    {
        Restored.TryRestore(report.X.Span, report.Y.Span, report.Z.Span);
        return report with { X = Restored.Point.X, Y = Restored.Point.Y, Z = Restored.Point.Z };
    };

    public void Reset() => (Outcome, Checkpoint) = (null, null);

    /// <summary>Returns the run with which to begin on the stated problem, unless that is the usual one or the <see cref="Outcome"/> passes.</summary>
    /// <exception cref="SolveFailureException">A limit was met.</exception>
    public Start<T>? Run()
    {
        Start<T> leastViolation = new(RunKind.LeastViolation, user.Start, Budget.General.RunIterations);
        if (!TryReduce())
            return null;
        if (tools!.Value.Reducer.HasConflict)
            return leastViolation;
        if (part.IsRemoved.AsSpan().Count(true) < LeastShare * structure.Order)
            return null;

        Reduced.Load();
        if (supervisor.Control.PrintLevel > 0)
            supervisor.Log.Note(Invariant($"Presolve leaves {Reduced.N} of {user.N} variables and {Reduced.Structure.M} of {user.M} constraints."));
        if (Reduced.N == 0)
        {
            evidence.Variables.Clear();
            evidence.IsProved = user.Is(ProblemTraits.Convex);
            Conclude(new(StopReason.Converged, new() { Passes = true }, null, evidence));
            return null;
        }

        Outcome<T> reached = Solve();
        if (Outcome is { Accuracy.Passes: true })
            return null;

        supervisor.Restarts = 0;
        supervisor.Log.Note("That gave no answer, so the problem is solved as it was stated.");
        bool isInfeasible = reached is { Status: Status.Infeasible, Evidence.IsProved: true };
        return isInfeasible && Outcome is { Point: { } point } ? leastViolation with { X = point.X } : null;
    }

    public void Dispose() => inner?.Workspace.Dispose();

    private bool TryReduce()
    {
        // Other callbacks may have rows that are not linear, and need not expect a point on their bounds.
        bool isKnown = user.IsAllFormulas ? !user.Formulas!.HasKinks : user.Is(ProblemTraits.LinearConstraints | ProblemTraits.ConstantHessian);
        if (!isKnown || part.Survey(user, rowLengths) < LeastShare * structure.Order)
            return false;

        if (tools is null)
        {
            (FullEvaluation<T> full, Postsolve<T> postsolve) = (new(structure, user), new());
            var reduced = new ReducedProblem<T>(structure, user, part, full);
            tools = (full, new(structure, part, postsolve), reduced, new(user, part, postsolve, reduced, full));
        }

        supervisor.CountEvaluationOfAll();
        if (!part.TryLoad(user, tools.Value.Full))
            return false;

        tools.Value.Reducer.Run();
        return true;
    }

    private Outcome<T> Solve()
    {
        (Structure reduced, int n) = (Reduced.Structure, Reduced.N);
        if (!ReferenceEquals(inner?.Structure, reduced))
        {
            inner?.Workspace.Dispose();
            inner = (new(kind with { IsPresolved = true }, reduced, new(), supervisor, new(), null), reduced);
            (lower, upper, start) = (new T[reduced.Order], new T[reduced.Order], new T[n]);
        }

        for (int k = 0; k < reduced.Order; k++)
            (lower[k], upper[k]) = (part.Lower[Reduced.Lines[k]], part.Upper[Reduced.Lines[k]]);
        for (int j = 0; j < n; j++)
            start[j] = user.Start[Reduced.Lines[j]];

        Workspace<T, TInt> workspace = inner!.Value.Workspace;
        supervisor.Restate = Restate;
        SolveFailureException? failure;
        try
        {
            failure = workspace.Search(new(lower.AsSpan(n), upper.AsSpan(n), lower.AsSpan(0, n), upper.AsSpan(0, n), start, [], [], [], []), Reduced);
        }
        finally
        {
            supervisor.Restate = null;
        }

        if (workspace.Checkpoint is { } last && Restored.TryRestore(last.X, last.Y, last.Z))
            Checkpoint = (last with { X = Restored.Point.X, Y = Restored.Point.Y, Z = Restored.Point.Z, Returned = Restored.Point.X }).Copy();
        if (workspace.Outcome.Point is not null)
            Conclude(workspace.Outcome);
        return failure is null ? workspace.Outcome : throw failure;
    }

    private void Conclude(in Outcome<T> reached)
    {
        supervisor.CountEvaluationOfAll();
        if (!Restored.TryRestore(reached.Point?.X, reached.Point?.Y, reached.Point?.Z))
            return;

        Restored.RestoreVariables(reached.Evidence.Variables, evidence.Variables);
        evidence.IsProved = reached.Evidence.IsProved;
        Accuracy<T> accuracy = reached.Accuracy with { Passes = reached is { Status: Status.Solved, Evidence.Leaving.Count: 0 } };
        Outcome = new(StopReason.Converged, Restored.Measure(accuracy, supervisor.Control), Restored.Point, evidence);
    }
}
