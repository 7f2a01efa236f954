namespace Expo.Method.Point;

/// <summary>The iterate with its residuals, for the parts that only read it. The problem's Jacobian is always that of this point.</summary>
internal abstract class CurrentPoint<T>(Bounds<T> bounds, Blur<T> blur) : Iterate<T>(bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected readonly T[] force = new T[bounds.N];
    private protected T[] nearness = [];

    /// <summary>Jᵀy.</summary>
    public ReadOnlySpan<T> ConstraintForce => force;

    /// <summary>1/distance for each bound. Every solve needs it, and a division is dear.</summary>
    public ReadOnlySpan<T> Nearness => nearness;

    public Blur<T> Blur { get; } = blur;

    public Residuals<T> Residuals { get; private protected set; }

    /// <summary>Sets the gradient in v of weight·f − yᵀ(c − s).</summary>
    public void LagrangianGradient(Span<T> gradient)
    {
        VectorLoops.Combine(ObjectiveWeight, g, T.NegativeOne, force, gradient[..g.Length]);
        y.CopyTo(gradient[g.Length..]);
    }
}
