using System.Globalization;

namespace Expo;

/// <summary>Numbers as files write them, whatever the process's culture.</summary>
internal static class NumberText
{
    // A longer number is copied to the heap instead of the stack.
    private const int LongestUsual = 128;

    /// <summary>
    /// Parses a real number in <typeparamref name="T"/>. The exponent may start with E, D or Q, and "inf" and "infinity"
    /// are accepted. NaN and commas are not. A number beyond the type's range becomes an infinity.
    /// </summary>
    public static bool TryParse<T>(ReadOnlySpan<char> text, out T value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        text = text.Trim();
        ReadOnlySpan<char> unsigned = text is ['+' or '-', ..] ? text[1..] : text;
        if (unsigned is not [(>= '0' and <= '9') or '.', ..] || unsigned[^1] == '\0')
        {
            bool infinite = unsigned.Equals("inf", StringComparison.OrdinalIgnoreCase) || unsigned.Equals("infinity", StringComparison.OrdinalIgnoreCase);
            value = !infinite ? T.Zero : text[0] == '-' ? T.NegativeInfinity : T.PositiveInfinity;
            return infinite;
        }

        int exponent = text.IndexOfAny("dDqQ");
        if (exponent < 0)
            return T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

        Span<char> copy = text.Length <= LongestUsual ? stackalloc char[LongestUsual] : new char[text.Length];
        text.CopyTo(copy);
        copy[exponent] = 'E';
        return T.TryParse(copy[..text.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>Parses a number as Fortran reads one: blanks mean nothing, and a signed exponent needs no letter.</summary>
    public static bool TryParseFortran<T>(ReadOnlySpan<char> text, out T value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (TryParse(text, out value))
            return true;

        string packed = text.ToString().Replace(" ", "", StringComparison.Ordinal);
        int sign = packed.AsSpan().LastIndexOfAny('+', '-');
        return TryParse(sign > 0 && !char.IsLetter(packed[sign - 1]) ? packed.Insert(sign, "E") : packed, out value);
    }

    /// <summary>Parses a whole number, which may be written as a real one: 1000, 1000.0 or 1D3.</summary>
    public static bool TryParseInteger(ReadOnlySpan<char> text, out long value)
    {
        if (long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value))
            return true;

        bool whole = TryParse(text, out double real) && double.IsInteger(real) && Math.Abs(real) < long.MaxValue;
        value = whole ? (long)real : 0;
        return whole;
    }

    /// <summary>The shortest text that parses back to the same value.</summary>
    public static string Format<T>(T value)
        where T : IFormattable => value.ToString(null, CultureInfo.InvariantCulture);

    /// <summary>The cause to report when text is not a number.</summary>
    public static string NotANumber(ReadOnlySpan<char> text, string expected = "a number") =>
        text.IsWhiteSpace() ? $"Expected {expected}, but found nothing."
        : $"Expected {expected}, but found {Printable.Quote(text.Trim())}."
            + (text.Contains(',') ? " Write a decimal point, not a comma, and do not group digits." : "");
}
