namespace Expo.Modeling.Formats.Sif;

/// <summary>A data card, split into fields once however often a loop comes back to it.</summary>
internal sealed class Card<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadContext context;
    private T? fourth, sixth;

    public Card(ReadContext context, Section section, int line, ReadOnlySpan<char> text)
    {
        (this.context, Section, Line, Code) = (context, section, line, Fields.Code(text));
        (Lead, Tail) = (Code.Length > 0 ? Code[0] : ' ', Code.Length > 1 ? Code[1] : ' ');
        IsParameter = Tail != ' ' && Lead switch
        {
            'I' => "ERASMD=+-*/".Contains(Tail),
            'R' or 'A' => "EIASMDF=+-*/(".Contains(Tail),
            _ => false,
        };

        bool arrays = Lead is 'X' or 'Z' || (IsParameter && Lead == 'A');
        Action = Lead is 'X' or 'Z' ? Tail : Lead;
        (Second, Third, Fifth) = (new(Fields.Name(text, 2), arrays), new(Fields.Name(text, 3), arrays), new(Fields.Name(text, 5), arrays));
        (FourthText, SixthText) = (Fields.Number(text, 4).ToString(), Fields.Number(text, 6).ToString());
    }

    public Section Section { get; }

    public int Line { get; }

    public string Code { get; }

    /// <summary>The code's first letter, or a blank.</summary>
    public char Lead { get; }

    /// <summary>The code's second letter, or a blank.</summary>
    public char Tail { get; }

    /// <summary>The code's first letter after any X (array names) or Z (array names, and a parameter for the number).</summary>
    public char Action { get; }

    public bool IsParameter { get; }

    public NameField Second { get; }

    public NameField Third { get; }

    public NameField Fifth { get; }

    public string FourthText { get; set; }

    public string SixthText { get; }

    public T Fourth => fourth ??= Parse(FourthText, "25 to 36");

    public T Sixth => sixth ??= Parse(SixthText, "50 to 61");

    /// <summary>Whether fields 5 and 6 hold a second name and number.</summary>
    public bool HasSecondPair => Lead != 'Z' && !Fifth.IsEmpty;

    public InputException Error(string cause) => context.Error(Line, cause);

    public InputException UnknownCode(string expected) => Error($"Expected {expected} in columns 2 and 3, but found {Printable.Quote(Code)}.");

    private T Parse(string text, string columns) =>
        NumberText.TryParseFortran(text, out T value) ? value : throw Error(NumberText.NotANumber(text, $"a number in columns {columns}"));
}
