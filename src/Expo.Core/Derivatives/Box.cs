namespace Expo.Derivatives;

/// <summary>The bounds on the variables, and moves that stay inside them.</summary>
internal sealed class Box<T>(T[] lower, T[] upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T Half = T.CreateChecked(0.5);

    public bool IsFixed(int j) => lower[j] == upper[j];

    public T Clamp(int j, T value) => T.Clamp(value, lower[j], upper[j]);

    /// <summary>A move of the given size towards the farther bound, or the nearer one, and at most half way to it.</summary>
    public T Move(int j, T from, T size, bool towardsNearer = false)
    {
        T up = upper[j] - from, down = from - lower[j];
        return (up >= down) != towardsNearer ? T.Min(size, Half * up) : -T.Min(size, Half * down);
    }
}
