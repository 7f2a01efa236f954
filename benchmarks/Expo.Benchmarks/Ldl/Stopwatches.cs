using System.Diagnostics;

namespace Expo.Benchmarks.Ldl;

/// <summary>Times rivals in turns, so that a busy spell of the machine hits them alike.</summary>
internal static class Stopwatches
{
    // Shorter runs are repeated within one reading, because the clock is too coarse for them.
    private const double ShortestReading = 2e-4;

    /// <summary>The best time of each action in seconds, after one run to warm up.</summary>
    public static double[] Best(int rounds, params Action[] actions)
    {
        double[] best = [.. actions.Select(action => Seconds(action))];
        for (int round = 0; round < rounds; round++)
        {
            for (int i = 0; i < actions.Length; i++)
            {
                double seconds = Seconds(actions[i], (int)Math.Ceiling(ShortestReading / Math.Max(best[i], 1e-7)));
                best[i] = round == 0 ? seconds : Math.Min(best[i], seconds);
            }
        }

        return best;
    }

    public static double Seconds(Action action, int repeats = 1)
    {
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < repeats; i++)
            action();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency / repeats;
    }
}
