namespace Expo.Method;

/// <summary>A direction from an iterate, and how far the bounds let it go.</summary>
internal sealed class Step<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T[] V { get; } = new T[n + m];

    public T[] Y { get; } = new T[m];

    public T[] Z { get; private set; } = [];

    /// <summary>The length at which v meets a bound; infinite if it never does.</summary>
    public T PrimalRoom { get; set; }

    /// <summary>The length at which a bound's multiplier reaches zero; infinite if none does.</summary>
    public T DualRoom { get; set; }

    public void SetBoundCount(int count)
    {
        if (Z.Length < count)
            Z = new T[count];
    }
}
