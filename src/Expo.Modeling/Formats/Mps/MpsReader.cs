namespace Expo.Modeling.Formats.Mps;

/// <summary>Reads MPS and its quadratic extensions (QPS), fixed or free, section by section.</summary>
internal sealed class MpsReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LinesBetweenReports = 1 << 14;

    private readonly ReadContext context;
    private readonly LineReader lines;
    private readonly bool isFixed;
    private readonly MpsData<T> data = new();
    private readonly MpsLinearPart<T> linear;
    private readonly MpsQuadraticPart<T> quadratic;
    private MpsSection section;

    private MpsReader(ReadContext context, bool isFixed)
    {
        (this.context, this.isFixed, lines) = (context, isFixed, context.Input.Lines());
        linear = new(context, lines, data);
        quadratic = new(context, lines, data);
    }

    /// <summary>
    /// The two formats agree unless a name holds a blank, and then the free reading fails on a count of fields.
    /// If the fixed reading fails too, the fault is where the luckier one stopped.
    /// </summary>
    public static Problem<T> Read(ReadContext context)
    {
        MpsData<T> data;
        try
        {
            data = new MpsReader<T>(context, isFixed: false).ReadSections();
        }
        catch (InputException free)
        {
            try
            {
                context.Warnings.Clear();
                data = new MpsReader<T>(context, isFixed: true).ReadSections();
            }
            catch (InputException byColumns) when (byColumns.Line <= free.Line)
            {
                throw free;
            }
        }

        return new MpsAssembler<T>(context, data).Assemble();
    }

    private MpsData<T> ReadSections()
    {
        double length = lines.Remaining;
        Span<Range> ranges = stackalloc Range[MpsFields.Room];
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (lines.Number % LinesBetweenReports == 0)
                context.ReachInFile(1 - (lines.Remaining / length));
            if (MpsFields.IsComment(line))
                continue;

            // Older QPS files have their quadratic part after a first ENDATA. Anything else there is commentary.
            bool isHeading = MpsHeadings.TryParse(line, section, out MpsSection next, out ReadOnlySpan<char> argument);
            if (section == MpsSection.End && !(isHeading && next is MpsSection.Triangle or MpsSection.Matrix or MpsSection.RowMatrix))
                continue;
            if (isHeading)
                Open(next, line, argument);
            else
                ReadLine(WithoutComment(isFixed ? MpsFields.Fixed(line, ranges) : MpsFields.Free(line, ranges)));
        }

        return section == MpsSection.End ? data : throw lines.Error("The file ends without ENDATA. Is it cut short?");
    }

    private void Open(MpsSection next, ReadOnlySpan<char> line, ReadOnlySpan<char> argument)
    {
        quadratic.Close();
        section = next;
        if (section == MpsSection.Unsupported)
            throw lines.Error($"Expo does not read the section {Printable.Quote(Words.Next(ref line))}: it takes linear and quadratic rows only.");
        if (section is MpsSection.Triangle or MpsSection.Matrix or MpsSection.RowMatrix)
            quadratic.Open(section, argument);
        else if (section is MpsSection.Sense or MpsSection.ObjectiveName && !argument.IsEmpty)
            ReadLine(new(argument, [Range.All]));
    }

    private void ReadLine(MpsFields fields)
    {
        if (fields.Count == 1 && section is not (MpsSection.Sense or MpsSection.ObjectiveName))
            throw lines.Error("Expected the name of a section or a line of data, "
                + $"but found {Printable.Quote(fields[0])}.{Spelling.Hint(fields[0].ToString(), MpsHeadings.Keywords)}");

        switch (section)
        {
            case MpsSection.Name:
                throw lines.Error($"Expected NAME or ROWS, with which an MPS file starts, but found {Printable.Quote(fields[0])}.");
            case MpsSection.Sense:
                data.Maximize = Maximizes(fields.Count == 1 ? fields[0].ToString() : $"{fields[0]} {fields[1]}");
                break;
            case MpsSection.OrderedSets:
                context.Relax(lines.Number, "The problem has special ordered sets");
                break;
            case MpsSection.Triangle or MpsSection.Matrix or MpsSection.RowMatrix:
                quadratic.Read(fields);
                break;
            default:
                linear.Read(section, fields);
                break;
        }
    }

    private bool Maximizes(string word) => word.ToUpperInvariant() switch
    {
        "MAX" or "MAXIMIZE" or "MAXIMISE" => true,
        "MIN" or "MINIMIZE" or "MINIMISE" => false,
        _ => throw lines.Error($"Expected MAX or MIN, but found {Printable.Quote(word)}."),
    };

    // From the third field on, a dollar sign starts a comment, unless it starts a name.
    private MpsFields WithoutComment(MpsFields fields)
    {
        for (int k = 2; k < fields.Count; k++)
        {
            if (fields[k][0] == '$' && !data.RowNames.Contains(fields[k]) && !data.ColumnNames.Contains(fields[k]))
                return fields.Take(k);
        }

        return fields;
    }
}
