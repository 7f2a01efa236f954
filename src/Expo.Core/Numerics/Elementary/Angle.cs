namespace Expo.Numerics;

/// <summary>An angle as a whole number of right angles and an offset of at most π/4 radians.</summary>
internal readonly record struct Angle(int Quadrant, Extended Offset)
{
    // (sin r)/r and cos r in z = −r², for |r| ≤ π/4.
    private static readonly PowerSeries SineSeries = new(0.62, k => PowerSeries.Factorial((2 * k) + 1));
    private static readonly PowerSeries CosineSeries = new(0.62, k => PowerSeries.Factorial(2 * k));

    public Extended Sin
    {
        get
        {
            Extended z = -(Offset * Offset);
            Extended value = (Quadrant & 1) == 0 ? Offset * SineSeries.At(z) : CosineSeries.At(z);
            return (Quadrant & 2) == 0 ? value : -value;
        }
    }

    public Extended Cos => new Angle(Quadrant + 1, Offset).Sin;

    public static Angle FromRadians(Extended x)
    {
        if (x.Exponent < -1)
            return new(0, x);

        (int quadrant, Extended fraction) = RightAngles.In(x.Abs);
        Extended offset = fraction * Constants.HalfPi;
        return x.Negative ? new(-quadrant, -offset) : new(quadrant, offset);
    }

    /// <summary>The angle π·x.</summary>
    public static Angle FromHalfTurns(Extended x)
    {
        (int quadrant, Extended fraction) = x.ScaleB(1).Split();
        return new(quadrant, fraction * Constants.HalfPi);
    }
}
