namespace Expo.Core.Tests.Numerics;

/// <summary>An exact fraction with a positive denominator: the reference for Float128, which uses only its encoding.</summary>
internal readonly record struct Rational(BigInteger Numerator, BigInteger Denominator)
{
    private BigInteger Divisor => BigInteger.GreatestCommonDivisor(Numerator, Denominator);

    public static Rational Of(Float128 value)
    {
        UInt128 bits = Float128.ToBits(value);
        int field = (int)(bits >> 112) & 0x7FFF, exponent = Math.Max(field, 1) - 16495;
        BigInteger significand = (bits & ((UInt128.One << 112) - 1)) | (field == 0 ? 0 : UInt128.One << 112);
        return new((bits >> 127 == 0 ? significand : -significand) << Math.Max(exponent, 0), BigInteger.One << Math.Max(-exponent, 0));
    }

    public static implicit operator Rational(BigInteger value) => new(value, 1);

    public static Rational operator +(Rational a, Rational b) =>
        new((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    public static Rational operator -(Rational a, Rational b) => a + b with { Numerator = -b.Numerator };

    public static Rational operator *(Rational a, Rational b) => new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Rational operator /(Rational a, Rational b) =>
        new(a.Numerator * b.Denominator * b.Numerator.Sign, a.Denominator * BigInteger.Abs(b.Numerator));

    public int CompareTo(Rational other) => (this - other).Numerator.Sign;

    public Rational Reduced() => Numerator.IsZero ? this : new(Numerator / Divisor, Denominator / Divisor);

    public BigInteger Truncate() => Numerator / Denominator;

    public BigInteger RoundToEven()
    {
        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(BigInteger.Abs(Numerator), Denominator);
        return Numerator.Sign * ((2 * rest) + (whole % 2) > Denominator ? whole + 1 : whole);
    }

    /// <summary>The encoding of the nearest number in a binary format, without its sign.</summary>
    public BigInteger NearestMagnitude(int exponentBits, int fractionBits)
    {
        if (Numerator.IsZero)
            return 0;

        int least = 2 - (1 << (exponentBits - 1));
        Rational magnitude = new(BigInteger.Abs(Numerator), Denominator);
        int exponent = (int)(magnitude.Numerator.GetBitLength() - Denominator.GetBitLength());
        exponent = Math.Max(least, magnitude.Shifted(-exponent).Truncate().IsZero ? exponent - 1 : exponent);
        BigInteger bits = ((BigInteger)(exponent - least) << fractionBits) + magnitude.Shifted(fractionBits - exponent).RoundToEven();
        return BigInteger.Min(bits, ((BigInteger.One << exponentBits) - 1) << fractionBits);
    }

    public Float128 Nearest() => Float128.FromBits((UInt128)NearestMagnitude(15, 112) | (Numerator.Sign < 0 ? UInt128.One << 127 : 0));

    public Rational Shifted(int power) => new(Numerator << Math.Max(power, 0), Denominator << Math.Max(-power, 0));
}
