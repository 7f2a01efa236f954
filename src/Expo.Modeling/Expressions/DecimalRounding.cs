namespace Expo.Modeling.Expressions;

/// <summary>AMPL's round, trunc and precision. They cut the exact decimal expansion, since scaling by a power of ten would round first.</summary>
internal static class DecimalRounding<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Scaled to this exponent, a number of any precision is whole, and single precision still holds it.
    private const int WholeExponent = 112;

    // No precision tells apart more places or digits than these.
    private const int MostPlaces = 5000, MostDigits = 40;

    /// <summary>Rounds to a number of decimal places, which may be negative. A tie goes to the even digit.</summary>
    public static T ToPlaces(T x, T places) => Cut(x, places, truncates: false);

    /// <summary>A number that is as near to a short decimal as it can be, such as 0.29, stays as it is.</summary>
    public static T TruncateToPlaces(T x, T places) => ToPlaces(x, places) == x ? x : Cut(x, places, truncates: true);

    /// <summary>Rounds to a number of significant digits; 0 means all.</summary>
    public static T ToDigits(T x, T digits)
    {
        if (!T.IsFinite(x) || T.Abs(digits) < T.One)
            return x;

        string text = x.ToString($"E{MostDigits}", CultureInfo.InvariantCulture);
        int exponent = int.Parse(text.AsSpan(text.IndexOf('E') + 1), CultureInfo.InvariantCulture);
        return ToPlaces(x, T.Max(T.One, T.Truncate(digits)) - T.CreateChecked(exponent + 1));
    }

    private static T Cut(T x, T places, bool truncates)
    {
        if (T.IsNaN(places))
            return places;
        if (!T.IsFinite(x) || T.IsZero(x))
            return x;

        int tens = Math.Clamp(int.CreateSaturating(places), -MostPlaces, MostPlaces), twos = T.ILogB(x) - WholeExponent;
        BigInteger above = (BigInteger.CreateChecked(T.ScaleB(T.Abs(x), -twos)) << Math.Max(twos, 0)) * BigInteger.Pow(10, Math.Max(tens, 0));
        BigInteger below = BigInteger.Pow(10, Math.Max(-tens, 0)) << Math.Max(-twos, 0);
        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(above, below);
        if (!truncates && (2 * rest > below || (2 * rest == below && !whole.IsEven)))
            whole++;
        return T.CopySign(T.Parse(Invariant($"{whole}e{-tens}"), NumberStyles.Float, CultureInfo.InvariantCulture), x);
    }
}
