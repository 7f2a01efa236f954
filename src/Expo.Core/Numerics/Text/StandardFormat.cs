namespace Expo.Numerics;

/// <summary>.NET's standard numeric formats C, E, F, G, N, P and R, for Float128.</summary>
internal static class StandardFormat
{
    // The shortest text is positional from 1e-4 up to the digits that every number holds.
    private const int LeastPositionalExponent = -4;
    private const int PositionalDigits = 34;

    private const int DefaultExponentialDecimals = 6;
    private const int LargestPrecision = 999_999_999;

    // The layouts that NumberFormatInfo's pattern properties number.
    private static readonly string[] NegativeNumbers = ["(n)", "-n", "- n", "n-", "n -"];
    private static readonly string[] PositivePercents = ["n %", "n%", "%n", "% n"];
    private static readonly string[] NegativePercents = ["-n %", "-n%", "-%n", "%-n", "%n-", "n-%", "n%-", "-% n", "n %-", "% n-", "% -n", "n- %"];
    private static readonly string[] PositiveCurrencies = ["$n", "n$", "$ n", "n $"];
    private static readonly string[] NegativeCurrencies =
        ["($n)", "-$n", "$-n", "$n-", "(n$)", "-n$", "n-$", "n$-", "-n $", "-$ n", "n $-", "$ n-", "$ -n", "n- $", "($ n)", "(n $)", "$- n"];

    public static string Format(Float128 value, ReadOnlySpan<char> format, NumberFormatInfo culture)
    {
        bool negative = Float128.IsNegative(value);
        if (!Float128.IsFinite(value))
            return Float128.IsNaN(value) ? culture.NaNSymbol : negative ? culture.NegativeInfinitySymbol : culture.PositiveInfinitySymbol;
        if (format.IsEmpty)
            format = "G";
        if (!char.IsAsciiLetter(format[0]) || format[1..].ContainsAnyExceptInRange('0', '9'))
            return CustomFormat.Format(value, format, culture);

        int? precision = format.Length == 1 ? null
            : int.TryParse(format[1..], NumberStyles.None, CultureInfo.InvariantCulture, out int given) && given <= LargestPrecision ? given
            : throw new FormatException($"The precision in the format '{format}' is above {LargestPrecision}.");
        char e = char.IsAsciiLetterUpper(format[0]) ? 'E' : 'e';
        string sign = negative ? culture.NegativeSign : "";
        return char.ToUpperInvariant(format[0]) switch
        {
            'G' when precision > 0 => sign + General(DecimalDigits.WithSignificant(value, precision.Value), precision.Value, e, culture),
            'G' or 'R' => sign + General(DecimalDigits.Shortest(value), PositionalDigits, e, culture),
            'E' => sign + Exponential(value, precision ?? DefaultExponentialDecimals, e, culture),
            'F' => sign + Fixed(value, 0, precision ?? culture.NumberDecimalDigits, culture.NumberDecimalSeparator, [], ""),
            'N' => Arrange(
                negative ? NegativeNumbers[culture.NumberNegativePattern] : "n",
                Fixed(value, 0, precision ?? culture.NumberDecimalDigits, culture.NumberDecimalSeparator,
                    culture.NumberGroupSizes, culture.NumberGroupSeparator),
                culture),
            'P' => Arrange(
                negative ? NegativePercents[culture.PercentNegativePattern] : PositivePercents[culture.PercentPositivePattern],
                Fixed(value, 2, precision ?? culture.PercentDecimalDigits, culture.PercentDecimalSeparator,
                    culture.PercentGroupSizes, culture.PercentGroupSeparator),
                culture),
            'C' => Arrange(
                negative ? NegativeCurrencies[culture.CurrencyNegativePattern] : PositiveCurrencies[culture.CurrencyPositivePattern],
                Fixed(value, 0, precision ?? culture.CurrencyDecimalDigits, culture.CurrencyDecimalSeparator,
                    culture.CurrencyGroupSizes, culture.CurrencyGroupSeparator),
                culture),
            _ => throw new FormatException($"'{format}' is not a format for a real number. Use C, E, F, G, N, P, R or a custom format."),
        };
    }

    /// <summary>Whether a separator follows the digit that has so many after it. The last size repeats, unless it is 0.</summary>
    public static bool EndsGroup(int digitsAfter, int[] sizes)
    {
        foreach (int size in sizes)
        {
            if (size == 0 || digitsAfter <= size)
                return size > 0 && digitsAfter == size;
            digitsAfter -= size;
        }

        return sizes.Length > 0 && digitsAfter % sizes[^1] == 0;
    }

    public static string ExponentText(char e, int exponent, int leastDigits, string positiveSign, NumberFormatInfo culture) =>
        e + (exponent < 0 ? culture.NegativeSign : positiveSign) + Math.Abs(exponent).ToString(CultureInfo.InvariantCulture).PadLeft(leastDigits, '0');

    private static string General(DecimalDigits number, int positionalDigits, char e, NumberFormatInfo culture) =>
        number.Exponent >= LeastPositionalExponent && number.Exponent < Math.Max(positionalDigits, number.Digits.Length)
            ? Join(number.Whole, culture.NumberDecimalSeparator, number.Fraction())
            : Join(number.Digits[..1], culture.NumberDecimalSeparator, number.Digits[1..]) + ExponentText(e, number.Exponent, 2, culture.PositiveSign, culture);

    private static string Exponential(Float128 value, int decimals, char e, NumberFormatInfo culture)
    {
        DecimalDigits number = DecimalDigits.WithSignificant(value, decimals + 1), mantissa = number.TimesPowerOfTen(-number.Exponent);
        return Join(mantissa.Whole, culture.NumberDecimalSeparator, mantissa.Fraction(decimals))
            + ExponentText(e, number.Exponent, 3, culture.PositiveSign, culture);
    }

    private static string Fixed(Float128 value, int powerOfTen, int decimals, string point, int[] groupSizes, string groupSeparator)
    {
        DecimalDigits number = DecimalDigits.WithDecimals(value, decimals + powerOfTen).TimesPowerOfTen(powerOfTen);
        string whole = number.Whole;
        StringBuilder grouped = new();
        for (int i = 0; i < whole.Length; i++)
            grouped.Append(whole[i]).Append(EndsGroup(whole.Length - 1 - i, groupSizes) ? groupSeparator : "");
        return Join(grouped.ToString(), point, number.Fraction(decimals));
    }

    private static string Join(string whole, string point, string fraction) =>
        (whole.Length == 0 ? "0" : whole) + (fraction.Length == 0 ? "" : point + fraction);

    private static string Arrange(string layout, string number, NumberFormatInfo culture) => string.Concat(layout.Select(part => part switch
    {
        'n' => number,
        '-' => culture.NegativeSign,
        '$' => culture.CurrencySymbol,
        '%' => culture.PercentSymbol,
        _ => part.ToString(),
    }));
}
