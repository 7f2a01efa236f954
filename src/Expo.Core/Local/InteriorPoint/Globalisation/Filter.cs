namespace Expo.Local.InteriorPoint.Globalisation;

/// <summary>The pairs (θ, φ) that a new point must beat in one coordinate or the other (Fletcher and Leyffer 2002).</summary>
internal sealed class Filter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<(T Theta, T Phi)> entries = [];

    public void Clear() => entries.Clear();

    public bool Accepts(T theta, T phi)
    {
        foreach ((T Theta, T Phi) entry in entries)
        {
            if (theta >= entry.Theta && phi >= entry.Phi)
                return false;
        }

        return true;
    }

    public void Add(T theta, T phi)
    {
        int kept = 0;
        for (int k = 0; k < entries.Count; k++)
        {
            if (entries[k].Theta < theta || entries[k].Phi < phi)
                entries[kept++] = entries[k];
        }

        entries.RemoveRange(kept, entries.Count - kept);
        entries.Add((theta, phi));
    }
}
