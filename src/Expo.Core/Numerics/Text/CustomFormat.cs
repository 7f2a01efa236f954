namespace Expo.Numerics;

/// <summary>One section of a .NET custom numeric format, such as <c>#,##0.00</c> or <c>0.0e+0</c>, for Float128.</summary>
internal sealed class CustomFormat
{
    private readonly List<(Part Kind, string Text)> parts = [];
    private int wholePlaces, wholeZeros, decimalPlaces, decimalZeros, powerOfTen, pendingCommas;
    private bool hasPoint, hasExponent, grouped;

    private enum Part
    {
        Literal,
        WholeDigit,
        Point,
        DecimalDigit,
        Exponent,
    }

    /// <summary>Formats a finite number. Up to three sections serve positive numbers, negative ones and zero.</summary>
    public static string Format(Float128 value, ReadOnlySpan<char> format, NumberFormatInfo culture)
    {
        List<CustomFormat> sections = [new()];
        while (!format.IsEmpty)
        {
            if (format[0] == ';')
                sections.Add(new());
            format = format[(format[0] == ';' ? 1 : sections[^1].Read(format, culture))..];
        }

        CustomFormat Section(int index) => index < sections.Count && sections[index].parts.Count > 0 ? sections[index] : sections[0];

        bool negative = Float128.IsNegative(value);
        CustomFormat section = Section(negative ? 1 : 0);
        (DecimalDigits number, int exponent) = section.Round(value);
        if (number.IsZero)
            section = Section(2);

        string text = section.Write(number, exponent, culture);
        bool signed = negative && section == sections[0] && text.Length > 0;
        return signed ? culture.NegativeSign + text : text;
    }

    /// <summary>Takes in the first element of a format, and returns its length.</summary>
    private int Read(ReadOnlySpan<char> format, NumberFormatInfo culture)
    {
        char c = format[0];
        switch (c)
        {
            case '0' or '#':
                ReadPlace(c == '0');
                return 1;
            case '.':
                if (!hasPoint)
                    parts.Add((Part.Point, culture.NumberDecimalSeparator));
                hasPoint = true;
                return 1;
            case ',':
                pendingCommas += wholePlaces > 0 && !hasPoint ? 1 : 0;
                return 1;
            case '%' or '‰':
                powerOfTen += c == '%' ? 2 : 3;
                parts.Add((Part.Literal, c == '%' ? culture.PercentSymbol : culture.PerMilleSymbol));
                return 1;
            case '\\':
                parts.Add((Part.Literal, format.Length > 1 ? format[1].ToString() : ""));
                return Math.Min(2, format.Length);
            case '\'' or '"':
                int quoted = format[1..].IndexOf(c) is >= 0 and int end ? end : format.Length - 1;
                parts.Add((Part.Literal, format.Slice(1, quoted).ToString()));
                return Math.Min(quoted + 2, format.Length);
            case 'e' or 'E' when format[1..] is ['0', ..] or ['+' or '-', '0', ..]:
                int length = format.Length - format[2..].TrimStart('0').Length;
                parts.Add((hasExponent ? Part.Literal : Part.Exponent, format[..length].ToString()));
                hasExponent = true;
                return length;
            default:
                parts.Add((Part.Literal, c.ToString()));
                return 1;
        }
    }

    private void ReadPlace(bool required)
    {
        parts.Add((hasPoint ? Part.DecimalDigit : Part.WholeDigit, ""));
        if (hasPoint)
        {
            decimalPlaces++;
            decimalZeros = required ? decimalPlaces : decimalZeros;
            return;
        }

        // A comma between places asks for groups. Each one after the last place divides by 1000.
        grouped |= pendingCommas > 0;
        pendingCommas = 0;
        wholePlaces++;
        wholeZeros += required || wholeZeros > 0 ? 1 : 0;
    }

    private (DecimalDigits Number, int Exponent) Round(Float128 value)
    {
        int power = powerOfTen - (3 * pendingCommas);
        if (!hasExponent)
            return (DecimalDigits.WithDecimals(value, decimalPlaces + power, MidpointRounding.AwayFromZero).TimesPowerOfTen(power), 0);

        DecimalDigits number = DecimalDigits.WithSignificant(value, wholePlaces + decimalPlaces, MidpointRounding.AwayFromZero).TimesPowerOfTen(power);
        int exponent = number.IsZero ? 0 : number.Point - wholePlaces;
        return (number.TimesPowerOfTen(-exponent), exponent);
    }

    private string Write(DecimalDigits number, int exponent, NumberFormatInfo culture)
    {
        string whole = number.Whole.PadLeft(hasExponent ? wholePlaces : wholeZeros, '0'), fraction = number.Fraction().PadRight(decimalZeros, '0');
        int[] groupSizes = grouped ? culture.NumberGroupSizes : [];
        int placesLeft = wholePlaces, wholeWritten = 0, decimalsWritten = 0;
        StringBuilder text = new();

        // The first place takes all the digits that have none of their own.
        void WriteWholeUntil(int digitsLeft)
        {
            while (whole.Length - wholeWritten > digitsLeft)
                text.Append(whole[wholeWritten++])
                    .Append(StandardFormat.EndsGroup(whole.Length - wholeWritten, groupSizes) ? culture.NumberGroupSeparator : "");
        }

        foreach ((Part kind, string part) in parts)
        {
            if (kind is Part.WholeDigit or Part.Point)
                WriteWholeUntil(kind == Part.Point ? 0 : --placesLeft);

            if (kind == Part.DecimalDigit && decimalsWritten < fraction.Length)
                text.Append(fraction[decimalsWritten++]);
            else if (kind == Part.Exponent)
                text.Append(StandardFormat.ExponentText(part[0], exponent, part.AsSpan().Count('0'), part[1] == '+' ? culture.PositiveSign : "", culture));
            else if (kind == Part.Literal || fraction.Length > 0)
                text.Append(part);
        }

        return text.ToString();
    }
}
