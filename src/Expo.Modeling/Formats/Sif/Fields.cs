namespace Expo.Modeling.Formats.Sif;

/// <summary>The fixed columns of a data card: a code, then names in fields 2, 3 and 5, numbers in 4 and 6, or an expression.</summary>
internal static class Fields
{
    private const int NameLength = 10;

    // Where fields 1 to 6 start, from 0.
    private static ReadOnlySpan<int> Starts => [0, 1, 4, 14, 24, 39, 49];

    /// <summary>Cuts the comment that a dollar sign starts, at the start of a field or after a blank.</summary>
    public static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line)
    {
        for (int at = line.IndexOf('$'); at >= 0 && at < line.Length; at++)
        {
            if (line[at] == '$' && at > Starts[2] && (at == Starts[3] || at == Starts[5] || char.IsWhiteSpace(line[at - 1])))
                return line[..at].TrimEnd();
        }

        return line;
    }

    /// <summary>Refuses a tab among the fields, where nobody can know how wide it was meant to be.</summary>
    public static void RefuseTabs(ReadOnlySpan<char> line, SifLines lines, bool hasExpression = false)
    {
        int tab = line.IndexOf('\t');
        if (tab >= 0 && !(hasExpression && tab >= Starts[4]))
            throw lines.Error($"There is a tab in column {tab + 1}. SIF's fields start in columns 2, 5, 15, 25, 40 and 50; line them up with blanks.");
    }

    public static string Code(ReadOnlySpan<char> line) => Slice(line, Starts[1], 2).Trim().ToString();

    public static ReadOnlySpan<char> Name(ReadOnlySpan<char> line, int field) => Slice(line, Starts[field], NameLength).TrimEnd();

    /// <summary>
    /// Field 4 or 6. Decimals past the field's 12 columns are dropped, as the format says. A number that would
    /// lose more than decimals there, such as its exponent, is read whole.
    /// </summary>
    public static ReadOnlySpan<char> Number(ReadOnlySpan<char> line, int field)
    {
        const int NumberLength = 12;
        ReadOnlySpan<char> room = Slice(line, Starts[field], field == 4 ? Starts[5] - Starts[4] : line.Length);
        int length = Math.Min(NumberLength, room.Length);
        while (length < room.Length && room[length] != ' ' && room[length - 1] != ' ')
            length++;

        bool losesDecimals = length > NumberLength && room[..NumberLength].Contains('.')
            && room[..length].IndexOfAny("EeDd") < 0 && !room[NumberLength..length].ContainsAnyExceptInRange('0', '9');
        return room[..(losesDecimals ? NumberLength : length)].Trim();
    }

    public static ReadOnlySpan<char> Expression(ReadOnlySpan<char> line) => Slice(line, Starts[4], line.Length);

    private static ReadOnlySpan<char> Slice(ReadOnlySpan<char> line, int start, int length) =>
        start >= line.Length ? [] : line.Slice(start, Math.Min(length, line.Length - start));
}
