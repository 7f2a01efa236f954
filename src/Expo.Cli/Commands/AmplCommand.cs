using Expo.Modeling.Formats.Ampl;
using Expo.Monitoring;

namespace Expo.Cli.Commands;

/// <summary>expo STUB -AMPL</summary>
internal static class AmplCommand<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static ExitCode Run(AmplOptions options, Host host)
    {
        Control<T> control = options.ToControl<T>(host);
        string path = AmplOptions.ProblemPath(options.Files[0]);
        string answerPath = options.SolutionFile ?? Path.Join(Path.GetDirectoryName(path), TextInput.Stem(path) + ".sol");
        string?[] inputs = [path, options.Specification, options.Ipopt.FileRead];
        InputFile.Open(path).Dispose();
        using OutputFile? output = options.Wanted.HasFlag(Wanted.File) ? new(answerPath, inputs) : null;
        if (options.Ipopt.OutputFile is { } logPath)
            new OutputFile(logPath, [.. inputs, answerPath]).Dispose();

        using var signals = new Signals(host.Interrupt);
        using var screen = new Screen(host, showsProgress: false);
        if (!options.Quiet && options.Echo.Count > 0)
            screen.Line($"{IpoptLog.Version}: {string.Join(Environment.NewLine, options.Echo)}");
        if (options.Ipopt.Notice is { } notice)
            screen.Error(notice);

        NlFile<T> file = new NlReader<T>(options.Open(path, null, control.CancellationToken)).Read();
        Problem<T> problem = file.Problem;
        foreach (string warning in problem.Warnings)
            screen.Error(warning);
        string relaxed = problem.Data.IsRelaxed ? " Integer variables were treated as continuous." : "";
        if (problem.Data.IsRelaxed)
            screen.Error($"Warning:{relaxed} Set relax_integers=0 to refuse them.");

        IpoptEnding ending = default!;
        StartPoint<T> start = new(problem.Start, problem.StartMultipliers, file.Suffixes.BoundMultipliers);
        Solution<T> solution = problem.Transforms.Solve(control, start, Deadline.None, (last, settings, from) =>
            Solve(last, from!, file.Suffixes, options, settings, options.Quiet ? TextWriter.Null : host.Output, out ending));
        output?.Write(stream => SolWriter.Write(stream, file, solution, $"{IpoptLog.Version}: {solution.Message}{relaxed}", ending.Words));
        output?.Commit();
        if (options.Quiet || (!options.IsForCaller && !options.Wanted.HasFlag(Wanted.NoMessage)))
            new Summary<T>(screen, control).PrintLine(new(problem.Name, solution.Status, solution.Message) { Solution = solution });
        if (!options.IsForCaller && options.Wanted.HasFlag(Wanted.Variables))
            PrintValues(screen, ["variable", "value"], problem.VariableNames, solution.X);
        if (!options.IsForCaller && options.Wanted.HasFlag(Wanted.Duals))
            PrintValues(screen, ["constraint", "dual value"], problem.ConstraintNames, solution.Y);

        // The verdict is in the .sol file. Callers take any other exit code for a crash, and do not read it.
        return ExitCode.Success;
    }

    private static Solution<T> Solve(
        Problem<T> problem, StartPoint<T> from, NlSuffixes<T> suffixes, AmplOptions options, Control<T> control, TextWriter console, out IpoptEnding ending)
    {
        ProblemData<T> data = problem.Data;
        var nlp = new Nlp<T>(
            problem, data.VariableLower, data.VariableUpper, data.ConstraintLower, data.ConstraintUpper,
            new(problem.JacobianRows.ToArray(), problem.JacobianColumns.ToArray()),
            control.HessianAvailable ? new(problem.HessianRows.ToArray(), problem.HessianColumns.ToArray()) : null)
        {
            VariableNames = problem.VariableNames,
            ConstraintNames = problem.ConstraintNames,
            Scales = new(suffixes.ObjectiveScale, suffixes.VariableScales, suffixes.ConstraintScales),
        };

        // Between the file's own sense and the solver's, which always minimises.
        T Turned(T value) => problem.Maximize ? T.Zero - value : value;
        T[] AllTurned(T[] values) => Array.ConvertAll(values, Turned);

        T[] Padded(ReadOnlyMemory<T> values, int count) => values.IsEmpty ? new T[count] : AllTurned(values.ToArray());

        using var log = new IpoptLog(options.Ipopt, console);
        var run = new IpoptRun<T>(nlp, options.Ipopt, control, log);
        var start = new Point<T>(from.X.ToArray(), Padded(from.Y, nlp.M), Padded(from.Z, nlp.N), new T[nlp.M]);
        (Inform<T> inform, ending, Point<T> point) = options.LongIndices ? run.Solve<long>(start) : run.Solve<int>(start);
        return new(inform with { Objective = Turned(inform.Objective) }, point.X, AllTurned(point.Y), AllTurned(point.Z), point.C);
    }

    private static void PrintValues(Screen screen, string[] heading, IReadOnlyList<string> names, ReadOnlyMemory<T> values)
    {
        screen.Line();
        Figures.Table(screen, [heading, .. names.Select((name, k) => (string[])[name, NumberText.Format(values.Span[k])])]);
    }
}
