using System.Diagnostics;

namespace Expo.Monitoring;

internal enum Phase
{
    Method,
    Preprocess,
    Analyse,
    Factorize,
    Solve,
    Callbacks,
}

/// <summary>
/// Charges time to the phase that is running. Reading the CPU time is a system call, so it is read at
/// most once a millisecond, and shared among the phases since the last reading by their clock time.
/// </summary>
internal sealed class PhaseClock
{
    private const int PhaseCount = (int)Phase.Callbacks + 1;
    private static readonly long SampleTicks = Stopwatch.Frequency / 1000;

    private readonly long[] pendingTicks = new long[PhaseCount];
    private readonly double[] clock = new double[PhaseCount];
    private readonly double[] cpu = new double[PhaseCount];
    private long startTicks;
    private long switchTicks;
    private long sampleTicks;
    private TimeSpan startCpu;
    private TimeSpan sampleCpu;
    private Phase phase;

    /// <summary>The clock time up to the last change of phase.</summary>
    public double Seconds => (double)(switchTicks - startTicks) / Stopwatch.Frequency;

    /// <summary>The CPU time up to its last reading.</summary>
    public double CpuSeconds => (sampleCpu - startCpu).TotalSeconds;

    public Timings ClockTime => Summary(clock, Seconds);

    public Timings CpuTime => Summary(cpu, CpuSeconds);

    public void Start()
    {
        Array.Clear(pendingTicks);
        Array.Clear(clock);
        Array.Clear(cpu);
        startTicks = switchTicks = sampleTicks = Stopwatch.GetTimestamp();
        startCpu = sampleCpu = ReadCpu();
        phase = Phase.Preprocess;
    }

    /// <summary>Starts a phase, and returns the one that it interrupts.</summary>
    public Phase Enter(Phase next)
    {
        long now = Stopwatch.GetTimestamp();
        Phase previous = phase;
        pendingTicks[(int)previous] += now - switchTicks;
        (switchTicks, phase) = (now, next);
        if (now - sampleTicks >= SampleTicks)
            Sample();
        return previous;
    }

    public void Stop()
    {
        Enter(Phase.Method);
        if (switchTicks > sampleTicks)
            Sample();
    }

    public static TimeSpan ReadCpu() =>
        OperatingSystem.IsBrowser() || OperatingSystem.IsWasi() || OperatingSystem.IsIOS() || OperatingSystem.IsTvOS()
            ? Stopwatch.GetElapsedTime(0)
            : Environment.CpuUsage.TotalTime;

    private static Timings Summary(double[] seconds, double total) => new()
    {
        Total = total,
        Preprocess = seconds[(int)Phase.Preprocess],
        Analyse = seconds[(int)Phase.Analyse],
        Factorize = seconds[(int)Phase.Factorize],
        Solve = seconds[(int)Phase.Solve],
        Callbacks = seconds[(int)Phase.Callbacks],
    };

    private void Sample()
    {
        TimeSpan now = ReadCpu();
        double cpuPerTick = (now - sampleCpu).TotalSeconds / (switchTicks - sampleTicks);
        for (int k = 0; k < PhaseCount; k++)
        {
            clock[k] += (double)pendingTicks[k] / Stopwatch.Frequency;
            cpu[k] += pendingTicks[k] * cpuPerTick;
            pendingTicks[k] = 0;
        }

        (sampleTicks, sampleCpu) = (switchTicks, now);
    }
}
