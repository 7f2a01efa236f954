namespace Expo.Monitoring;

internal enum Phase
{
    Method,
    Preprocess,
    Analyse,
    Factorize,
    Solve,
    Callbacks,

    /// <summary>Stands for the phase that a call has interrupted if that call is not timed.</summary>
    Untimed,
}

/// <summary>
/// Charges time to the phase that is running. Reading the CPU time is a system call, so it is read at most once a millisecond,
/// and shared among the phases since the last reading by their clock time. Reading the clock would take a fifth of a tiny
/// solve, so while calls follow each other within microseconds only some are timed, and stand for the others.
/// </summary>
internal sealed class PhaseClock
{
    private const int PhaseCount = (int)Phase.Untimed;

    // One call in so many is timed. A prime does not fall in step with the calls of an iteration.
    private const int Stride = 7;

    private static readonly long SampleTicks = Stopwatch.Frequency / 1000;

    // Calls are brief if a stride of them takes less than this: two microseconds each.
    private static readonly long BriefTicks = Stride * Stopwatch.Frequency / 500_000;

    // The thread's last reading of the CPU time, which serves the solves that soon follow.
    [ThreadStatic]
    private static (long Ticks, TimeSpan Cpu) reading;

    private readonly long[] pendingTicks = new long[PhaseCount];
    private readonly double[] clock = new double[PhaseCount];
    private readonly double[] cpu = new double[PhaseCount];
    private long startTicks, switchTicks, sampleTicks, strideTicks;
    private TimeSpan startCpu, sampleCpu;
    private Phase phase;
    private int calls;
    private bool isBrief;

    /// <summary>The clock time up to the last reading.</summary>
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
        startTicks = switchTicks = sampleTicks = strideTicks = Stopwatch.GetTimestamp();
        startCpu = sampleCpu = CpuAt(startTicks);
        (phase, calls, isBrief) = (Phase.Preprocess, 0, false);
    }

    /// <summary>Reads the clock, and goes on in the given phase.</summary>
    public void Switch(Phase next)
    {
        long now = Stopwatch.GetTimestamp();
        pendingTicks[(int)phase] += now - switchTicks;
        (switchTicks, phase) = (now, next);
        if (now - sampleTicks >= SampleTicks)
            Sample();
    }

    /// <summary>Reads the clock within a long call, for the sake of the limits.</summary>
    public void Read() => Switch(phase);

    /// <summary>Starts a call, and returns what <see cref="Leave"/> needs to end it.</summary>
    public Phase Enter(Phase next)
    {
        if (++calls < Stride && isBrief)
            return Phase.Untimed;

        Phase interrupted = phase;
        Switch(next);
        return interrupted;
    }

    public void Leave(Phase interrupted)
    {
        if (interrupted == Phase.Untimed)
            return;

        (Phase left, long entered) = (phase, switchTicks);
        Switch(interrupted);
        if (calls < Stride)
            return;

        // The calls that were not timed went to the interrupted phase.
        long untimed = isBrief ? Math.Min((Stride - 1) * (switchTicks - entered), pendingTicks[(int)interrupted]) : 0;
        pendingTicks[(int)interrupted] -= untimed;
        pendingTicks[(int)left] += untimed;
        (isBrief, strideTicks, calls) = (switchTicks - strideTicks < BriefTicks, switchTicks, 0);
    }

    public void Stop()
    {
        Switch(Phase.Method);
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

    /// <summary>Within a millisecond of the last reading, the thread is taken to have run since.</summary>
    private static TimeSpan CpuAt(long ticks)
    {
        if (ticks - reading.Ticks >= SampleTicks || reading.Ticks == 0)
            reading = (ticks, ReadCpu());
        return reading.Cpu + Stopwatch.GetElapsedTime(reading.Ticks, ticks);
    }

    private void Sample()
    {
        TimeSpan now = TimeSpan.FromTicks(Math.Max(CpuAt(switchTicks).Ticks, sampleCpu.Ticks));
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
