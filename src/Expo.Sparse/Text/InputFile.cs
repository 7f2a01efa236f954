namespace Expo;

/// <summary>Opens a file, or says in the user's terms why it cannot be opened.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            string cause = error switch
            {
                _ when Directory.Exists(path) => "This is a folder, not a file.",
                FileNotFoundException or DirectoryNotFoundException =>
                    "There is no such file." + (Nearest(path) is { } nearest ? $" Did you mean '{nearest}'?" : ""),
                UnauthorizedAccessException => "You do not have permission to read this file.",
                ArgumentException => "This is not a valid file name.",
                _ => $"The file cannot be opened: {error.Message}",
            };
            throw new InputException(path, 0, cause, error);
        }
    }

    /// <summary>An existing path that is spelt much like this one, in its file's name or a folder's.</summary>
    public static string? Nearest(string path)
    {
        if (Path.Exists(path))
            return path;

        string name = Path.GetFileName(path);
        if (Path.GetDirectoryName(path) is not { } parent || (parent.Length == 0 ? "" : Nearest(parent)) is not { } folder)
            return null;

        try
        {
            IEnumerable<string> names = Directory.EnumerateFileSystemEntries(folder.Length == 0 ? "." : folder)
                .Take(Spelling.MostCandidates).Select(entry => Path.GetFileName(entry)).Order(StringComparer.Ordinal);
            return Spelling.Nearest(name, names) is { } nearest && Spelling.IsClose(name, nearest) ? Path.Combine(folder, nearest) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
