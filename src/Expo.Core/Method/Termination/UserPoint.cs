namespace Expo.Method.Termination;

/// <summary>An iterate as the user would receive it.</summary>
internal sealed class UserPoint<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T[] X { get; } = new T[n];

    public T[] Y { get; } = new T[m];

    public T[] Z { get; } = new T[n];

    public T[] C { get; } = new T[m];

    public T[] Gl { get; } = new T[n];

    /// <summary>Whether it is held as the best point, and must not be written.</summary>
    public bool IsKept { get; set; }

    public void CopyTo(Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl)
    {
        X.CopyTo(x);
        Y.CopyTo(y);
        Z.CopyTo(z);
        C.CopyTo(c);
        Gl.CopyTo(gl);
    }
}
