namespace Expo.Monitoring;

/// <summary>The token and the time limits of a solve, for the work that is done outside the solver.</summary>
internal sealed class Deadline(double clockLimit, double cpuLimit, CancellationToken token)
{
    // Long loops look at the deadline once in so many turns, so a small model is never interrupted.
    private const int TurnsPerCheck = 1 << 12;

    private readonly long startTicks = Stopwatch.GetTimestamp();
    private readonly TimeSpan startCpu = cpuLimit < 0 ? default : PhaseClock.ReadCpu();

    public static Deadline None { get; } = new(-1, -1, CancellationToken.None);

    public double Seconds => Stopwatch.GetElapsedTime(startTicks).TotalSeconds;

    private double CpuSeconds => cpuLimit < 0 ? 0 : (PhaseClock.ReadCpu() - startCpu).TotalSeconds;

    public static Deadline Of<T>(Control<T> control)
        where T : unmanaged, IFloatingPointIeee754<T> => new(control.ClockTimeLimit, control.CpuTimeLimit, control.CancellationToken);

    /// <exception cref="SolveFailureException">The token is cancelled, or the time is up.</exception>
    public static void Check((double Limit, double Used) clock, (double Limit, double Used) cpu, CancellationToken token)
    {
        if (token.IsCancellationRequested)
            throw new SolveFailureException(Status.Stopped, "The solve was cancelled; warm-start from the returned point to go on.");
        if (Expiry(clock, cpu) is { } message)
            throw new SolveFailureException(Status.TimeLimit, message);
    }

    /// <summary>Checks now and then, in a loop that is at one turn and about to make so many.</summary>
    public void Check(int turn, int count = 1)
    {
        if (turn / TurnsPerCheck != (turn + count) / TurnsPerCheck)
            Check((clockLimit, Seconds), (cpuLimit, CpuSeconds), token);
    }

    /// <summary>The options with the time that is left as their limits.</summary>
    public Control<T> Remainder<T>(Control<T> control)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static double Left(double limit, double used) => limit < 0 ? limit : Math.Max(0, limit - used);
        return clockLimit < 0 && cpuLimit < 0
            ? control
            : control with { ClockTimeLimit = Left(clockLimit, Seconds), CpuTimeLimit = Left(cpuLimit, CpuSeconds) };
    }

    /// <summary>A report of a solve that was given the <see cref="Remainder"/>, with the limit that the user set in its message.</summary>
    public Inform<T> Restate<T>(Inform<T> inform)
        where T : unmanaged, IFloatingPointIeee754<T>
        => inform.Status == Status.TimeLimit ? inform with { Message = Expiry((clockLimit, Seconds), (cpuLimit, CpuSeconds)) ?? inform.Message } : inform;

    private static string? Expiry((double Limit, double Used) clock, (double Limit, double Used) cpu) =>
        (clock.Limit >= 0 && clock.Used >= clock.Limit ? ("clock", clock.Limit) : cpu.Limit >= 0 && cpu.Used >= cpu.Limit ? ("CPU", cpu.Limit) : default)
            is ({ } kind, var limit)
            ? Invariant($"The {kind} time limit of {limit} s was reached; raise it, or warm-start from the returned point.")
        : null;
}
