namespace Expo.Cli.Tables;

/// <summary>Some columns of a table, over the rows that have a value in each of them.</summary>
/// <param name="Columns">The values, under the names that asked for them.</param>
/// <param name="Lines">The line of each row.</param>
/// <param name="LeftOut">The number of rows that lack a value.</param>
/// <param name="Summaries">The lines of the totals and means at the end, which are no data.</param>
internal sealed record Table<T>(Dictionary<string, T[]> Columns, int[] Lines, int LeftOut, int[] Summaries)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // What spreadsheets, R and pandas write for an empty cell.
    private static readonly string[] Missing = ["", "NA", "N/A", "#N/A", "NaN", "null"];

    private static readonly string[] SummaryLabels = ["Total", "Totals", "Grand Total", "Sum", "Mean", "Average", "Median", "Min", "Max", "SD", "StDev"];

    /// <summary>Reads the columns of the required names, and of any of the possible ones. Without a decimal mark, the numbers must show theirs.</summary>
    public static Table<T> Read(TextInput input, string[] required, string[] possible, char? mark = null)
    {
        if (input.Bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw input.Error(0, "This is a workbook, not text; save its sheet as CSV.");

        string text = input.Text();
        Header header = Header.Find(input, text, required, possible);
        (int[] used, List<Row> rows, int leftOut) = ([.. header.Columns.Values], [], 0);
        List<Row> body = [.. TextRows.Of(input, text, header.Separator).Where(row => row.Line > header.Row.Line && !IsComment(row))];
        int[] summaries = TakeSummaries(body);
        foreach (Row row in body.Skip(body.Count > 0 && IsUnits(body[0], used) ? 1 : 0))
        {
            RequireWidth(input, header, row);
            string[] cells = Array.ConvertAll(used, column => row.Cells.ElementAtOrDefault(column) ?? "");
            if (cells.Any(IsMissing))
                leftOut++;
            else
                rows.Add(row with { Cells = cells });
        }

        if (rows.Count == 0)
            throw input.Error(header.Row.Line, $"No row below the headings has a value for each of {string.Join(", ", header.Columns.Keys)}.");

        char decimals = mark ?? DecimalMark.Find(input, rows.SelectMany(row => row.Cells.Select(cell => (row.Line, cell))), header.Separator);
        T[][] columns = Array.ConvertAll(used, _ => new T[rows.Count]);
        foreach ((int i, Row row) in rows.Index())
        {
            for (int k = 0; k < used.Length; k++)
            {
                if (!NumberText.TryParse(DecimalMark.Plain(row.Cells[k], decimals), out columns[k][i]) || !T.IsFinite(columns[k][i]))
                {
                    throw input.Error(row.Line, $"Expected a finite number with a decimal {(decimals == '.' ? "point" : "comma")} under "
                        + $"{Printable.Quote(header.Row.Cells[used[k]])}, but found {Printable.Quote(row.Cells[k])}.");
                }
            }
        }

        return Array.TrueForAll(columns, EndsInSum)
            ? throw input.Error(rows[^1].Line, "This row is the sum of those above; remove it, or move it up if it is data.")
            : new(header.Columns.Keys.Zip(columns).ToDictionary(), [.. rows.Select(row => row.Line)], leftOut, summaries);
    }

    /// <summary>Takes off the last rows that are labelled as summaries, unless that label is one of the data's own.</summary>
    private static int[] TakeSummaries(List<Row> rows)
    {
        static string Label(Row row) => Array.Find(row.Cells, cell => cell.Length > 0)!.TrimEnd(':');
        int kept = rows.FindLastIndex(row => !SummaryLabels.Contains(Label(row), StringComparer.OrdinalIgnoreCase)) + 1;
        string[] labels = [.. rows.Skip(kept).Select(Label)];
        if (labels.Distinct().Count() < labels.Length || rows.Take(kept).Select(Label).Intersect(labels).Any())
            return [];

        int[] lines = [.. rows.Skip(kept).Select(row => row.Line)];
        rows.RemoveRange(kept, lines.Length);
        return lines;
    }

    // Two rows add up to a third too easily. A printed total has lost some digits.
    private static bool EndsInSum(T[] column) => column.Length > 3
        && T.Abs(column.SkipLast(1).Aggregate((sum, value) => sum + value) - column[^1]) <= T.CreateChecked(1e-6) * T.Abs(column[^1]);

    private static bool IsUnits(Row row, int[] used) => used.Select(column => row.Cells.ElementAtOrDefault(column) ?? "").ToArray() is var cells
        && !cells.Any(cell => (DecimalMark.Plain(cell, '.') ?? DecimalMark.Plain(cell, ',')) is not null) && !cells.All(IsMissing);

    private static bool IsMissing(string cell) => Missing.Contains(cell, StringComparer.OrdinalIgnoreCase);

    // A spreadsheet's errors, such as #N/A and #DIV/0!, start like a comment. Markdown ends a pasted table with backquotes.
    private static bool IsComment(Row row) => row.Cells[0] is "#" or "```" or ['#', ' ' or '#' or (>= 'a' and <= 'z'), ..];

    /// <summary>Cells that have moved sideways must not be read under another heading, and an open quote must not swallow rows.</summary>
    private static void RequireWidth(TextInput input, Header header, Row row)
    {
        (int count, int width) = (Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1, header.Row.Cells.Length);
        if (count > width || (count < width && header.Separator == ' '))
        {
            throw input.Error(row.Line, Invariant($"The row has {count} cells under {width} headings")
                + (header.Separator == ',' ? "; a decimal comma needs quotes, or semicolons between the cells."
                    : count < width ? "; between blanks, write NA for an empty cell." : "."));
        }

        if (Array.Exists(row.Cells, cell => cell.AsSpan().IndexOfAny('\r', '\n') is >= 0 and int end && cell.AsSpan(end).Count(header.Separator) >= width - 1))
            throw input.Error(row.Line, "A quote here takes in the rows below; close it, or double it inside a quoted cell.");
    }
}
