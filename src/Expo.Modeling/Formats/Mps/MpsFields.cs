namespace Expo.Modeling.Formats.Mps;

/// <summary>The fields of a data line that are not blank, in order.</summary>
internal readonly ref struct MpsFields(ReadOnlySpan<char> line, ReadOnlySpan<Range> ranges)
{
    /// <summary>A code, a name, and two pairs of a name and a number. One more shows that a line has too many.</summary>
    public const int Room = 7;

    private readonly ReadOnlySpan<char> line = line;
    private readonly ReadOnlySpan<Range> ranges = ranges;

    public int Count => ranges.Length;

    // Where the six fields of the fixed format start, from 0, and where a card's sequence number does.
    private static ReadOnlySpan<int> Starts => [1, 4, 14, 24, 39, 49, 72];

    /// <summary>A field; empty past the last.</summary>
    public ReadOnlySpan<char> this[int index] => index < Count ? line[ranges[index]] : [];

    public static bool IsComment(ReadOnlySpan<char> line) => line is ['*', ..] || line.TrimStart() is [] or ['*' or '$'] or ['*' or '$', ' ', ..];

    public static MpsFields Free(ReadOnlySpan<char> line, Span<Range> ranges)
    {
        int count = 0;
        for (ReadOnlySpan<char> rest = line; count < ranges.Length && Words.Next(ref rest) is { IsEmpty: false } word;)
            ranges[count++] = (line.Length - rest.Length - word.Length)..(line.Length - rest.Length);
        return new(line, ranges[..count]);
    }

    /// <summary>Splits by columns, so that a name may hold blanks. A line that strays across the columns is split as a free one.</summary>
    public static MpsFields Fixed(ReadOnlySpan<char> line, Span<Range> ranges)
    {
        int count = 0;
        for (int field = 0; field < Starts.Length - 1 && Starts[field] < line.Length; field++)
        {
            if (line[Starts[field] - 1] != ' ')
                return Free(line, ranges);

            ReadOnlySpan<char> text = line[Starts[field]..Math.Min(line.Length, Starts[field + 1])].TrimEnd();
            if (!text.IsEmpty)
                ranges[count++] = (Starts[field] + text.Length - text.TrimStart().Length)..(Starts[field] + text.Length);
        }

        return line.Length > Starts[^1] && line[Starts[^1] - 1] != ' ' ? Free(line, ranges) : new(line, ranges[..count]);
    }

    public MpsFields Take(int count) => new(line, ranges[..count]);
}
