namespace Expo.Modeling.Generic;

/// <summary>Leaves a stage of a solve from inside a callback. It never reaches the user.</summary>
internal sealed class StageEndedException : Exception;

/// <summary>Makes several runs of the solver, each from where the last one was, look like one to the limits and the progress callback.</summary>
internal sealed class Stages<T>(Control<T> control)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private int before;
    private int reported = -1;

    public Deadline Deadline { get; } = Deadline.Of(control);

    /// <summary>The last point that the solver reported; empty before the first.</summary>
    public T[] Point { get; private set; } = [];

    /// <summary>The options of the next stage.</summary>
    public Control<T> Next()
    {
        before = Math.Max(0, reported);
        return Deadline.Remainder(control) with
        {
            OneBasedIndexing = false,
            WarmStart = false,
            MaxIterations = control.MaxIterations < 0 ? -1 : Math.Max(0, control.MaxIterations - before),
            Progress = Show,
        };
    }

    public Inform<T> Total(Inform<T> inform) => Deadline.Restate(inform) with { Iterations = before + inform.Iterations };

    private bool Show(IterationReport<T> report)
    {
        bool isNew = before + report.Iteration > reported;
        (Point, reported) = (report.X.ToArray(), before + report.Iteration);
        return !isNew || control.Progress?.Invoke(report with { Iteration = reported }) != false;
    }
}
