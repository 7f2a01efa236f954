namespace Expo.Specification;

/// <summary>Reads the first EXPO block of a GALAHAD specification file.</summary>
internal static class SpecificationFile
{
    private const string Package = "EXPO";

    /// <summary>The control with the file's settings.</summary>
    public static Control<T> Read<T>(Control<T> control, TextInput input)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        List<string> remarks = [];
        return Keywords<T>.Apply(control, Settings(input, remarks), remarks);
    }

    private static List<Setting> Settings(TextInput input, List<string> remarks)
    {
        List<Setting> settings = [];
        LineReader lines = input.Lines();
        void Warn(int line, string text) => remarks.Add(InputException.Describe(input.Name, line, $"Warning: {text}"));

        if (!TryFindBlock(lines))
        {
            Warn(0, $"there is no line 'BEGIN {Package} SPECIFICATIONS', so nothing was read.");
            return settings;
        }

        int blockLine = lines.Number;
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            (string keyword, string rest) = SplitWord(WithoutComment(line));
            if (keyword.StartsWith("END", StringComparison.OrdinalIgnoreCase))
            {
                if (TryFindBlock(lines))
                    Warn(lines.Number, $"only the first {Package} block is read, so this one is skipped.");
                return settings;
            }

            int length = ValueLength(rest);
            if (length < rest.Length && Keywords<double>.Names.Contains(keyword, StringComparer.OrdinalIgnoreCase))
                Warn(lines.Number, $"the value of {keyword} is {Printable.Quote(rest.AsSpan(0, length))}, "
                    + $"and {Printable.Quote(rest.AsSpan(length).Trim())} is skipped. Start a comment with '!'.");
            if (keyword.Length > 0)
                settings.Add(new Setting(keyword, rest[..length], input.Name, lines.Number));
        }

        Warn(blockLine, $"this block has no line 'END {Package} SPECIFICATIONS', so it runs to the end of the file.");
        return settings;
    }

    private static bool TryFindBlock(LineReader lines)
    {
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            (string word, string rest) = SplitWord(WithoutComment(line));
            if (word.Equals("BEGIN", StringComparison.OrdinalIgnoreCase) && SplitWord(rest).Word.Equals(Package, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }

    // A value is one word, or a text in quotes.
    private static int ValueLength(ReadOnlySpan<char> text) =>
        text is ['"' or '\'', .. var rest] && rest.IndexOf(text[0]) is >= 0 and var close ? close + 2 : Words.Next(ref text).Length;

    // Quotes protect '!' and '*', but an apostrophe inside a word is not a quote.
    private static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line)
    {
        for (int i = 0; i < line.Length; i++)
        {
            if (line[i] is '!' or '*')
                return line[..i];
            if (line[i] is '"' or '\'' && i > 0 && IsSeparator(line[i - 1]))
                i += 1 + line[(i + 1)..].IndexOf(line[i]);
        }

        return line;
    }

    private static (string Word, string Remainder) SplitWord(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        int end = Math.Min(1, text.Length);
        while (end < text.Length && !IsSeparator(text[end]))
            end++;

        ReadOnlySpan<char> rest = text[end..].TrimStart();
        return (text[..end].ToString(), (rest is ['=', ..] ? rest[1..].TrimStart() : rest).ToString());
    }

    private static bool IsSeparator(char character) => char.IsWhiteSpace(character) || character == '=';
}
