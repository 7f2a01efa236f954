namespace Expo.Specification;

/// <summary>Reads the EXPO blocks of a GALAHAD specification file.</summary>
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
        int blockLine = 0;
        bool inBlock = false;
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            (string word, string rest) = SplitWord(WithoutComment(line));
            if (word.Equals("BEGIN", StringComparison.OrdinalIgnoreCase))
            {
                if (inBlock)
                    break;
                inBlock = SplitWord(rest).Word.Equals(Package, StringComparison.OrdinalIgnoreCase);
                blockLine = inBlock ? lines.Number : blockLine;
            }
            else if (word.Equals("END", StringComparison.OrdinalIgnoreCase))
                inBlock = false;
            else if (inBlock && word.Length > 0)
                settings.Add(new Setting(word, rest, input.Name, lines.Number));
        }

        if (inBlock)
            throw input.Error(blockLine, $"This block is not closed. Add the line 'END {Package} SPECIFICATIONS' after its last keyword.");
        if (blockLine == 0)
            remarks.Add(InputException.Describe(input.Name, 0, $"Warning: there is no line 'BEGIN {Package} SPECIFICATIONS', so nothing was read."));
        return settings;
    }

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
