namespace Expo.Modeling.Formats.Ampl;

/// <summary>The text form: items apart by blanks, with comments after '#'.</summary>
internal sealed class NlText(LineReader lines) : NlSource
{
    private char[] line = [];
    private int at, length;

    public override int Remaining => lines.Remaining;

    public int LineNumber => lines.Number;

    /// <summary>Whether the line in hand has another item.</summary>
    public bool HasItem => !line.AsSpan(at..length).IsWhiteSpace();

    /// <summary>Passes over the rest of the line in hand, which is otherwise an error.</summary>
    public void SkipRest() => at = length;

    public override bool TryReadKey(out char key)
    {
        bool found = TryStartLine();
        key = found ? line[at++] : default;
        return found;
    }

    public override void StartLine()
    {
        if (!TryStartLine())
            throw Error("The file ends early. Expected another line of numbers.");
    }

    public override int Integer() =>
        Long() is var value && value == (int)value ? (int)value : throw Error(Invariant($"The integer {value} is too large."));

    public long Long()
    {
        ReadOnlySpan<char> item = Item();
        return NumberText.TryParseInteger(item, out long value) ? value : throw Error(NumberText.NotANumber(item, "a whole number"));
    }

    public override int ShortInteger() => Integer();

    public override T Real<T>()
    {
        ReadOnlySpan<char> item = Item();
        return NumberText.TryParse(item, out T value) ? value : throw Error(NumberText.NotANumber(item));
    }

    public override string Name() => Item().ToString();

    public override InputException Error(string cause) => lines.Error(cause);

    private bool TryStartLine()
    {
        if (HasItem)
            throw Error($"Expected the end of the line, but found {Printable.Quote(Item())}.");

        while (lines.TryRead(out ReadOnlySpan<char> text))
        {
            text = (text.IndexOf('#') is >= 0 and var comment ? text[..comment] : text).Trim();
            if (text.Length > line.Length)
                line = new char[text.Length];
            text.CopyTo(line);
            (at, length) = (0, text.Length);
            if (length > 0)
                return true;
        }

        return false;
    }

    private ReadOnlySpan<char> Item()
    {
        while (at < length && char.IsWhiteSpace(line[at]))
            at++;
        int start = at;
        while (at < length && !char.IsWhiteSpace(line[at]))
            at++;
        return line.AsSpan(start..at);
    }
}
