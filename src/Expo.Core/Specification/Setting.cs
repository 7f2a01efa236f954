namespace Expo.Specification;

/// <summary>A keyword and its value as written, with the place to blame if the value is bad.</summary>
internal sealed record Setting(string Keyword, string Value, string Source, int Line = 0)
{
    /// <summary>Whether 1 and 0 mean yes and no, as they do in AMPL's options.</summary>
    public bool DigitsAreLogical { get; init; }

    public bool Logical() => Value.ToUpperInvariant() switch
    {
        "1" or "0" when DigitsAreLogical => Value == "1",
        "" or "YES" or "Y" or "TRUE" or ".TRUE." or "T" or "ON" => true,
        "NO" or "N" or "FALSE" or ".FALSE." or "F" or "OFF" => false,
        _ => throw Error($"Expected yes or no for {Keyword}, but found {Printable.Quote(Value)}."),
    };

    /// <summary>A whole number. One too large for an int is as good as no limit, so it saturates.</summary>
    public int Integer() => NumberText.TryParseInteger(Value, out long value) ? int.CreateSaturating(value) : throw Expected("a whole number");

    public long AtLeast(int least) =>
        NumberText.TryParseInteger(Value, out long value) && value >= least ? value : throw Expected($"a whole number of {least} or more");

    public double Seconds() => Real<double>("0 or more seconds", seconds => seconds >= 0);

    public string Choice(params string[] choices) =>
        Array.Find(choices, choice => choice.Equals(Value, StringComparison.OrdinalIgnoreCase))
        ?? throw Error($"Expected one of {string.Join(", ", choices)} for {Keyword}, but found {Printable.Quote(Value)}.{Spelling.Hint(Value, choices)}");

    /// <summary>A setting of another keyword, from the same place.</summary>
    public Setting As(string keyword, IFormattable value) => this with { Keyword = keyword, Value = NumberText.Format(value) };

    public T Accuracy<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => Real<T>("a positive number that the precision can hold", value => value > T.Zero && T.IsFinite(value));

    public T Real<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => NumberText.TryParseFortran(Value, out T value) ? value : throw Expected("a number");

    /// <summary>A number that must pass a test, which <paramref name="expected"/> puts in words.</summary>
    public T Real<T>(string expected, Func<T, bool> isValid)
        where T : unmanaged, IFloatingPointIeee754<T> => NumberText.TryParseFortran(Value, out T value) && isValid(value) ? value : throw Expected(expected);

    /// <summary>A negative tolerance switches its test off, as 0 does.</summary>
    public T Tolerance<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => T.Max(T.Zero, Real<T>("a finite number", T.IsFinite));

    /// <summary>The value without the quotes around it, if it has any.</summary>
    public string Text() => Value is ['"', .., '"'] or ['\'', .., '\''] ? Value[1..^1] : Value;

    public string FileName() => Text() is { Length: > 0 } name && !name.Contains('\0') ? name : throw Error($"Expected a file name for {Keyword}.");

    /// <summary>A remark about this setting, with its place.</summary>
    public string Remark(string text) => InputException.Describe(Source, Line, text);

    public InputException Error(string cause) => new(Source, Line, cause);

    public InputException Expected(string expected) => Error(NumberText.NotANumber(Value, $"{expected} for {Keyword}"));
}
