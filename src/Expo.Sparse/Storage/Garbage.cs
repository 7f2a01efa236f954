using System.Runtime;

namespace Expo.Sparse.Storage;

/// <summary>
/// Large arrays are freed only by a full collection, which the runtime puts off. After an analysis that would leave its
/// work space resident beside the factor, which could have taken its place.
/// </summary>
internal readonly struct Garbage()
{
    // A collection takes time in proportion to the heap, so it is asked for only where the work has made this share of the heap, and this much.
    private const double LeastShare = 0.08;
    private const long LeastBytes = 1 << 21;

    private readonly long before = GC.GetAllocatedBytesForCurrentThread();

    /// <summary>Collects all garbage, and gives its memory back to the system.</summary>
    public static void Release() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    /// <summary>Collects what this thread has left since construction, if that is worth it and the host does not mind pauses.</summary>
    /// <param name="factorBytes">The size of the factor to come.
    /// One that is larger than the garbage cannot take its place, so that memory goes back to the system.</param>
    public void Collect(long factorBytes)
    {
        long made = GC.GetAllocatedBytesForCurrentThread() - before;
        if (made < LeastBytes || made < LeastShare * GC.GetTotalMemory(forceFullCollection: false)
            || GCSettings.LatencyMode is not (GCLatencyMode.Batch or GCLatencyMode.Interactive))
            return;
        if (factorBytes > made)
            Release();
        else
            GC.Collect();
    }
}
