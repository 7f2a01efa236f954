namespace Expo.Modeling;

/// <summary>Lines up rows of text in columns.</summary>
internal static class TextTable
{
    public static IEnumerable<string> Lines(List<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
