namespace Expo.Method.Step;

/// <summary>A change in v and y.</summary>
internal sealed class Move<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T[] V { get; } = new T[n + m];

    public T[] Y { get; } = new T[m];

    public Span<T> X => V.AsSpan(0, n);
}
