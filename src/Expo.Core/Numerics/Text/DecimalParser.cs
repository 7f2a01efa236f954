namespace Expo.Numerics;

/// <summary>The Float128 nearest to a decimal text, in time linear in its length.</summary>
internal static class DecimalParser
{
    // No midpoint between two numbers has more significant digits, so of later ones it only matters whether any is not zero.
    private const int DecidingDigits = 11_600;

    // Beyond 10^±5000 everything overflows or underflows.
    private const int ExponentLimit = 5000;

    // 10³⁴ and 5⁴⁸ are below 2¹¹³, so up to these both factors are exact, and one operation rounds correctly.
    private const int ExactDigits = 34;
    private const int LargestExactPower = 48;

    private const int StackDigits = 128;

    private static readonly Float128[] PowersOfTen = ExactPowers();

    public static Float128 ExactPowerOfTen(int power) => PowersOfTen[power];

    public static bool TryParse(ReadOnlySpan<char> text, NumberStyles style, NumberFormatInfo culture, out Float128 result)
    {
        // Double decides what is a number, so the two accept the same texts. It gives the sign, NaN and the infinities.
        bool valid = double.TryParse(text, style, culture, out double rough);
        result = rough;
        if (!valid || double.IsNaN(rough) || !text.ContainsAnyInRange('0', '9'))
            return valid;

        string point = culture.NumberDecimalSeparator, otherPoint = point;
        if (style.HasFlag(NumberStyles.AllowCurrencySymbol))
        {
            // The symbol may itself hold a point. After it, only the currency's separator counts.
            otherPoint = culture.CurrencyDecimalSeparator;
            int symbol = culture.CurrencySymbol.Length == 0 ? -1 : text.IndexOf(culture.CurrencySymbol, StringComparison.Ordinal);
            if (symbol >= 0 && symbol < text.IndexOfAnyInRange('0', '9'))
            {
                text = text[(symbol + culture.CurrencySymbol.Length)..];
                point = otherPoint;
            }
        }

        bool hasPoint = style.HasFlag(NumberStyles.AllowDecimalPoint);
        Float128 magnitude = Magnitude(text[..(text.LastIndexOfAnyInRange('0', '9') + 1)], hasPoint ? point : null, otherPoint, culture);
        result = Float128.CopySign(magnitude, rough);
        return true;
    }

    /// <summary>The magnitude of a valid text that ends with a digit. Signs and group separators are passed over.</summary>
    private static Float128 Magnitude(ReadOnlySpan<char> text, string? point, string otherPoint, NumberFormatInfo culture)
    {
        Span<char> digits = text.Length < StackDigits ? stackalloc char[StackDigits] : new char[DecidingDigits + 1];
        int count = 0;
        long exponent = 0;
        bool inFraction = false, truncated = false;
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (char.IsAsciiDigit(c))
            {
                exponent -= inFraction ? 1 : 0;
                if (count == DecidingDigits)
                    (exponent, truncated) = (exponent + 1, truncated || c != '0');
                else if (count > 0 || c != '0')
                    digits[count++] = c;
            }
            else if (c is 'e' or 'E')
            {
                exponent += Exponent(text[(i + 1)..], culture);
                break;
            }
            else if (point is not null)
            {
                inFraction |= text[i..].StartsWith(point) || text[i..].StartsWith(otherPoint);
            }
        }

        if (truncated)
            (digits[count++], exponent) = ('1', exponent - 1);
        ReadOnlySpan<char> significant = digits[..count].TrimEnd('0');
        return Nearest(significant, exponent + count - significant.Length);
    }

    private static long Exponent(ReadOnlySpan<char> text, NumberFormatInfo culture)
    {
        // More than any number of digits can make up for.
        const long Saturated = 4L * int.MaxValue;
        int start = text.IndexOfAnyInRange('0', '9');
        long magnitude = 0;
        foreach (char digit in text[start..])
            magnitude = Math.Min((10 * magnitude) + (digit - '0'), Saturated);
        return start == 0 || text[..start].SequenceEqual(culture.PositiveSign) ? magnitude : -magnitude;
    }

    /// <summary>The number nearest to digits·10^exponent.</summary>
    private static Float128 Nearest(ReadOnlySpan<char> digits, long exponent)
    {
        if (digits.IsEmpty || exponent + digits.Length < -ExponentLimit)
            return Float128.Zero;
        if (exponent + digits.Length > ExponentLimit)
            return Float128.PositiveInfinity;

        int power = (int)Math.Abs(exponent);
        if (digits.Length <= ExactDigits && power <= LargestExactPower)
        {
            var exact = (Float128)UInt128.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);
            return exponent < 0 ? exact / PowersOfTen[power] : exact * PowersOfTen[power];
        }

        BigInteger integer = BigInteger.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture), scale = BigInteger.Pow(10, power);
        return exponent < 0 ? Float128.FromRatio(integer, scale) : (Float128)(integer * scale);
    }

    private static Float128[] ExactPowers()
    {
        var powers = new Float128[LargestExactPower + 1];
        powers[0] = Float128.One;
        for (int k = 1; k < powers.Length; k++)
            powers[k] = powers[k - 1] * 10;
        return powers;
    }
}
