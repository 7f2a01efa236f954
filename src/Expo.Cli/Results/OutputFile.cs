namespace Expo.Cli.Results;

/// <summary>A file that appears whole or not at all: it is written beside its place, and then renamed.</summary>
internal sealed class OutputFile : IDisposable
{
    // More links than this in one path are a loop.
    private const int MostLinks = 40;

    private readonly string path, target, draft;
    private readonly bool isDevice;
    private FileStream? stream;

    /// <summary>Checks now, before any work is done, that the file can be written and is none of <paramref name="others"/>.</summary>
    public OutputFile(string path, IEnumerable<string?> others)
    {
        this.path = path;
        target = RealPath(path);
        draft = Path.Join(Path.GetDirectoryName(target), $".expo-{Path.GetRandomFileName()}");
        StringComparison comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (others.Any(other => !string.IsNullOrEmpty(other) && RealPath(other).Equals(target, comparison)))
            throw Refusal("this command uses it for something else. Choose another name.");
        if (IsProblem(path) || IsProblem(target))
            throw Refusal("it has the name of an input file. Choose another extension.");
        if (Directory.Exists(target))
            throw Refusal("it is a folder.");

        try
        {
            isDevice = TryOpenDevice();
            if (!isDevice)
                File.Create(draft, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Refusal(error);
        }
    }

    /// <summary>Adds to the contents.</summary>
    public void Write(Action<Stream> write)
    {
        try
        {
            write(stream ??= OpenNameless());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Refusal(error);
        }
    }

    /// <summary>Adds text to the contents.</summary>
    public void WriteText(Action<TextWriter> write) => Write(written =>
    {
        using StreamWriter writer = Host.Utf8(written, autoFlush: false);
        write(writer);
    });

    /// <summary>Writes the contents as a draft, and puts that in the file's place.</summary>
    public void Commit() => Write(written =>
    {
        using (written)
        {
            if (isDevice)
                return;

            using var named = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
            written.Position = 0;
            written.CopyTo(named);
            named.Flush(flushToDisk: true);
        }

        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        File.Move(draft, target, overwrite: true);
    });

    public void Dispose()
    {
        stream?.Dispose();
        if (File.Exists(draft))
            File.Delete(draft);
    }

    // "--output *.sif" must not cost the first problem of the list.
    private static bool IsProblem(string name) => TextInput.Extension(name) is ".sif" or ".nl" or ".mps" or ".qps" or ".row" or ".col";

    private static string RealPath(string name, int links = 0)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(name));
        if (Path.GetDirectoryName(full) is not { } parent)
            return full;

        string folder = RealPath(parent, links), entry = Path.Join(folder, Path.GetFileName(full));
        return links < MostLinks && new FileInfo(entry).LinkTarget is { } link ? RealPath(Path.Combine(folder, link), links + 1) : entry;
    }

    // Until the commit the contents have no name, so a process that is killed in a later solve leaves nothing behind.
    private FileStream OpenNameless()
    {
        var nameless = new FileStream(draft + "~", FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(nameless.Name);
        return nameless;
    }

    // A pipe or a device such as /dev/null is written in place: a rename would replace it. Only a plain file can be given a length.
    private bool TryOpenDevice()
    {
        if (!File.Exists(path))
            return false;

        stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        try
        {
            if (stream.Length == 0)
                stream.SetLength(0);
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return true;
        }

        stream.Dispose();
        stream = null;
        return false;
    }

    private UsageException Refusal(Exception error) => Refusal(error switch
    {
        DirectoryNotFoundException =>
            "its folder does not exist." + (InputFile.Nearest(Path.GetDirectoryName(path) ?? "") is { } folder ? $" Did you mean '{folder}'?" : ""),
        UnauthorizedAccessException => "you do not have permission.",
        _ => error.Message.Replace(draft, path, StringComparison.Ordinal),
    });

    private UsageException Refusal(string cause) => new($"Cannot write '{path}': {cause}");
}
