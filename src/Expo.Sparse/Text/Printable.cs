using System.Globalization;
using System.Text;

namespace Expo;

/// <summary>Keeps text from a file from acting on a terminal or breaking a line.</summary>
internal static class Printable
{
    // Enough to recognise the text; a damaged file can hold a "word" of megabytes.
    private const int LongestQuotation = 60;

    /// <summary>Writes control characters, line separators and direction marks as \uXXXX.</summary>
    public static string Escape(string text)
    {
        StringBuilder? escaped = null;
        for (int i = 0; i < text.Length; i++)
        {
            if (IsActive(text[i]))
                (escaped ??= new StringBuilder().Append(text, 0, i)).Append(CultureInfo.InvariantCulture, $"\\u{(int)text[i]:X4}");
            else
                escaped?.Append(text[i]);
        }

        return escaped?.ToString() ?? text;
    }

    /// <summary>The text in quotes for a message, cut short if it is long.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        Escape(text.Length <= LongestQuotation ? $"'{text}'" : $"'{text[..LongestQuotation]}...'");

    private static bool IsActive(char character) =>
        char.IsControl(character) || character is '\u200E' or '\u200F' or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
