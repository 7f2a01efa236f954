namespace Expo.Cli.Commands;

/// <summary>expo check FILE...</summary>
internal static class CheckCommand<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static ExitCode Run(Options options, Host host)
    {
        using var screen = new Screen(host, showsProgress: true);
        int worst = 0;
        foreach ((int index, string path) in options.Files.Index())
        {
            if (index > 0)
                screen.Line();
            try
            {
                var progress = new FileProgress(screen, path, index, options.Files.Count);
                progress.Report(0);
                Problem<T> problem = options.Read<T>(path, screen.Error, progress);
                progress.Show("checking");
                screen.Line(Figures.Title(TextInput.Stem(path), problem));
                new ProblemProfile<T>(screen, problem).Print();
                worst = Math.Max(worst, (int)CheckDerivatives(screen, problem));
            }
            catch (InputException error)
            {
                screen.Error(error.Message);
                worst = (int)ExitCode.BadInput;
            }
        }

        return (ExitCode)worst;
    }

    private static ExitCode CheckDerivatives(Screen screen, Problem<T> problem)
    {
        screen.Heading("Derivatives, against finite differences");
        try
        {
            DerivativeReport<T> report = problem.CheckDerivatives();
            foreach (ReadOnlySpan<char> line in report.ToString().EnumerateLines())
                screen.Line($"  {line}", report.Faults.Count > 0 ? Tone.Bad : report.Omissions.Count > 0 ? Tone.Plain : Tone.Good);
            return report.Faults.Count > 0 ? ExitCode.NotSolved : ExitCode.Success;
        }
        catch (ArgumentException error)
        {
            screen.Line($"  Not checked. {Printable.Escape(error.Message)}", Tone.Bad);
            return ExitCode.NotSolved;
        }
    }
}
