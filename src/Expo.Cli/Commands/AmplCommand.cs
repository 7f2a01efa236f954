using Expo.Cli.Arguments;
using Expo.Cli.Display;
using Expo.Cli.Results;
using Expo.Ipopt;
using Expo.Modeling;
using Expo.Modeling.Formats.Ampl;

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

        Problem<T> problem = options.Read<T>(path, screen.Error, null, control.CancellationToken);
        string relaxed = problem.Data.IsRelaxed ? " Integer variables were treated as continuous." : "";
        if (problem.Data.IsRelaxed)
            screen.Error($"Warning:{relaxed} Set relax_integers=0 to refuse them.");

        (Solution<T> solution, IpoptEnding ending) = Solve(problem, options, control, options.Quiet ? TextWriter.Null : host.Output);
        output?.Write(stream => SolWriter.Write(stream, problem, solution, $"{IpoptLog.Version}: {solution.Message}{relaxed}", ending.Words));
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

    private static (Solution<T> Solution, IpoptEnding Ending) Solve(Problem<T> problem, AmplOptions options, Control<T> control, TextWriter console)
    {
        ProblemData<T> data = problem.Data;
        NlSuffixes<T> suffixes = data.AmplSuffixes!;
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

        using var log = new IpoptLog(options.Ipopt, console);
        var run = new IpoptRun<T>(nlp, options.Ipopt, control, log);
        var start = new Point<T>([.. data.Start], AllTurned(data.StartMultipliers), suffixes.BoundMultipliers is [] ? new T[nlp.N] : AllTurned(suffixes.BoundMultipliers), new T[nlp.M]);
        (Inform<T> inform, IpoptEnding ending, Point<T> point) = options.LongIndices ? run.Solve<long>(start) : run.Solve<int>(start);
        return (new(inform with { Objective = Turned(inform.Objective) }, point.X, AllTurned(point.Y), AllTurned(point.Z), point.C), ending);
    }

    private static void PrintValues(Screen screen, string[] heading, IReadOnlyList<string> names, ReadOnlyMemory<T> values)
    {
        screen.Line();
        Figures.Table(screen, [heading, .. names.Select((name, k) => (string[])[name, NumberText.Format(values.Span[k])])]);
    }
}
