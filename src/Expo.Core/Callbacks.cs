namespace Expo;

/// <summary>Evaluates the objective f and the constraints c at x. Returns false if it cannot.</summary>
public delegate bool EvalFc<T>(ReadOnlySpan<T> x, out T f, Span<T> c);

/// <summary>Evaluates the objective's gradient g and the Jacobian's values j at x. Returns false if it cannot.</summary>
public delegate bool EvalGj<T>(ReadOnlySpan<T> x, Span<T> g, Span<T> j);

/// <summary>Evaluates the lower triangle h of ∇²f − Σ yᵢ∇²cᵢ at x. Returns false if it cannot.</summary>
public delegate bool EvalHl<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h);

/// <summary>Evaluates the objective's gradient g at x. Returns false if it cannot.</summary>
public delegate bool EvalG<T>(ReadOnlySpan<T> x, Span<T> g);

/// <summary>
/// Sets <paramref name="product"/>, which is zero on entry, to J(x)·v, or to J(x)ᵀ·v if <paramref name="transpose"/>. Returns false if it cannot.
/// </summary>
public delegate bool EvalJacobianProduct<T>(ReadOnlySpan<T> x, bool transpose, ReadOnlySpan<T> v, Span<T> product);

/// <summary>Sets <paramref name="product"/>, which is zero on entry, to (∇²f − Σ yᵢ∇²cᵢ)·v at x. Returns false if it cannot.</summary>
public delegate bool EvalHessianProduct<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> v, Span<T> product);

/// <summary>
/// Sets <paramref name="product"/> to P·v, where P is symmetric, positive definite and near the inverse
/// of the Hessian of the Lagrangian plus diag(<paramref name="shift"/>). Returns false if it cannot.
/// </summary>
public delegate bool Preconditioner<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> shift, ReadOnlySpan<T> v, Span<T> product);
