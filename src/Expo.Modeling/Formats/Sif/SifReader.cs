namespace Expo.Modeling.Formats.Sif;

/// <summary>Reads the Standard Input Format of Conn, Gould and Toint ("The SIF Reference Document"), in its fixed form.</summary>
internal static class SifReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Problem<T> Read(ReadContext context, IReadOnlyDictionary<string, string>? parameters)
    {
        var lines = new SifLines(context.Input);
        if (!lines.TryRead(out ReadOnlySpan<char> line) || !Indicators.Is(line, "NAME"))
            throw lines.Error($"Expected NAME, with which a SIF file starts, but found {(line.IsEmpty ? "nothing" : Printable.Quote(line))}.");

        SifData<T> data = ReadData(context, lines, parameters is { Count: > 0 } ? new(context, parameters) : null);

        // Anything else after the data is Fortran source or commentary.
        while (lines.TryRead(out line))
        {
            if (Indicators.Is(line, "ELEMENTS") || Indicators.Is(line, "GROUPS"))
                new FunctionPart<T>(context, lines, line[0] == 'E' ? data.Elements : data.GroupFunctions).Read();
        }

        return new SifAssembler<T>(context, data).Assemble();
    }

    private static SifData<T> ReadData(ReadContext context, SifLines lines, ParameterOverrides<T>? overrides)
    {
        var program = new CardProgram<T>(context);
        for (Section section = Section.Name; section != Section.End;)
        {
            if (!lines.TryRead(out ReadOnlySpan<char> line))
                throw lines.Error("The file ends inside its data. Expected ENDATA.");
            if (line.StartsWith("FREE FORMAT"))
                throw lines.Error("Expo reads only SIF's fixed format, whose fields start in columns 2, 5, 15, 25, 40 and 50.");

            if (section == Section.Name && line.StartsWith("   "))
            {
                context.Warn(lines.Number, $"{Printable.Quote(line.Trim())} has no code in columns 2 and 3, and is skipped. Start a comment with *.");
            }
            else if (line[0] is ' ' or '\t')
            {
                Fields.RefuseTabs(line, lines);
                var card = new Card<T>(context, section, lines.Number, line);
                overrides?.Apply(card);
                program.Add(card, lines.Position);
            }
            else if (!line.StartsWith("FIXED FORMAT"))
            {
                section = Indicators.Parse(line, lines);
                program.EndSection();
            }
        }

        return program.Data;
    }
}
