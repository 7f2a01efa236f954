namespace Expo.Modeling.Generic;

// Constants, text and other number types.
internal readonly partial struct Traced<T>
{
    public static Traced<T> Zero => new(T.Zero);

    public static Traced<T> One => new(T.One);

    public static Traced<T> NegativeOne => new(T.NegativeOne);

    public static Traced<T> NegativeZero => new(T.NegativeZero);

    public static Traced<T> AdditiveIdentity => new(T.AdditiveIdentity);

    public static Traced<T> MultiplicativeIdentity => new(T.MultiplicativeIdentity);

    public static Traced<T> E => new(T.E);

    public static Traced<T> Pi => new(T.Pi);

    public static Traced<T> Tau => new(T.Tau);

    public static Traced<T> Epsilon => new(T.Epsilon);

    public static Traced<T> NaN => new(T.NaN);

    public static Traced<T> PositiveInfinity => new(T.PositiveInfinity);

    public static Traced<T> NegativeInfinity => new(T.NegativeInfinity);

    public static int Radix => T.Radix;

    public static bool TryConvertFromChecked<TOther>(TOther value, out Traced<T> result)
        where TOther : INumberBase<TOther> => Give(new(T.CreateChecked(value)), out result);

    public static bool TryConvertToChecked<TOther>(Traced<T> value, out TOther result)
        where TOther : INumberBase<TOther> => Give(TOther.CreateChecked(value.Leaving<TOther>()), out result);

    public static bool TryConvertFromSaturating<TOther>(TOther value, out Traced<T> result)
        where TOther : INumberBase<TOther> => Give(new(T.CreateSaturating(value)), out result);

    public static bool TryConvertToSaturating<TOther>(Traced<T> value, out TOther result)
        where TOther : INumberBase<TOther> => Give(TOther.CreateSaturating(value.Leaving<TOther>()), out result);

    public static bool TryConvertFromTruncating<TOther>(TOther value, out Traced<T> result)
        where TOther : INumberBase<TOther> => Give(new(T.CreateTruncating(value)), out result);

    public static bool TryConvertToTruncating<TOther>(Traced<T> value, out TOther result)
        where TOther : INumberBase<TOther> => Give(TOther.CreateTruncating(value.Leaving<TOther>()), out result);

    public static Traced<T> Parse(string s, IFormatProvider? provider) => new(T.Parse(s, provider));

    public static bool TryParse(string? s, IFormatProvider? provider, out Traced<T> result) => Wrap(T.TryParse(s, provider, out T parsed), parsed, out result);

    public static Traced<T> Parse(string s, NumberStyles style, IFormatProvider? provider) => new(T.Parse(s, style, provider));

    public static bool TryParse(string? s, NumberStyles style, IFormatProvider? provider, out Traced<T> result) =>
        Wrap(T.TryParse(s, style, provider, out T parsed), parsed, out result);

    public static Traced<T> Parse(ReadOnlySpan<char> s, IFormatProvider? provider) => new(T.Parse(s, provider));

    public static bool TryParse(ReadOnlySpan<char> s, IFormatProvider? provider, out Traced<T> result) =>
        Wrap(T.TryParse(s, provider, out T parsed), parsed, out result);

    public static Traced<T> Parse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider) => new(T.Parse(s, style, provider));

    public static bool TryParse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider, out Traced<T> result) =>
        Wrap(T.TryParse(s, style, provider, out T parsed), parsed, out result);

    public override string? ToString() => value.ToString();

    public string ToString(string? format, IFormatProvider? formatProvider) => value.ToString(format, formatProvider);

    public bool TryFormat(Span<char> destination, out int charsWritten, ReadOnlySpan<char> format, IFormatProvider? provider) =>
        value.TryFormat(destination, out charsWritten, format, provider);

    // A whole number is constant between jumps. Any other takes the value to where its derivatives cannot follow.
    private T Leaving<TOther>()
        where TOther : INumberBase<TOther>
    {
        if (!TOther.IsZero(TOther.One / (TOther.One + TOther.One)))
            Recording?.HasLeaked = true;
        return Seen;
    }

    private static bool Give<TResult>(TResult converted, out TResult result)
    {
        result = converted;
        return true;
    }

    private static bool Wrap(bool isParsed, T parsed, out Traced<T> result) => Give(new(parsed), out result) && isParsed;
}
