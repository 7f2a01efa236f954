namespace Expo;

/// <summary>Functions that can give the gradient without the Jacobian, for when that is constant.</summary>
internal interface IGradient<T>
{
    bool EvalG(ReadOnlySpan<T> x, Span<T> g);
}
