using System.Runtime;

namespace Expo.Monitoring;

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

    /// <summary>Collects what this thread has left since construction, if that is worth it and the host does not mind pauses.</summary>
    public void Collect()
    {
        long made = GC.GetAllocatedBytesForCurrentThread() - before;
        if (made >= LeastBytes && made >= LeastShare * GC.GetTotalMemory(forceFullCollection: false) && GCSettings.LatencyMode is GCLatencyMode.Batch or GCLatencyMode.Interactive)
            GC.Collect();
    }
}
