namespace Expo.Method;

/// <summary>What the line search compares: θ = ‖ρ‖₁ and the terms of φ.</summary>
internal readonly record struct Merit<T>(T Theta, T Objective, T Penalty, T Barrier, T Tau)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T Phi => Objective + Penalty + (Tau * Barrier);

    /// <summary>The size of φ's terms, which sets its rounding error.</summary>
    public T Magnitude => T.Abs(Objective) + T.Abs(Penalty) + T.Abs(Tau * Barrier);
}
