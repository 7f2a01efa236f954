namespace Expo;

/// <summary>Reproducible pseudo-random numbers, from Knuth's 64-bit linear congruential generator.</summary>
internal struct Noise(int seed)
{
    private ulong state = ((ulong)seed + 1) * 0x9E3779B97F4A7C15;

    /// <summary>A number in [−1, 1).</summary>
    public T Next<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        state = (state * 6364136223846793005) + 1442695040888963407;
        return T.CreateTruncating((long)state >> 40) / T.CreateTruncating(1 << 23);
    }

    public void Fill<T>(Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (ref T entry in vector)
            entry = Next<T>();
    }
}
