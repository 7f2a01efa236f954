namespace Expo.Numerics;

/// <summary>
/// Logarithms of positive arguments, to about 120 bits. With x = 2ᵉ·m and m in [√½, √2),
/// ln x = e ln 2 + 2 atanh s, where s = (m − 1)/(m + 1).
/// </summary>
internal static class Logarithm
{
    // The first word of √2.
    private const ulong RootTwo = 0xB504_F333_F9DE_6484;

    // (atanh s − s)/s³ in z = s², for |s| ≤ (√2 − 1)/(√2 + 1). With z = −t², it serves atan t too.
    private static readonly PowerSeries Series = new(0.03, k => (2 * k) + 3);

    public static Extended Log(Extended x)
    {
        int exponent = NearestExponent(x);
        Extended m = x.ScaleB(-exponent);
        return (exponent * Constants.Ln2) + TwiceAtanh((m - Extended.One) / (m + Extended.One));
    }

    /// <summary>ln(1 + x) for x &gt; −1.</summary>
    public static Extended LogP1(Extended x) => x.Exponent < -2 ? TwiceAtanh(x / (x + 2)) : Log(x + Extended.One);

    /// <summary>ln x = exponent·ln 2 + head + tail to about 130 bits, with a head of <see cref="Constants.HeadBits"/> bits.</summary>
    public static (int Exponent, Extended Head, Extended Tail) Split(Extended x)
    {
        int exponent = NearestExponent(x);
        Extended m = x.ScaleB(-exponent), numerator = m - Extended.One, denominator = m + Extended.One;
        Extended head = (numerator / denominator).Leading(Constants.HeadBits);
        Extended rest = (numerator - (head * denominator)) / denominator;
        Extended s = head + rest, z = s * s;
        return (exponent, head.ScaleB(1), (rest + (s * z * Series.At(z))).ScaleB(1));
    }

    /// <summary>s·Σ zᵏ/(2k + 1) for |z| ≤ 0.03: atanh s if z = s², and atan s if z = −s².</summary>
    public static Extended OddSeries(Extended s, Extended z) => s + (s * z * Series.At(z));

    private static int NearestExponent(Extended x) => x.Exponent + (x.Upper > RootTwo ? 1 : 0);

    private static Extended TwiceAtanh(Extended s) => OddSeries(s, s * s).ScaleB(1);
}
