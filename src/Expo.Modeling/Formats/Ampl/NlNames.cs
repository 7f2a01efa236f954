namespace Expo.Modeling.Formats.Ampl;

/// <summary>The .col and .row files beside a .nl file, which hold one name a line.</summary>
internal static class NlNames
{
    /// <summary>The first names in the file with this extension, or a prefix and a number if there is no such file or it is empty.</summary>
    public static IReadOnlyList<string> Read(ReadContext context, string extension, int count, string prefix)
    {
        string stub = Path.Join(Path.GetDirectoryName(context.Input.Name), TextInput.Stem(context.Input.Name));
        string? path = Array.Find([stub + extension, stub + extension.ToUpperInvariant(), stub + extension + ".gz"], File.Exists);
        if (path is null)
            return NameList.Numbered(prefix, count);

        LineReader lines = TextInput.Open(path, context.Limits).Lines();
        List<string> names = [];
        while (names.Count < count && lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (!line.IsEmpty)
                names.Add(line.ToString());
        }

        return names.Count == count ? names
            : names.Count == 0 ? NameList.Numbered(prefix, count)
            : throw lines.Error(
                Invariant($"Expected {count} names, but found {names.Count}. If this file is left from another model, remove it."));
    }
}
