namespace Expo.Cli.Plotting;

/// <summary>The file of --plot, in the format that its extension names.</summary>
internal sealed class PlotFile : IDisposable
{
    private readonly bool isSvg;
    private readonly OutputFile file;

    public PlotFile(string path, IEnumerable<string?> others)
    {
        isSvg = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => false,
            ".SVG" => true,
            _ => throw new UsageException($"--plot draws PNG or SVG, so '{path}' must end in .png or .svg."),
        };
        file = new OutputFile(path, others);
    }

    /// <summary>Has the picture written to a stream, as SVG or not, and puts it in its place.</summary>
    public void Commit(Action<Stream, bool> write)
    {
        using var picture = new MemoryStream();
        try
        {
            write(picture, isSvg);
        }
        catch (Exception error) when (error is TypeInitializationException or TypeLoadException or IOException or BadImageFormatException
            or InvalidOperationException)
        {
            throw new UsageException($"--plot cannot draw on this machine, so only the plot is missing: {error.GetBaseException().Message.Split('\n')[0]}");
        }

        file.Write(picture.WriteTo);
        file.Commit();
    }

    public void Dispose() => file.Dispose();
}
