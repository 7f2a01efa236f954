namespace Expo.Numerics;

/// <summary>Mathematical constants, summed from their series in integers.</summary>
internal static class Constants
{
    /// <summary>The bits in a head: so few that its product with a Float128 is exact in <see cref="Extended"/>.</summary>
    public const int HeadBits = 12;

    // Enough for a head and a tail of 128 bits each, and the rounding errors of the series.
    private const int Bits = 288;

    // ln 2 = 2 atanh(1/3), and ln 10 = 3 ln 2 + 2 atanh(1/9).
    private static readonly BigInteger ScaledLn2 = 2 * InverseTangent(1, 3, Bits, hyperbolic: true);
    private static readonly BigInteger ScaledLn10 = (3 * ScaledLn2) + (2 * InverseTangent(1, 9, Bits, hyperbolic: true));

    public static readonly Extended Pi = Extended.FromInteger(ScaledPi(Bits), -Bits);
    public static readonly Extended HalfPi = Pi.ScaleB(-1);
    public static readonly Extended Ln2 = Extended.FromInteger(ScaledLn2, -Bits);
    public static readonly Extended Ln10 = Extended.FromInteger(ScaledLn10, -Bits);
    public static readonly Extended InversePi = Inverse(ScaledPi(Bits));
    public static readonly Extended InverseLn2 = Inverse(ScaledLn2);
    public static readonly Extended InverseLn10 = Inverse(ScaledLn10);

    /// <summary>The first 64 bits of ln 2, whose product with an exponent is exact, and the rest.</summary>
    public static readonly (Extended Head, Extended Tail) SplitLn2 = Split(ScaledLn2, 64);

    public static readonly (Extended Head, Extended Tail) SplitLn10 = Split(ScaledLn10, HeadBits);

    /// <summary>π·2^bits by Machin's formula. The error is a few units for each term, so below 4·bits.</summary>
    public static BigInteger ScaledPi(int bits) => (16 * InverseTangent(1, 5, bits)) - (4 * InverseTangent(1, 239, bits));

    /// <summary>atan(p/q) for 0 ≤ p ≤ q.</summary>
    public static Extended Atan(int p, int q) => 2 * p <= q
        ? Extended.FromInteger(InverseTangent(p, q, Bits), -Bits)
        : Extended.FromInteger((ScaledPi(Bits) >> 2) - InverseTangent(q - p, q + p, Bits), -Bits);

    /// <summary>2^bits·Σ (±1)ᵏ (p/q)²ᵏ⁺¹/(2k + 1).</summary>
    private static BigInteger InverseTangent(int p, int q, int bits, bool hyperbolic = false)
    {
        BigInteger sum = 0, power = ((BigInteger)p << bits) / q;
        for (int divisor = 1; !power.IsZero; divisor += 2)
        {
            sum += power / divisor;
            power = power * (hyperbolic ? p * p : -p * p) / (q * q);
        }

        return sum;
    }

    private static Extended Inverse(BigInteger scaled) => Extended.FromInteger((BigInteger.One << (2 * Bits)) / scaled, -Bits);

    private static (Extended Head, Extended Tail) Split(BigInteger scaled, int headBits)
    {
        int tailBits = (int)scaled.GetBitLength() - headBits;
        BigInteger head = scaled >> tailBits << tailBits;
        return (Extended.FromInteger(head, -Bits), Extended.FromInteger(scaled - head, -Bits));
    }
}
