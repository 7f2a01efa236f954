namespace Expo.Tests.Problems;

/// <summary>Minimise Σ (xⱼ − 1 − (j mod 2))² subject to xⱼ − xⱼ₊₁²/2 ≥ 0. Its callbacks allocate nothing.</summary>
public readonly struct Chain<T>(int n) : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T Two = T.One + T.One;

    public IEnumerable<int> Rows => Enumerable.Range(0, 2 * (n - 1)).Select(k => k / 2);

    public IEnumerable<int> Columns => Enumerable.Range(0, 2 * (n - 1)).Select(k => (k + 1) / 2);

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        f = T.Zero;
        for (int j = 0; j < n; j++)
            f += Miss(x, j) * Miss(x, j);
        for (int i = 0; i < c.Length; i++)
            c[i] = x[i] - (x[i + 1] * x[i + 1] / Two);
        return true;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        for (int k = 0; k < n; k++)
            g[k] = Two * Miss(x, k);
        for (int i = 0; i < n - 1; i++)
            (j[2 * i], j[(2 * i) + 1]) = (T.One, -x[i + 1]);
        return true;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        for (int j = 0; j < n; j++)
            h[j] = j == 0 ? Two : Two + y[j - 1];
        return true;
    }

    private static T Miss(ReadOnlySpan<T> x, int j) => x[j] - T.CreateChecked(1 + (j % 2));
}
