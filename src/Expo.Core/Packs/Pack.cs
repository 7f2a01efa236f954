namespace Expo.Packs;

/// <summary>What all packs can do by way of <see cref="IPack{TPack, T}"/>.</summary>
internal static class Pack
{
    /// <summary>Raises a maximum to the largest entry, and returns the first lane that has it; −1 if none exceeds the maximum.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Raise<TPack, T>(ref T largest, TPack pack)
        where TPack : struct, IPack<TPack, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int found = -1;
        if (TPack.NoneExceeds(pack, TPack.Of(largest)))
            return found;

        for (int lane = 0; lane < TPack.Count; lane++)
        {
            if (pack[lane] > largest)
                (largest, found) = (pack[lane], lane);
        }

        return found;
    }
}
