namespace Expo;

// Parsing and formatting, with the styles, format strings and cultures of double.
public readonly partial struct Float128
{
    private const NumberStyles DefaultStyle = NumberStyles.Float | NumberStyles.AllowThousands;

    // How much of a text that is not a number its message shows.
    private const int QuotedLength = 60;

    /// <summary>The number nearest to a text in the current culture.</summary>
    public static Float128 Parse(string s) => Parse(s, DefaultStyle, null);

    /// <summary>The number nearest to a text of this style in the current culture.</summary>
    public static Float128 Parse(string s, NumberStyles style) => Parse(s, style, null);

    /// <inheritdoc/>
    public static Float128 Parse(string s, IFormatProvider? provider) => Parse(s, DefaultStyle, provider);

    /// <inheritdoc/>
    public static Float128 Parse(string s, NumberStyles style, IFormatProvider? provider)
    {
        ArgumentNullException.ThrowIfNull(s);
        return Parse(s.AsSpan(), style, provider);
    }

    /// <inheritdoc/>
    public static Float128 Parse(ReadOnlySpan<char> s, IFormatProvider? provider) => Parse(s, DefaultStyle, provider);

    /// <inheritdoc/>
    public static Float128 Parse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider) =>
        TryParse(s, style, provider, out Float128 result)
            ? result
            : throw new FormatException(s.Length <= QuotedLength ? $"'{s}' is not a number." : $"'{s[..QuotedLength]}...' is not a number.");

    /// <inheritdoc/>
    public static Float128 Parse(ReadOnlySpan<byte> utf8Text, IFormatProvider? provider) => Parse(utf8Text, DefaultStyle, provider);

    /// <inheritdoc/>
    public static Float128 Parse(ReadOnlySpan<byte> utf8Text, NumberStyles style, IFormatProvider? provider) =>
        Parse(Encoding.UTF8.GetString(utf8Text), style, provider);

    /// <summary>Tries to parse a text in the current culture.</summary>
    public static bool TryParse([NotNullWhen(true)] string? s, out Float128 result) => TryParse(s, DefaultStyle, null, out result);

    /// <summary>Tries to parse a text in the current culture.</summary>
    public static bool TryParse(ReadOnlySpan<char> s, out Float128 result) => TryParse(s, DefaultStyle, null, out result);

    /// <summary>Tries to parse a UTF-8 text in the current culture.</summary>
    public static bool TryParse(ReadOnlySpan<byte> utf8Text, out Float128 result) => TryParse(utf8Text, DefaultStyle, null, out result);

    /// <inheritdoc/>
    public static bool TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out Float128 result) =>
        TryParse(s, DefaultStyle, provider, out result);

    /// <inheritdoc/>
    public static bool TryParse(ReadOnlySpan<char> s, IFormatProvider? provider, out Float128 result) =>
        TryParse(s, DefaultStyle, provider, out result);

    /// <inheritdoc/>
    public static bool TryParse(ReadOnlySpan<byte> utf8Text, IFormatProvider? provider, out Float128 result) =>
        TryParse(utf8Text, DefaultStyle, provider, out result);

    /// <inheritdoc/>
    public static bool TryParse([NotNullWhen(true)] string? s, NumberStyles style, IFormatProvider? provider, out Float128 result) =>
        TryParse(s.AsSpan(), style, provider, out result);

    /// <inheritdoc/>
    public static bool TryParse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider, out Float128 result) =>
        DecimalParser.TryParse(s, style, NumberFormatInfo.GetInstance(provider), out result);

    /// <inheritdoc/>
    public static bool TryParse(ReadOnlySpan<byte> utf8Text, NumberStyles style, IFormatProvider? provider, out Float128 result) =>
        TryParse(Encoding.UTF8.GetString(utf8Text), style, provider, out result);

    /// <summary>The shortest text that parses back to this number, in the current culture.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>The shortest text that parses back to this number.</summary>
    public string ToString(IFormatProvider? provider) => ToString(null, provider);

    /// <summary>The number in a standard or custom numeric format, in the current culture.</summary>
    public string ToString([StringSyntax(StringSyntaxAttribute.NumericFormat)] string? format) => ToString(format, null);

    /// <inheritdoc/>
    public string ToString([StringSyntax(StringSyntaxAttribute.NumericFormat)] string? format, IFormatProvider? formatProvider) =>
        StandardFormat.Format(this, format, NumberFormatInfo.GetInstance(formatProvider));

    /// <inheritdoc/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The signatures of the built-in numbers.")]
    public bool TryFormat(Span<char> destination, out int charsWritten, ReadOnlySpan<char> format = default, IFormatProvider? provider = null)
    {
        string text = StandardFormat.Format(this, format, NumberFormatInfo.GetInstance(provider));
        return Wrote(text.TryCopyTo(destination), text.Length, out charsWritten);
    }

    /// <inheritdoc/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The signatures of the built-in numbers.")]
    public bool TryFormat(Span<byte> utf8Destination, out int bytesWritten, ReadOnlySpan<char> format = default, IFormatProvider? provider = null) =>
        Encoding.UTF8.TryGetBytes(StandardFormat.Format(this, format, NumberFormatInfo.GetInstance(provider)), utf8Destination, out bytesWritten);
}
