namespace Expo.Verdicts;

/// <summary>An iterate as the user would receive it.</summary>
internal sealed class UserPoint<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T[] X { get; } = new T[n];

    public T[] Y { get; } = new T[m];

    public T[] Z { get; } = new T[n];

    public T[] C { get; } = new T[m];

    public T[] Gl { get; } = new T[n];

    /// <summary>How many keep it as their best point. Until none does, it must not be written.</summary>
    public int Holders { get; set; }

    public void CopyTo(Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl)
    {
        X.CopyTo(x);
        Y.CopyTo(y);
        Z.CopyTo(z);
        C.CopyTo(c);
        Gl.CopyTo(gl);
    }
}
