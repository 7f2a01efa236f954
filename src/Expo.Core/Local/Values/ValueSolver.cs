namespace Expo.Local.Values;

/// <summary>The local solver for a function that has only values, within bounds. A run that has stalled is resumed by the simplex.</summary>
internal sealed class ValueSolver<T>(Func<T[], T> function, Box<T> box, Supervisor<T> supervisor) : LocalSolver<T>(box, hasConstraints: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private ValueDescent<T>? descent;
    private T firstValue;

    public override T ObjectiveUnit => AtMost(1, firstValue - Best.Accuracy.Objective);

    public override Ending<T> Run(in Start<T> start)
    {
        bool bySimplex = start.Kind == RunKind.Resumed && !Best.Accuracy.IsUnresolved;
        Best.Reset();

        // A run that goes on from the last one takes the sizes that it has found.
        T[] sizes = start.Kind != RunKind.Cold && start.X.AsSpan().SequenceEqual(descent!.X) ? descent.Sizes() : [.. start.X];
        if (!bySimplex)
        {
            if (Evaluate(start.X) is var value && !T.IsFinite(value))
                return new(StopReason.NoEvaluation);
            firstValue = start.Kind == RunKind.Cold ? value : Max(firstValue, value);
            descent = new(Evaluate, Box with { Start = sizes }, [.. start.X], value, firstValue, supervisor);
        }

        StopReason stop = StopReason.Stalled;
        try
        {
            if (bySimplex)
                descent!.Resume(start.X, start.Number);
            else
                stop = descent!.Run();
        }
        finally
        {
            Keep(descent!.Measure(stop), descent.X, descent.Z);
        }

        return new(stop, Best.Accuracy);
    }

    public override T X(int j) => descent!.X[j];

    public override void Examine(StopReason stop, bool isBest, Findings<T> findings, Evidence evidence)
    {
        if (stop == StopReason.Converged && isBest)
            descent!.Examine(findings);
    }

    public override bool TryEvaluate(T[] x, out T f, T[] c) => T.IsFinite(f = Evaluate(x));

    public override T? Height(T[] x, Findings<T> findings) => Evaluate(x) is var value && T.IsFinite(value) ? value : null;

    public override IEnumerable<T[]> Guesses(int decades) => descent!.AlongLevel(decades);

    // The function gets an array of its own.
    private T Evaluate(T[] x)
    {
        supervisor.CountFunctionEvaluation();
        supervisor.Clock.Switch(Phase.Callbacks);
        T value = function([.. x]);
        supervisor.Clock.Switch(Phase.Method);
        return value;
    }
}
