namespace Expo.Modeling.Sif;

/// <summary>The lines of a SIF file without its comments and empty lines.</summary>
internal sealed class SifLines(ReadContext context)
{
    private const string ParameterMark = "$-PARAMETER";

    private readonly LineReader lines = context.Input.Lines();

    public int Number => lines.Number;

    /// <summary>The names of the parameters that are marked as open to change, on a comment or not.</summary>
    public List<string> MarkedParameters { get; } = [];

    /// <summary>Whether the line last read marks its parameter as open to change.</summary>
    public bool IsMarked { get; private set; }

    public InputException Error(string cause) => lines.Error(cause);

    public bool TryRead(out ReadOnlySpan<char> line)
    {
        while (lines.TryRead(out line))
        {
            IsMarked = line is [' ' or '*', 'I' or 'R', 'E', ..] && line.Contains(ParameterMark, StringComparison.Ordinal);
            if (IsMarked && !line.Contains('\t'))
                MarkedParameters.Add(Fields.Name(Fields.WithoutComment(line), 2).ToString());
            if (line is not ([] or ['*', ..]) && line.TrimStart() is not ['$', ..])
                return true;
        }

        return false;
    }
}
