using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Expo.Benchmarks.Ipopt;

/// <summary>The process's resident bytes before some work, and their peak during it: managed and native alike. Linux only.</summary>
internal readonly partial record struct MemoryUse(long Before, long Peak)
{
    public const double Megabyte = 1 << 20;

    public long Added => Peak - Before;

    public static MemoryUse Of(Action work)
    {
        // Free memory goes back to the system first, or the work would reuse it unseen.
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        _ = malloc_trim(0);

        // See proc(5): this resets the peak to the present size.
        File.WriteAllText("/proc/self/clear_refs", "5");
        long before = Environment.WorkingSet;
        work();
        using Process self = Process.GetCurrentProcess();
        return new(before, self.PeakWorkingSet64);
    }

    [LibraryImport("libc")]
    private static partial int malloc_trim(nuint keep);
}
