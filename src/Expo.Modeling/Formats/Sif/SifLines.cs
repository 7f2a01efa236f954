namespace Expo.Modeling.Formats.Sif;

/// <summary>The lines of a SIF file without its comments and empty lines.</summary>
internal sealed class SifLines
{
    private readonly LineReader lines;
    private readonly double length;

    public SifLines(TextInput input)
    {
        lines = input.Lines();
        length = Math.Max(1, lines.Remaining);
    }

    public int Number => lines.Number;

    /// <summary>The fraction of the text that has been read.</summary>
    public double Position => 1 - (lines.Remaining / length);

    public InputException Error(string cause) => lines.Error(cause);

    public bool TryRead(out ReadOnlySpan<char> line)
    {
        while (lines.TryRead(out line))
        {
            if (line is not ([] or ['*', ..]) && line.TrimStart() is not ['$', ..])
            {
                line = Fields.WithoutComment(line);
                return true;
            }
        }

        return false;
    }
}
