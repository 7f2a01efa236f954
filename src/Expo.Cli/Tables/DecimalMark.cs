using System.Text.RegularExpressions;

namespace Expo.Cli.Tables;

/// <summary>Reads a table's numbers, which all have a decimal point or all a comma. The other mark, or a blank, may group digits in threes.</summary>
internal static partial class DecimalMark
{
    /// <summary>A cell in the form that <see cref="NumberText"/> reads; null if it is no number with that mark.</summary>
    public static string? Plain(string cell, char mark)
    {
        string text = cell.Replace('−', '-');
        text = mark == '.' ? text : string.Concat(text.Select(sign => sign == '.' ? ',' : sign == ',' ? '.' : sign));
        return Number().IsMatch(text) ? text : Grouped().IsMatch(text) ? Grouping().Replace(text, "") : null;
    }

    /// <summary>
    /// The mark with which all cells are numbers. Where both would do, as for 1.250 alone, a point counts unless semicolons separate the cells.
    /// A table whose cells say nothing has a point too.
    /// </summary>
    public static char Find(TextInput input, IEnumerable<(int Line, string Text)> cells, char separator)
    {
        (int Line, string Text)? point = null, comma = null, open = null;
        foreach ((int Line, string Text) cell in cells.Where(cell => cell.Text.AsSpan().ContainsAny('.', ',')))
        {
            (bool asPoint, bool asComma) = (Plain(cell.Text, '.') is not null, Plain(cell.Text, ',') is not null);
            point ??= asPoint && !asComma ? cell : null;
            comma ??= asComma && !asPoint ? cell : null;
            open ??= asPoint && asComma && (separator == ';' || cell.Text.Contains(',', StringComparison.Ordinal)) ? cell : null;
        }

        return (point, comma, open) switch
        {
            ({ } first, { } second, _) => throw input.Error(Math.Max(first.Line, second.Line), Invariant(
                $"{Printable.Quote(first.Text)} on line {first.Line} has a decimal point, but {Printable.Quote(second.Text)} on line {second.Line} a comma.")),
            (null, null, { } cell) => throw input.Error(
                cell.Line, $"{Printable.Quote(cell.Text)} may have decimals or thousands; say which with --decimal point or --decimal comma."),
            _ => comma is null ? '.' : ',',
        };
    }

    [GeneratedRegex(@"^[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][+-]?[0-9]+)?\z")]
    private static partial Regex Number();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([,'’ \u00A0\u202F][0-9]{3})+(\.[0-9]*)?\z")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"[,'’ \u00A0\u202F]")]
    private static partial Regex Grouping();
}
