namespace Expo.Modeling.Routines;

/// <summary>
/// A loss ρ(r), which is r² near 0 and departs from it at about |r| = Scale. <see cref="Loss.L1"/> stands for its
/// smoothing 2δ(√(r² + δ²) − δ), with δ the scale.
/// </summary>
internal readonly record struct LossFunction<T>(Loss Kind, T Scale)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public bool IsRobust => Kind != Loss.Squares;

    /// <summary>ρ, the weight ρ′/2r of reweighted least squares, and ρ″/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T Value, T Weight, T Curvature) At(T r)
    {
        T u = T.Abs(r) / Scale, square = T.One + (u * u);
        switch (Kind)
        {
            case Loss.Huber when u > T.One:
                return (Scale * ((2 * T.Abs(r)) - Scale), T.One / u, T.Zero);
            case Loss.Cauchy:
                // log(1 + u²), corrected for the rounding of its argument.
                T logarithm = square == T.One ? u * u : T.Log(square) * (u * u / (square - T.One));
                return (Scale * Scale * logarithm, T.One / square, (2 - square) / square / square);
            case Loss.L1:
                T root = T.IsFinite(square) ? T.Sqrt(square) : u, weight = T.One / root;
                return (2 * r * (r / (root + T.One)), weight, weight * weight * weight);
            default:
                return (r * r, T.One, T.One);
        }
    }
}
