using System.Text;
using Expo.Specification;

namespace Expo.Ipopt;

/// <summary>
/// Reads options as the AMPL Solver Library and Ipopt's files give them: "name=value", "name value", "name = value", or the name of a switch.
/// </summary>
internal static class OptionText
{
    /// <summary>The words of a text. Quotes at the start of a word or of a value keep its blanks, and are dropped.</summary>
    public static List<string> Split(ReadOnlySpan<char> text, string source, int line = 0, bool hasComments = false)
    {
        List<string> words = [];
        var word = new StringBuilder();
        while ((text = text.TrimStart()).Length > 0 && !(hasComments && text[0] == '#'))
        {
            for (word.Clear(); text.Length > 0 && !char.IsWhiteSpace(text[0]);)
            {
                bool opens = text[0] is '"' or '\'' && (word.Length == 0 || word[^1] == '=');
                int close = opens ? text[1..].IndexOf(text[0]) + 1 : 0;
                if (opens && close == 0)
                    throw new InputException(source, line, $"There is a {text[0]} that is not closed.");
                word.Append(opens ? text[1..close] : text[..1]);
                text = text[(close + 1)..];
            }

            words.Add(word.ToString());
        }

        return words;
    }

    /// <summary>Pairs names with values. A name that is followed by another has the empty value.</summary>
    public static IEnumerable<Setting> Settings(IEnumerable<string> given, Func<string, bool> isName, string source, int line = 0)
    {
        var words = new Queue<string>(given);
        while (words.TryDequeue(out string? word))
        {
            string[] parts = word.Split('=', 2);
            string value = parts.Length > 1 ? parts[1] : words.TryPeek(out string? next) && next.StartsWith('=') ? words.Dequeue()[1..] : "";
            if (value.Length == 0 && words.TryPeek(out next) && !next.Contains('=') && !isName(next))
                value = words.Dequeue();
            yield return new(parts[0], value, source, line) { DigitsAreLogical = true };
        }
    }

    /// <summary>The settings of an options file, in which # starts a comment.</summary>
    public static IEnumerable<Setting> Settings(TextInput file, Func<string, bool> isName)
    {
        List<Setting> settings = [];
        for (LineReader lines = file.Lines(); lines.TryRead(out ReadOnlySpan<char> line);)
            settings.AddRange(Settings(Split(line, file.Name, lines.Number, hasComments: true), isName, file.Name, lines.Number));
        return settings;
    }
}
