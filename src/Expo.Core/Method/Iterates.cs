namespace Expo.Method;

/// <summary>The current point, and two more to try steps in.</summary>
internal sealed class Iterates<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Iterate<T> Current { get; private set; } = new(n, m);

    /// <summary>The point being tried. After <see cref="Accept"/> it is the previous point.</summary>
    public Iterate<T> Trial { get; private set; } = new(n, m);

    public Iterate<T> Spare { get; private set; } = new(n, m);

    public void Accept() => (Current, Trial) = (Trial, Current);

    public void PreferSpare() => (Trial, Spare) = (Spare, Trial);

    public void SetBoundCount(int count)
    {
        Current.SetBoundCount(count);
        Trial.SetBoundCount(count);
        Spare.SetBoundCount(count);
    }
}
