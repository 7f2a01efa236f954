namespace Expo;

/// <summary>A reusable box for a struct of callbacks, so that a repeated solve does not allocate one.</summary>
internal sealed class StructFunctions<T, TFunctions>(TFunctions functions) : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFunctions : IProblemFunctions<T>
{
    private TFunctions functions = functions;

    public void Replace(TFunctions next) => functions = next;

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c) => functions.EvalFc(x, out f, c);

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j) => functions.EvalGj(x, g, j);

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h) => functions.EvalHl(x, y, h);
}
