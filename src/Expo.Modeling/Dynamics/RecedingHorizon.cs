using System.Diagnostics;

namespace Expo.Modeling.Dynamics;

/// <summary>A plan that is moved on by one interval and improved, again and again, without allocating.</summary>
internal sealed class RecedingHorizon<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int RehearsedIterations = 30, HardRehearsals = 32;

    private readonly Problem<T> problem;
    private readonly Expo<T, int> solver;
    private readonly Control<T> given, stepping;
    private readonly T[] y, z, c, gl, fallback;
    private readonly double deadline;
    private long begun;
    private double asked, expected;

    public RecedingHorizon(OptimalControl<T> stated, Transcription? transcription, Control<T>? control, T[]? priorWeights = null)
    {
        transcription = (transcription ?? new() { Method = TranscriptionMethod.MultipleShooting }) with { HoldsControls = true };
        if (transcription.Tolerance is not null || stated.Duration.Lower != stated.Duration.Upper)
            throw new ArgumentException("A receding horizon moves on by equal intervals, so it needs a fixed duration, and no tolerance for its mesh.");

        Grid = new(new(stated.Statement, transcription), Discretisation<T>.Uniform(transcription.Checked().Intervals), stated.Statement.Guess, priorWeights);
        (problem, given) = (Grid.Model.ToProblem(), (control ?? new()) with { OneBasedIndexing = false, WarmStart = false });
        (int n, int m, deadline) = (problem.VariableCount, problem.ConstraintCount, given.ClockTimeLimit);
        (X, y, z, c, gl, fallback, Parameters) = ([.. problem.Data.Start], new T[m], new T[n], new T[m], new T[n], new T[n], [.. problem.Parameters]);
        stepping = given with
        {
            WarmStart = true,
            IsRealTime = true,
            ReturnLastIterate = true,
            MaxRestarts = 0,
            ClockTimeLimit = -1,
            HasTime = deadline < 0 ? null : HasTime,
        };
        solver = new(stepping) { VariableNames = problem.VariableNames, ConstraintNames = problem.ConstraintNames };
        solver.Import(
            n, m, JacobianPattern.Coordinate(problem.JacobianRows.Span, problem.JacobianColumns.Span),
            HessianPattern.Coordinate(problem.HessianRows.Span, problem.HessianColumns.Span));
    }

    public Discretisation<T> Grid { get; }

    public T[] X { get; }

    public T[] Parameters { get; }

    public ProblemData<T> Data => problem.Data;

    /// <summary>Makes the first plan, cold and without the steps' limits.</summary>
    public StepReport<T> Begin()
    {
        Data.Start.CopyTo(X, 0);
        solver.ResetControl(given with { MaxIterations = new Control<T>().MaxIterations, MaxEvaluations = -1, ClockTimeLimit = -1, CpuTimeLimit = -1 });
        StepReport<T> report = Improve();
        solver.ResetControl(stepping);
        return report.Status != Status.BadInput ? report : throw new ArgumentException(report.Inform.Message);
    }

    /// <summary>Repeats a step until its code is compiled. No step takes long, and all have time to reach the code and the buffers of hard ones.</summary>
    public void Rehearse(Action step)
    {
        solver.ResetControl(stepping with { MaxIterations = RehearsedIterations, HasTime = null, Progress = null, PrintLevel = 0 });
        for (int k = 0; k < HardRehearsals; k++)
            step();
        solver.ResetControl(stepping with { MaxIterations = given.IterationsUpTo(RehearsedIterations), Progress = null, PrintLevel = 0 });
        Warmup.Run(step);
    }

    /// <summary>Starts a step's clock.</summary>
    public void StartClock() => (begun, asked) = (Stopwatch.GetTimestamp(), -1);

    /// <summary>Gives each interval the values and multipliers of the next. The last keeps its own.</summary>
    public void Shift()
    {
        for (int j = 0; j < Grid.Initial.Length; j++)
            X[Grid.Initial[j].Index] = X[IndexOf(Grid.Plant.States[j].Symbol, 0)];
        Shift(X, Grid.Head.Variables, Grid.Block.Variables);
        Shift(z, Grid.Head.Variables, Grid.Block.Variables);
        Shift(y, 0, Grid.Block.Constraints);
    }

    public void Shift(T[] values, int head, int block) => Array.Copy(values, head + block, values, head, block * (Grid.Places.Length - 1));

    /// <summary>Where a symbol's value at the end of an interval is, in <see cref="X"/>.</summary>
    public int IndexOf(Variable<T> symbol, int interval) => ((Variable<T>)Grid.Places[interval][^1][symbol.Index]).Index;

    /// <summary>The parameters of an interval.</summary>
    public Span<T> ParametersOf(int interval) => Parameters.AsSpan(Grid.Head.Parameters + (interval * Grid.Block.Parameters), Grid.Block.Parameters);

    public T Planned(Variable<T> symbol, int interval)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(interval);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(interval, Grid.Places.Length);
        return Grid.Plant.Statement.Own(symbol, nameof(symbol)).Index >= Grid.Plant.SymbolCount
            ? throw new ArgumentException($"{Printable.Quote(symbol.Name)} was added to the problem too late.", nameof(symbol))
            : Grid.Places[interval][^1][symbol.Index] is Variable<T> variable ? X[variable.Index] : Grid.Places[interval][^1][symbol.Index].Constant;
    }

    public StepReport<T> Improve()
    {
        foreach (Parameter<T> parameter in Grid.Plant.Parameters)
            Parameters[parameter.Index] = parameter.Value;
        problem.SetParameters(Parameters);
        X.CopyTo(fallback, 0);
        solver.Checkpoint = null;
        Status status = solver.SolveHessianDirect(Data.ConstraintLower, Data.ConstraintUpper, Data.VariableLower, Data.VariableUpper, X, y, z, c, gl, problem);
        bool hasFailed = !T.IsFinite(solver.Information.Objective) || status is Status.Unbounded or Status.EvaluationFailed;
        if (hasFailed)
            fallback.CopyTo(X, 0);

        // The multipliers of a conflict grow without limit, and would spoil the next step.
        if (hasFailed || !(status == Status.Solved || status.IsLimit()))
        {
            Array.Clear(y);
            Array.Clear(z);
        }

        T violation = T.Zero;
        foreach (Variable<T> slack in Grid.Slacks)
            violation = T.Max(violation, X[slack.Index]);
        return new() { Inform = solver.Information, SoftViolation = violation, IsFallback = hasFailed };
    }

    public void Dispose() => solver.Dispose();

    /// <summary>The next iteration is expected to take as long as the last did, or half of what was expected of that.</summary>
    private bool HasTime()
    {
        double now = Stopwatch.GetElapsedTime(begun).TotalSeconds;
        (expected, asked) = (Math.Max(asked < 0 ? 0 : now - asked, expected / 2), now);
        return now + expected <= deadline;
    }
}
