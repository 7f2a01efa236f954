namespace Expo.Cli.Plotting;

/// <summary>The file of --plot, in the format that its extension names.</summary>
internal sealed class PlotFile : IDisposable
{
    // More rows than this make a picture that no viewer shows well.
    private const int MostSolves = 25;

    private readonly List<Convergence> solves = [];
    private readonly Action<IReadOnlyList<Convergence>, Stream> write;
    private readonly OutputFile file;

    public PlotFile(string path, int solveCount, IEnumerable<string?> others)
    {
        write = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => ConvergencePlot.WritePng,
            ".SVG" => ConvergencePlot.WriteSvg,
            _ => throw new UsageException($"--plot draws PNG or SVG, so '{path}' must end in .png or .svg."),
        };
        if (solveCount > MostSolves)
            throw new UsageException($"--plot draws at most {MostSolves} files in one picture, and there are {solveCount}.");
        file = new OutputFile(path, others);
    }

    public void Add(Convergence solve) => solves.Add(solve);

    public void Commit()
    {
        using var picture = new MemoryStream();
        try
        {
            write(solves, picture);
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
