namespace Expo;

/// <summary>Splits text at white space.</summary>
internal static class Words
{
    /// <summary>Takes the first word off a text. It is empty if there is none.</summary>
    public static ReadOnlySpan<char> Next(scoped ref ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> rest = text.TrimStart();
        int length = 0;
        while (length < rest.Length && !char.IsWhiteSpace(rest[length]))
            length++;
        text = rest[length..];
        return rest[..length];
    }
}
