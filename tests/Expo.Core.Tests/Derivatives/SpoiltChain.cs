namespace Expo.Core.Tests.Derivatives;

/// <summary>f = Σ xⱼ³ and cᵢ = xᵢ·xᵢ₊₁² on [0, 2]ⁿ, with derivatives that a test can spoil. It throws outside the bounds.</summary>
internal sealed class SpoiltChain<T, TInt>(int n) : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private static readonly T Two = T.CreateChecked(2), Three = T.CreateChecked(3);

    public T[] Lower { get; } = new T[n];

    public T[] Upper { get; } = [.. Enumerable.Repeat(Two, n)];

    public T[] Start { get; } = [.. Enumerable.Range(0, n).Select(j => T.CreateChecked(1 + (j % 3)))];

    public List<(int Row, int Column)> Jacobian { get; } = [.. Enumerable.Range(0, n - 1).SelectMany(i => new[] { (i, i), (i, i + 1) })];

    public List<(int Row, int Column)> Hessian { get; } =
        [.. Enumerable.Range(0, n).SelectMany(i => new[] { (i, i), (i - 1, i) }).Where(entry => entry.Item1 >= 0)];

    /// <summary>The factor on the entries of each kind, by row and column.</summary>
    public Func<DerivativeKind, int, int, double> Factor { get; init; } = (_, _, _) => 1;

    public int SignOfY { get; init; } = 1;

    public int Evaluations { get; private set; }

    public DerivativeReport<T> Check(DerivativeCheckOptions<T>? options = null) => DerivativeCheck.Run(
        this,
        n - 1,
        JacobianPattern.Coordinate<TInt>(
            [.. Jacobian.Select(entry => TInt.CreateChecked(entry.Row))], [.. Jacobian.Select(entry => TInt.CreateChecked(entry.Column))]),
        HessianPattern.Coordinate<TInt>(
            [.. Hessian.Select(entry => TInt.CreateChecked(entry.Row))], [.. Hessian.Select(entry => TInt.CreateChecked(entry.Column))]),
        Lower,
        Upper,
        Start,
        options);

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        Count(x);
        f = T.Zero;
        foreach (T value in x)
            f += value * value * value;
        for (int i = 0; i < c.Length; i++)
            c[i] = x[i] * x[i + 1] * x[i + 1];
        return true;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        Count(x);
        for (int k = 0; k < n; k++)
            g[k] = Three * x[k] * x[k] * T.CreateChecked(Factor(DerivativeKind.Gradient, 0, k));
        for (int k = 0; k < j.Length; k++)
        {
            (int i, int column) = Jacobian[k];
            j[k] = (column == i ? x[i + 1] : Two * x[i]) * x[i + 1] * T.CreateChecked(Factor(DerivativeKind.Jacobian, i, column));
        }

        return true;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        for (int k = 0; k < h.Length; k++)
        {
            (int column, int row) = Hessian[k];
            T curvature = row == 0 ? T.Zero : Two * T.CreateChecked(SignOfY) * y[row - 1] * x[row == column ? row - 1 : row];
            h[k] = ((row == column ? Two * Three * x[row] : T.Zero) - curvature) * T.CreateChecked(Factor(DerivativeKind.Hessian, row, column));
        }

        return true;
    }

    private void Count(ReadOnlySpan<T> x)
    {
        Evaluations++;
        for (int k = 0; k < n; k++)
        {
            if (!(x[k] >= Lower[k] && x[k] <= Upper[k]))
                throw new InvalidOperationException($"x[{k}] = {x[k]} is outside its bounds.");
        }
    }
}
