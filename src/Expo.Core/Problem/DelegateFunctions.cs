namespace Expo;

/// <summary>The delegates of a solve, as one object. Those that its kind of solve does not take are null, and never called.</summary>
internal sealed class DelegateFunctions<T> : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public EvalFc<T>? Fc { get; set; }

    public EvalGj<T>? Gj { get; set; }

    public EvalHl<T>? Hl { get; set; }

    public EvalG<T>? G { get; set; }

    /// <summary>Evaluates c alone, for differences where the gradient is given.</summary>
    public EvalFc<T>? Constraints { get; set; }

    public EvalJacobianProduct<T>? JacobianProduct { get; set; }

    public EvalHessianProduct<T>? HessianProduct { get; set; }

    public Preconditioner<T>? Preconditioner { get; set; }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c) => Fc!(x, out f, c);

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j) => Gj!(x, g, j);

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h) => Hl?.Invoke(x, y, h) ?? false;

    public void Clear() => (Fc, Constraints, Gj, Hl, G, JacobianProduct, HessianProduct, Preconditioner) = (null, null, null, null, null, null, null, null);
}
