namespace Expo.Sparse.Numeric;

/// <summary>The symmetric 2×2 matrix [First, Coupling; Coupling, Second], whose coupling is not zero.</summary>
internal readonly struct PivotBlock<T>(T first, T coupling, T second)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T First { get; } = first;

    public T Coupling { get; } = coupling;

    public T Second { get; } = second;

    /// <summary>The determinant over the square of the coupling: a form that does not underflow.</summary>
    public T RelativeDeterminant
    {
        [MethodImpl(AggressiveInlining)]
        get => (First / Coupling * (Second / Coupling)) - T.One;
    }

    public int NegativeEigenvalues
    {
        [MethodImpl(AggressiveInlining)]
        get => RelativeDeterminant < T.Zero ? 1 : First < T.Zero ? 2 : 0;
    }

    [MethodImpl(AggressiveInlining)]
    public PivotBlock<T> Invert()
    {
        T factor = T.One / (RelativeDeterminant * Coupling);
        return new(Second / Coupling * factor, -factor, First / Coupling * factor);
    }
}
