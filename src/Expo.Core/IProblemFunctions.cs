namespace Expo;

/// <summary>
/// A problem's functions and derivatives in one object. Each method returns false if the point
/// cannot be evaluated; NaN or an infinity in an output means the same.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public interface IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Evaluates the objective f and the constraints c at x.</summary>
    bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c);

    /// <summary>Evaluates the objective's gradient g and the Jacobian's values j, in the order of the import.</summary>
    bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j);

    /// <summary>Evaluates the lower triangle h of ∇²f − Σ yᵢ∇²cᵢ, in the order of the import.</summary>
    bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h);
}
