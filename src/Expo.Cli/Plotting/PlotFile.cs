using Expo.Cli.Arguments;
using Expo.Cli.Results;

namespace Expo.Cli.Plotting;

/// <summary>The file of --plot, in the format that its extension names.</summary>
internal sealed class PlotFile : IDisposable
{
    private readonly List<Convergence> solves = [];
    private readonly Action<Drawing, Stream> write;
    private readonly OutputFile file;

    public PlotFile(string path, int solveCount, IEnumerable<string?> others)
    {
        write = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => PngWriter.Write,
            ".SVG" => SvgWriter.Write,
            _ => throw new UsageException($"--plot draws PNG or SVG, so '{path}' must end in .png or .svg."),
        };
        if (solveCount > ConvergencePlot.MostSolves)
            throw new UsageException($"--plot draws at most {ConvergencePlot.MostSolves} files in one picture, and there are {solveCount}.");
        file = new OutputFile(path, others);
    }

    public void Add(Convergence solve) => solves.Add(solve);

    public void Commit()
    {
        file.Write(stream => write(ConvergencePlot.Draw(solves), stream));
        file.Commit();
    }

    public void Dispose() => file.Dispose();
}
