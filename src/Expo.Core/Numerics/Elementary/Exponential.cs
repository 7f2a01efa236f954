namespace Expo.Numerics;

/// <summary>Exponentials and powers of finite arguments, to about 120 bits.</summary>
internal static class Exponential
{
    // An argument of 2¹⁶ or more overflows or underflows in every base.
    private const int SaturatingExponent = 16;

    // (eʳ − 1)/r for |r| ≤ ½.
    private static readonly PowerSeries Series = new(0.5, k => PowerSeries.Factorial(k + 1));

    public static Extended Exp(Extended x) => Exp(x, Extended.Zero);

    public static Extended ExpM1(Extended x) => x.Exponent < -1 ? x * Series.At(x) : Exp(x) - Extended.One;

    public static Extended Exp2(Extended x)
    {
        if (x.Exponent >= SaturatingExponent)
            return Saturated(x.Negative);

        (int whole, Extended fraction) = x.Split();
        return Reduced(fraction * Constants.Ln2).ScaleB(whole);
    }

    public static Extended Exp10(Extended x) => Exp(x * Constants.SplitLn10.Head, x * Constants.SplitLn10.Tail);

    /// <summary>|x|^y for nonzero x. An error in y·ln x is a relative error in the result, so the large parts of that product are exact.</summary>
    public static Extended Pow(Extended x, Extended y)
    {
        (int exponent, Extended head, Extended tail) = Logarithm.Split(x.Abs);
        Extended twos = y * exponent, large = y * head;
        if (twos.Exponent >= SaturatingExponent || large.Exponent >= SaturatingExponent)
            return Saturated(exponent != 0 ? twos.Negative : large.Negative);

        (int whole, Extended fraction) = twos.Split();
        return Exp(large, (y * tail) + (fraction * Constants.Ln2)).ScaleB(whole);
    }

    /// <summary>|x|^(1/n) for nonzero x and n.</summary>
    public static Extended Root(Extended x, int n)
    {
        int whole = x.Exponent / n;
        return Exp(Logarithm.Log(x.Abs.ScaleB(-whole * n)) / n).ScaleB(whole);
    }

    /// <summary>e^(head + tail) = 2ᵏ·eʳ, where r = head + tail − k ln 2.</summary>
    private static Extended Exp(Extended head, Extended tail)
    {
        if (head.Exponent >= SaturatingExponent)
            return Saturated(head.Negative);

        int k = ((head + tail) * Constants.InverseLn2).Split().Whole;
        Extended r = head - (k * Constants.SplitLn2.Head) + (tail - (k * Constants.SplitLn2.Tail));
        return Reduced(r).ScaleB(k);
    }

    private static Extended Reduced(Extended r) => Extended.One + (r * Series.At(r));

    private static Extended Saturated(bool tiny) => Extended.One.ScaleB((tiny ? -1 : 1) << SaturatingExponent);
}
