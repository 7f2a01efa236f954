using System.Runtime;

namespace Expo;

/// <summary>Brings a solve to its full speed before it is needed, as in a controller that solves again every period.</summary>
public static class Warmup
{
    // The runtime counts a method's calls only once it has met no new one for 100 ms, or ten times that on a single processor.
    // It optimises the method after 30 calls, in the background. So twice that time, and twice those calls, show that nothing is left.
    private const int QuietRuns = 60;
    private static readonly TimeSpan QuietTime = TimeSpan.FromSeconds(Environment.ProcessorCount == 1 ? 2 : 0.2);

    private static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(10);

    /// <summary>Repeats a solve until .NET has stopped compiling better code for it. That code then serves every solve of its kind in the process.</summary>
    /// <param name="solve">A typical solve. It runs at least once, on the caller's thread.</param>
    /// <param name="limit">The time after which no further run starts; null for ten seconds.</param>
    /// <returns>False if the limit came first. Code that other threads have compiled meanwhile counts too.</returns>
    public static bool Run(Action solve, TimeSpan? limit = null)
    {
        ArgumentNullException.ThrowIfNull(solve);
        ArgumentOutOfRangeException.ThrowIfLessThan(limit ?? DefaultLimit, TimeSpan.Zero, nameof(limit));
        long start = Stopwatch.GetTimestamp(), quietSince = start, compiled = -1;
        for (long quietRuns = 1; ; quietRuns++)
        {
            solve();
            if (JitInfo.GetCompiledMethodCount() is var count && count != compiled)
                (compiled, quietSince, quietRuns) = (count, Stopwatch.GetTimestamp(), 0);
            if (!RuntimeFeature.IsDynamicCodeCompiled || (quietRuns >= QuietRuns && Stopwatch.GetElapsedTime(quietSince) >= QuietTime))
                return true;
            if (Stopwatch.GetElapsedTime(start) >= (limit ?? DefaultLimit))
                return false;
        }
    }
}
