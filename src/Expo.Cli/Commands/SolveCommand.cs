using Expo.Cli.Plotting;

namespace Expo.Cli.Commands;

/// <summary>expo solve FILE...</summary>
internal static class SolveCommand<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static ExitCode Run(Options options, Host host)
    {
        // Whatever is wrong with the options shows before any solve begins.
        Control<T> control = options.ToControl<T>(host);
        SavedSolutions<T>? starts = options.WarmStart is null ? null : new(TextInput.Open(options.WarmStart, options.Limits));
        if (options is { Plot: not null, Files.Count: > ConvergencePlot.MostSolves })
            throw new UsageException($"--plot draws at most {ConvergencePlot.MostSolves} files in one picture, and there are {options.Files.Count}.");

        List<Convergence> solves = [];
        string?[] inputs = [.. options.Files, options.Specification, options.WarmStart];
        using OutputFile? output = options.Output is null ? null : new(options.Output, inputs);
        using PlotFile? plot = options.Plot is null ? null : new(options.Plot, [.. inputs, options.Output]);

        using var signals = new Signals(host.Interrupt);
        using var screen = new Screen(host, showsProgress: !options.Quiet);
        var solver = new FileSolver<T>(options, control, screen, starts);
        int worst = 0, solved = 0;
        for (int index = 0; index < options.Files.Count; index++)
        {
            Result<T> result = solver.Run(options.Files[index], index, options.Files.Count);
            if (options.Json)
                screen.Print(writer => ResultJson.Write(writer, result));
            output?.WriteText(writer => ResultJson.Write(writer, result));
            if (plot is not null)
                solves.Add(new(result.Name, result.Verdict, result.Steps));
            worst = Math.Max(worst, (int)result.ExitCode);
            solved += result.Status == Status.Solved ? 1 : 0;
        }

        screen.Show(null);
        if (options is { Json: false, Quiet: false, Files.Count: > 1 })
            screen.Line(Invariant(
                $"{solved} of {options.Files.Count} solved{(host.Interrupt.IsCancellationRequested ? " before the interrupt" : "")}."));
        output?.Commit();
        plot?.Commit((stream, isSvg) => ConvergencePlot.Write(solves, stream, isSvg));
        return (ExitCode)worst;
    }
}
