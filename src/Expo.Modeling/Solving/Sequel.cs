namespace Expo.Modeling.Solving;

/// <summary>A solve that goes on where another has ended, within the same limits, and is reported with it as one.</summary>
internal static class Sequel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The deadline is that of both.</summary>
    public static Solution<T> Solve(Control<T> control, Deadline deadline, Inform<T> spent, Func<Control<T>, Solution<T>> solve)
    {
        static int Left(int limit, int used) => limit < 0 ? limit : Math.Max(0, limit - used);
        return solve(deadline.Remainder(control) with
        {
            MaxIterations = Left(control.MaxIterations, spent.Iterations),
            MaxEvaluations = Left(control.MaxEvaluations, spent.FunctionEvaluations),
            Progress = control.Progress is { } progress
                ? report => (report.Iteration == 0 && spent.FunctionEvaluations > 0)
                    || progress(report with { Iteration = spent.Iterations + report.Iteration })
                : null,
        }).Restated(inform => deadline.Restate(inform) with
        {
            Iterations = spent.Iterations + inform.Iterations,
            FunctionEvaluations = spent.FunctionEvaluations + inform.FunctionEvaluations,
            GradientEvaluations = spent.GradientEvaluations + inform.GradientEvaluations,
            HessianEvaluations = spent.HessianEvaluations + inform.HessianEvaluations,
            Factorizations = spent.Factorizations + inform.Factorizations,
            ClockTime = Sum(spent.ClockTime, inform.ClockTime),
            CpuTime = Sum(spent.CpuTime, inform.CpuTime),
        });
    }

    private static Timings Sum(Timings first, Timings second) => new()
    {
        Total = first.Total + second.Total,
        Preprocess = first.Preprocess + second.Preprocess,
        Analyse = first.Analyse + second.Analyse,
        Factorize = first.Factorize + second.Factorize,
        Solve = first.Solve + second.Solve,
        Callbacks = first.Callbacks + second.Callbacks,
    };
}
