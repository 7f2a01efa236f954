namespace Expo;

// Circular functions and their inverses: the special cases of IEEE 754 §9.2, then a formula in the extended format.
public readonly partial struct Float128
{
    private const int DegreesInHalfTurn = 180;

    /// <inheritdoc/>
    public static Float128 Sin(Float128 x) => IsFinite(x) ? Pack(Angle.FromRadians(x.Unpack()).Sin) : Invalid(x);

    /// <inheritdoc/>
    public static Float128 Cos(Float128 x) => IsFinite(x) ? Pack(Angle.FromRadians(x.Unpack()).Cos) : Invalid(x);

    /// <inheritdoc/>
    public static (Float128 Sin, Float128 Cos) SinCos(Float128 x)
    {
        if (!IsFinite(x))
            return (Invalid(x), Invalid(x));

        Angle angle = Angle.FromRadians(x.Unpack());
        return (Pack(angle.Sin), Pack(angle.Cos));
    }

    /// <inheritdoc/>
    public static Float128 Tan(Float128 x) => x.IsZero ? x : IsFinite(x) ? Tan(Angle.FromRadians(x.Unpack())) : Invalid(x);

    /// <inheritdoc/>
    public static Float128 SinPi(Float128 x) =>
        !IsFinite(x) ? Invalid(x) : IsInteger(x) ? CopySign(Zero, x) : Pack(Angle.FromHalfTurns(x.Unpack()).Sin);

    /// <inheritdoc/>
    public static Float128 CosPi(Float128 x) =>
        !IsFinite(x) ? Invalid(x) : IsOddInteger(x + x) ? Zero : Pack(Angle.FromHalfTurns(x.Unpack()).Cos);

    /// <inheritdoc/>
    public static (Float128 SinPi, Float128 CosPi) SinCosPi(Float128 x) => (SinPi(x), CosPi(x));

    /// <inheritdoc/>
    public static Float128 TanPi(Float128 x) =>
        IsFinite(x) && !IsInteger(x) && !IsInteger(x + x) ? Tan(Angle.FromHalfTurns(x.Unpack())) : SinPi(x) / CosPi(x);

    /// <inheritdoc/>
    public static Float128 Asin(Float128 x) => ScaledAsin(x, Extended.One);

    /// <inheritdoc/>
    public static Float128 AsinPi(Float128 x) => ScaledAsin(x, Constants.InversePi);

    /// <inheritdoc/>
    public static Float128 Acos(Float128 x) => ScaledAcos(x, Extended.One);

    /// <inheritdoc/>
    public static Float128 AcosPi(Float128 x) => ScaledAcos(x, Constants.InversePi);

    /// <inheritdoc/>
    public static Float128 Atan(Float128 x) => Atan2(x, One);

    /// <inheritdoc/>
    public static Float128 AtanPi(Float128 x) => Atan2Pi(x, One);

    /// <inheritdoc/>
    public static Float128 Atan2(Float128 y, Float128 x) => ScaledAtan2(y, x, Extended.One);

    /// <inheritdoc/>
    public static Float128 Atan2Pi(Float128 y, Float128 x) => ScaledAtan2(y, x, Constants.InversePi);

    /// <inheritdoc/>
    public static Float128 DegreesToRadians(Float128 degrees) =>
        degrees.IsFiniteNonzero ? Pack(degrees.Unpack() * Constants.Pi / DegreesInHalfTurn) : degrees;

    /// <inheritdoc/>
    public static Float128 RadiansToDegrees(Float128 radians) =>
        radians.IsFiniteNonzero ? Pack(radians.Unpack() * Constants.InversePi * DegreesInHalfTurn) : radians;

    private static Float128 Tan(Angle angle) => Pack(angle.Sin / angle.Cos);

    private static Float128 ScaledAsin(Float128 x, Extended factor) =>
        Abs(x) <= One ? Pack(Arctangent.Of(x.Unpack(), OtherLeg(x.Unpack())) * factor) : Invalid(x);

    private static Float128 ScaledAcos(Float128 x, Extended factor) =>
        Abs(x) <= One ? Pack(Arctangent.Of(OtherLeg(x.Unpack()), x.Unpack()) * factor) : Invalid(x);

    /// <summary>√(1 − x²), without cancellation.</summary>
    private static Extended OtherLeg(Extended x) => ((Extended.One - x) * (Extended.One + x)).Sqrt().Abs;

    private static Float128 ScaledAtan2(Float128 y, Float128 x, Extended factor)
    {
        if (IsNaN(y) || IsNaN(x))
            return Invalid(y, x);

        // Beside an infinity every finite number is as good as zero.
        if (IsInfinity(y) || IsInfinity(x))
            (y, x) = (CopySign(IsInfinity(y) ? One : Zero, y), CopySign(IsInfinity(x) ? One : Zero, x));
        return Pack(Arctangent.Of(y.Unpack(), x.Unpack()) * factor);
    }
}
