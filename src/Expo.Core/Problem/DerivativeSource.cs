namespace Expo;

/// <summary>The Jacobian and the Hessian at the last point evaluated, in the method's units, however the user supplies them.</summary>
internal abstract class DerivativeSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether <see cref="MultiplyHessian"/> gives the true curvature, and not an estimate.</summary>
    public virtual bool HasCurvature => true;

    /// <summary>Whether <see cref="HessianTerms"/> holds at the last point, and not just somewhere on the way to it.</summary>
    public virtual bool HasLocalTerms => true;

    /// <summary>Whether <see cref="Precondition"/> has a preconditioner of the user's to apply.</summary>
    public virtual bool HasPreconditioner => false;

    /// <summary>Readies a solve of the problem as now loaded.</summary>
    public virtual void Start()
    {
    }

    /// <summary>Drops what was learnt from earlier points.</summary>
    public virtual void Forget()
    {
    }

    /// <summary>Evaluates the Jacobian, and the gradient <paramref name="g"/> in the user's units, at the user's x.</summary>
    public abstract EvaluationFault? EvaluateFirst(ReadOnlySpan<T> x, Span<T> g);

    /// <summary>Evaluates the Hessian of weight·f̂ − yᵀĉ at the user's x, where the gradient of f̂ is <paramref name="g"/>.</summary>
    public abstract EvaluationFault? EvaluateSecond(ReadOnlySpan<T> x, ReadOnlySpan<T> g, ReadOnlySpan<T> y, T weight);

    /// <summary>Makes the Hessian zero, until it is next evaluated.</summary>
    public abstract void ClearHessian();

    /// <summary>Sets the product to J·v, without the fixed variables.</summary>
    public abstract void MultiplyJacobian(ReadOnlySpan<T> v, Span<T> product);

    /// <summary>Sets the product to Jᵀ·y, for the fixed variables too.</summary>
    public abstract void MultiplyJacobianTransposed(ReadOnlySpan<T> y, Span<T> product);

    /// <summary>Sets the product to H·v, without the fixed variables.</summary>
    public abstract void MultiplyHessian(ReadOnlySpan<T> v, Span<T> product);

    /// <summary>The entries of J, without the fixed variables; none if only its products are known.</summary>
    public virtual ReadOnlySpan<T> JacobianEntries(out Coordinates pattern)
    {
        pattern = Coordinates.Empty;
        return [];
    }

    /// <summary>Finds or estimates the largest magnitude in each row of J.</summary>
    public abstract void JacobianRowSizes(Span<T> sizes);

    /// <summary>Sets the terms to |J|·|v|, or |Jᵀ|·|v|, or to estimates that are no larger.</summary>
    public abstract void JacobianTerms(ReadOnlySpan<T> v, Span<T> terms, bool transposed = false);

    /// <summary>Sets the terms to |H|·|v|, or to an estimate that is no larger.</summary>
    public abstract void HessianTerms(ReadOnlySpan<T> v, Span<T> terms);

    /// <summary>Finds how much each entry of Jᵀy may depend on the order of its sum. <paramref name="scratch"/> has n entries.</summary>
    public virtual void ForceRounding(ReadOnlySpan<T> y, Span<T> rounding, Span<T> scratch) => rounding.Clear();

    /// <summary>Finds the diagonal of H, or estimates of its size.</summary>
    public abstract void HessianDiagonal(Span<T> diagonal);

    /// <summary>Applies the user's estimate of (H + diag(shift))⁻¹.</summary>
    public virtual void Precondition(ReadOnlySpan<T> shift, ReadOnlySpan<T> v, Span<T> product) => v.CopyTo(product);
}
