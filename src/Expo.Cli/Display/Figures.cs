namespace Expo.Cli.Display;

/// <summary>Numbers and tables for people to read.</summary>
internal static class Figures
{
    /// <summary>Three digits: enough for a residual or a scale.</summary>
    public static string Short<T>(T value)
        where T : INumberBase<T> => double.CreateSaturating(value).ToString("0.00e+00", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    public static string Title<T>(string name, Problem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        $"{Printable.Escape(name)}: "
        + $"{(problem.Maximize ? "maximise" : "minimise")} over {Count(problem.VariableCount, "variable")}, with {Count(problem.ConstraintCount, "constraint")}"
        + (problem.Data.IsRelaxed ? ", integers relaxed" : "");

    /// <summary>Prints rows in aligned columns. The first row is the heading.</summary>
    public static void Table(Screen screen, List<string[]> rows)
    {
        int[] widths = new int[rows[0].Length];
        foreach (string[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
                widths[column] = Math.Max(widths[column], (row[column] = Printable.Escape(row[column])).Length);
        }

        foreach (string[] row in rows)
            screen.Line(
                "  " + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd(), row == rows[0] ? Tone.Heading : Tone.Plain);
    }
}
