namespace Expo;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>A hint is not worth a search through more names than this.</summary>
    public const int MostCandidates = 20_000;

    // No name is longer, and the cost of a comparison is the product of two lengths.
    private const int LongestWord = 128;

    /// <summary>The candidate fewest edits away in any letter case; the first of equals; null if there are none.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string? nearest = null;
        int least = int.MaxValue;
        foreach (string candidate in candidates)
        {
            int distance = Distance(word, candidate);
            if (distance < least)
                (nearest, least) = (candidate, distance);
        }

        return nearest;
    }

    /// <summary>" Did you mean 'x'?" if a candidate has at least half of its letters in common with the word, and otherwise "".</summary>
    public static string Hint(string word, IEnumerable<string> candidates) =>
        Nearest(word, candidates) is { } nearest && IsClose(word, nearest) ? $" Did you mean {Printable.Quote(nearest)}?" : "";

    /// <summary>Whether one word could be a slip for the other.</summary>
    public static bool IsClose(string word, string other) => 2 * Distance(word, other) <= Math.Max(word.Length, other.Length) + 1;

    // The optimal string alignment distance: insertions, deletions, changes and swaps of neighbours.
    private static int Distance(string first, string second)
    {
        string a = first[..Math.Min(first.Length, LongestWord)].ToUpperInvariant();
        string b = second[..Math.Min(second.Length, LongestWord)].ToUpperInvariant();
        int[] older = new int[b.Length + 1], previous = [.. Enumerable.Range(0, b.Length + 1)], current = new int[b.Length + 1];
        for (int i = 1; i <= a.Length; i++)
        {
            current[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                current[j] = Math.Min(previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1), Math.Min(previous[j], current[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    current[j] = Math.Min(current[j], older[j - 2] + 1);
            }

            (older, previous, current) = (previous, current, older);
        }

        return previous[b.Length] + (first.Length - a.Length) + (second.Length - b.Length);
    }
}
