using nietras.SeparatedValues;

namespace Expo.Cli.Tables;

/// <summary>The cells of one row, without their quotes and outer blanks, and the line on which it starts.</summary>
internal readonly record struct Row(int Line, string[] Cells);

/// <summary>Splits a table's text into rows that are not empty.</summary>
internal static class TextRows
{
    /// <summary>The separators in use. A blank stands for any run of blanks and tabs.</summary>
    public const string Separators = "\t;,| ";

    public static IEnumerable<Row> Of(TextInput input, string text, char separator)
    {
        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.Outer };
        using SepReader reader = Guarded(input, 1, () => options.FromText(separator == ' ' ? text.Replace('\t', ' ') : text));
        for (int line = 1; Guarded(input, line, reader.MoveNext);)
        {
            // Without a header the reader's own count is wrong on its first row.
            int breaks = reader.Current.Span.Count('\n');
            (Row row, line) = (new(line, Cells(reader.Current, separator)), line + 1 + breaks);
            if (Array.Exists(row.Cells, cell => cell.Length > 0))
                yield return row;
        }
    }

    private static string[] Cells(SepReader.Row row, char separator)
    {
        List<string> cells = [];
        for (int k = 0; k < row.ColCount; k++)
        {
            if (row[k].Span.Trim() is var cell && (separator != ' ' || !cell.IsEmpty))
                cells.Add(cell.ToString());
        }

        return [.. cells];
    }

    private static TResult Guarded<TResult>(TextInput input, int line, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw input.Error(line, "The row is too long to read; look for a quote that is never closed.");
        }
    }
}
