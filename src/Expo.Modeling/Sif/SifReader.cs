namespace Expo.Modeling.Sif;

/// <summary>Reads the Standard Input Format of Conn, Gould and Toint ("The SIF Reference Document"), in its fixed form.</summary>
internal static class SifReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Problem<T> Read(ReadContext context, IReadOnlyDictionary<string, string>? parameters)
    {
        var lines = new SifLines(context);
        List<Card<T>> cards = ReadCards(context, lines);
        if (parameters is not null)
            Override(context, cards, lines.MarkedParameters, parameters);

        SifData<T> data = new CardProgram<T>(context, cards).Run();

        // Anything else after the data is Fortran source or commentary.
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (Indicators.Is(line, "ELEMENTS") || Indicators.Is(line, "GROUPS"))
                new FunctionPart<T>(context, lines, line[0] == 'E' ? data.Elements : data.GroupFunctions).Read();
        }

        return new SifAssembler<T>(context, data).Assemble();
    }

    private static List<Card<T>> ReadCards(ReadContext context, SifLines lines)
    {
        if (!lines.TryRead(out ReadOnlySpan<char> line) || !Indicators.Is(line, "NAME"))
            throw lines.Error($"Expected NAME, with which a SIF file starts, but found {(line.IsEmpty ? "nothing" : Printable.Quote(line))}.");

        List<Card<T>> cards = [];
        for (Section section = Section.Name; section != Section.End;)
        {
            if (!lines.TryRead(out line))
                throw lines.Error("The file ends inside its data. Expected ENDATA.");
            if (line.StartsWith("FREE FORMAT"))
                throw lines.Error("Expo reads only SIF's fixed format, whose fields start in columns 2, 5, 15, 25, 40 and 50.");

            line = Fields.WithoutComment(line);
            if (line[0] is ' ' or '\t')
            {
                Fields.RefuseTabs(line, lines);
                cards.Add(new(context, section, lines.Number, line) { IsMarked = lines.IsMarked });
            }
            else if (!line.StartsWith("FIXED FORMAT"))
            {
                section = Indicators.Parse(line, lines);
            }
        }

        return cards;
    }

    private static void Override(ReadContext context, List<Card<T>> cards, List<string> marked, IReadOnlyDictionary<string, string> parameters)
    {
        foreach ((string name, string value) in parameters)
        {
            List<Card<T>> setters = marked.Contains(name) ? cards.FindAll(card => card.Code is "IE" or "RE" && card.Second.Text == name) : [];
            if (setters.Count == 0)
            {
                List<string> known = [.. marked.Distinct().Where(other => other != name)];
                throw context.Error(0, $"There is no $-PARAMETER named {Printable.Quote(name)}. " + (Spelling.Nearest(name, known) is { } nearest
                    ? $"Did you mean {Printable.Quote(nearest)}? The file has: {string.Join(", ", known)}."
                    : "The file has none."));
            }

            // Where only comments carry the mark, the first assignment is the one that they offer to replace.
            foreach (Card<T> card in setters.Exists(card => card.IsMarked) ? setters.FindAll(card => card.IsMarked) : [setters[0]])
            {
                if (card.Lead == 'I' ? !NumberText.TryParseInteger(value, out _) : !NumberText.TryParse(value, out T _))
                    throw card.Error(NumberText.NotANumber(value, $"{(card.Lead == 'I' ? "a whole number" : "a number")} for the parameter {Printable.Quote(name)}"));
                card.FourthText = value;
            }
        }
    }
}
