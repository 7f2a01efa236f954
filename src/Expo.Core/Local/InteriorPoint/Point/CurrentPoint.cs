namespace Expo.Local.InteriorPoint.Point;

/// <summary>The iterate with its residuals, for the parts that only read it. The problem's Jacobian is always that of this point.</summary>
internal abstract class CurrentPoint<T>(Bounds<T> bounds, RoundingLevels<T> rounding) : Iterate<T>(bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected readonly T[] force = new T[bounds.N];
    private protected T[] inverse = [];

    /// <summary>Jᵀy.</summary>
    public ReadOnlySpan<T> ConstraintForce => force;

    /// <summary>1/distance for each bound. Every solve needs it, and a division is dear.</summary>
    public ReadOnlySpan<T> InverseDistance => inverse;

    public RoundingLevels<T> Rounding { get; } = rounding;

    public Residuals<T> Residuals { get; private protected set; }

    /// <summary>Sets the gradient in v of weight·f − yᵀ(c − s).</summary>
    public void LagrangianGradient(Span<T> gradient)
    {
        VectorLoops.Combine(ObjectiveWeight, g, T.NegativeOne, force, gradient[..g.Length]);
        y.CopyTo(gradient[g.Length..]);
    }

    /// <summary>How far the bounds let variable j follow Jᵀy.</summary>
    public T RoomAlongForce(int j) => ConstraintForce[j] < T.Zero ? V[j] - Bounds.Lower[j] : Bounds.Upper[j] - V[j];
}
