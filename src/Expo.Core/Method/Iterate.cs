namespace Expo.Method;

/// <summary>A primal-dual point and the functions' values there, in the method's units.</summary>
internal sealed class Iterate<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>v = (x, s): the variables, then a slack per constraint. An equality's slack is fixed.</summary>
    public T[] V { get; } = new T[n + m];

    public T[] Y { get; } = new T[m];

    /// <summary>The multiplier of each bound, positive.</summary>
    public T[] Z { get; private set; } = [];

    /// <summary>The distance of v to each bound. It stays accurate and positive where v rounds to the bound.</summary>
    public T[] Distance { get; private set; } = [];

    public T F { get; set; }

    public T[] C { get; } = new T[m];

    public T[] G { get; } = new T[n];

    public void CopyTo(Iterate<T> other)
    {
        V.CopyTo(other.V, 0);
        Y.CopyTo(other.Y, 0);
        Z.CopyTo(other.Z, 0);
        Distance.CopyTo(other.Distance, 0);
        C.CopyTo(other.C, 0);
        G.CopyTo(other.G, 0);
        other.F = F;
    }

    public void SetBoundCount(int count)
    {
        if (Z.Length < count)
            (Z, Distance) = (new T[count], new T[count]);
    }
}
