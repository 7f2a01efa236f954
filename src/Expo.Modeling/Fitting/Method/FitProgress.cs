using Expo.Monitoring;

namespace Expo.Modeling.Fitting;

/// <summary>Shows each step of a fit to the user and holds it to the limits. It keeps the parameters to return if one of them ends the fit.</summary>
internal sealed class FitProgress<T>(Supervisor<T> supervisor, Observations<T> data, T[] start)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private int reported = -1;
    private T leastCost = T.PositiveInfinity;

    /// <summary>The parameters with the least cost since the cost last changed.</summary>
    public T[] Best { get; } = [.. start];

    /// <summary>Says that later costs cannot be compared with earlier ones.</summary>
    public void ChangeCost() => leastCost = T.PositiveInfinity;

    public void BeginStep()
    {
        supervisor.PermitIteration();
        supervisor.CountIteration();
    }

    public void Report(FitPoint<T> point, T offset)
    {
        if (point.Cost < leastCost)
        {
            leastCost = point.Cost;
            point.P.CopyTo(Best, 0);
        }

        if (supervisor.Iterations == reported)
            return;

        var report = new IterationReport<T>
        {
            Iteration = reported = supervisor.Iterations,
            Objective = point.Cost * data.Unit * data.Unit,
            DualInfeasibility = T.IsZero(offset) ? offset : offset / point.Residual,
            StepLength = reported == 0 ? T.Zero : T.One,
            Seconds = supervisor.Clock.Seconds,
            X = point.P,
        };
        supervisor.Report(report, new(T.Zero, T.Zero, T.Zero, "Fit"));
    }
}
