namespace Expo.Cli.Tables;

/// <summary>The row that names a table's columns, the separator that shows it, and the column of each name that it has.</summary>
internal sealed record Header(Row Row, char Separator, Dictionary<string, int> Columns)
{
    // Titles and notes above the header take at most so many rows, and a message lists so many headings.
    private const int MostTitles = 200, MostListed = 12;

    /// <summary>Takes the first row that has the most of the names. The required ones must be among them.</summary>
    public static Header Find(TextInput input, string text, string[] required, string[] possible)
    {
        string[] names = [.. required.Union(possible)];
        Header[] candidates = [.. from separator in TextRows.Separators
                                  from row in TextRows.Of(input, text, separator).Take(MostTitles)
                                  select new Header(Uncommented(row, separator), separator, [])];
        Header best = candidates.OrderByDescending(header => header.Row.Cells.Intersect(names, StringComparer.OrdinalIgnoreCase).Count())
            .ThenBy(header => header.Separator == ' ').ThenByDescending(header => header.Row.Cells.Length > 1).ThenBy(header => header.Row.Line)
            .FirstOrDefault() ?? throw input.Error(0, "The table is empty.");
        best.Match(input, names);
        if (required.Except(best.Columns.Keys).FirstOrDefault() is { } missing)
        {
            throw input.Error(best.Row.Line, $"No column is headed {Printable.Quote(missing)}; {best.Listing()}."
                + (best.Row.Cells.All(cell => NumberText.TryParse(cell, out double _)) ? " The table needs a row of headings." : ""));
        }

        return possible.Any(best.Columns.ContainsKey)
            ? best
            : throw input.Error(best.Row.Line, $"No name on the right of the formula heads a column; {best.Listing()}.");
    }

    /// <summary>NumPy and gnuplot write a header as a comment.</summary>
    private static Row Uncommented(Row row, char separator) => row with
    {
        Cells = separator == ' ' && row.Cells is ["#", _, ..] ? row.Cells[1..] : [row.Cells[0].TrimStart('#').Trim(), .. row.Cells[1..]],
    };

    private string Listing() => $"the headings are {string.Join(", ", Row.Cells.Take(MostListed).Select(cell => Printable.Quote(cell)))}"
        + (Row.Cells.Length > MostListed ? " and more" : "")
        + (Row.Cells.Any(cell => cell.Contains(' ', StringComparison.Ordinal)) ? " (write one with spaces in [brackets])" : "");

    /// <summary>A name takes the heading that is spelt as it is, or else one in another letter case that no name has taken.</summary>
    private void Match(TextInput input, string[] names)
    {
        foreach (StringComparer comparer in (StringComparer[])[StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase])
        {
            (int[] free, string[] open) = ([.. Enumerable.Range(0, Row.Cells.Length).Except(Columns.Values)], [.. names.Except(Columns.Keys)]);
            foreach (string name in open)
            {
                int[] found = Array.FindAll(free, column => comparer.Equals(Row.Cells[column], name));
                if (found.Length > 1)
                    throw input.Error(Row.Line, Invariant($"Columns {found[0] + 1} and {found[1] + 1} could both be {Printable.Quote(name)}; rename one."));
                if (found is [var column] && Columns.ContainsValue(column))
                    throw input.Error(Row.Line, $"Two names of the formula differ from {Printable.Quote(Row.Cells[column])} only in case; spell one as it is.");
                if (found is [var only])
                    Columns[name] = only;
            }
        }
    }
}
