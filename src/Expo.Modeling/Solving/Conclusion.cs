using Expo.Monitoring;

namespace Expo.Modeling;

/// <summary>Ends a solve by one of this library's own methods.</summary>
internal static class Conclusion
{
    /// <summary>The report of a solve that was interrupted before any point was evaluated.</summary>
    public static Inform<T> Unstarted<T>(Control<T> control, SolveFailureException failure, Deadline deadline)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var supervisor = new Supervisor<T>(control);
        supervisor.Start();
        Inform<T> inform = supervisor.Conclude(new Inform<T> { Status = failure.Status, Message = failure.Message }.WithoutPoint());
        return inform with { ClockTime = new() { Total = deadline.Seconds, Preprocess = deadline.Seconds } };
    }

    /// <summary>Logs the verdict, and adds the work that was done to it.</summary>
    public static Inform<T> Conclude<T>(this Supervisor<T> supervisor, Inform<T> verdict)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        supervisor.Clock.Stop();
        supervisor.Log.Verdict(verdict.Status, verdict.Message);
        return verdict with
        {
            Iterations = supervisor.Iterations,
            FunctionEvaluations = supervisor.FunctionEvaluations,
            GradientEvaluations = supervisor.GradientEvaluations,
            HessianEvaluations = supervisor.HessianEvaluations,
            ClockTime = supervisor.Clock.ClockTime,
            CpuTime = supervisor.Clock.CpuTime,
        };
    }
}
