using System.Globalization;

namespace Expo.Tests;

/// <summary>Reads tab-separated tables whose first line names the columns.</summary>
internal static class Table
{
    /// <summary>The rows, by column name. Blank lines are skipped, and a short row ends in empty cells.</summary>
    public static IReadOnlyList<IReadOnlyDictionary<string, string>> Read(string path)
    {
        string[][] lines =
            [.. File.ReadLines(path).Where(line => !string.IsNullOrWhiteSpace(line)).Select(line => line.Split('\t', StringSplitOptions.TrimEntries))];
        return [.. lines.Skip(1).Select(cells => lines[0].Index().ToDictionary(column => column.Item, column => cells.ElementAtOrDefault(column.Index) ?? ""))];
    }

    /// <summary>A cell's number; NaN if the column is absent or the cell holds none.</summary>
    public static double Number(this IReadOnlyDictionary<string, string> row, string column) =>
        double.TryParse(row.GetValueOrDefault(column), CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    /// <summary>The SIF parameters of a cell such as <c>NX=40,NY=30</c>.</summary>
    public static Dictionary<string, string> Parameters(string? cell) =>
        (cell ?? "").Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries).Select(setting => setting.Split('=', 2))
            .ToDictionary(parts => parts[0], parts => parts.ElementAtOrDefault(1) ?? "");
}
