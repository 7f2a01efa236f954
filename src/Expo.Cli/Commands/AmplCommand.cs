using Expo.Cli.Arguments;
using Expo.Cli.Display;
using Expo.Cli.Results;
using Expo.Modeling.Ampl;

namespace Expo.Cli.Commands;

/// <summary>expo STUB -AMPL</summary>
internal static class AmplCommand<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static ExitCode Run(Options options, Host host)
    {
        Control<T> control = options.ToControl<T>(host);
        string path = ProblemPath(options.Files[0]);
        InputFile.Open(path).Dispose();
        using var output = new OutputFile(Path.Join(Path.GetDirectoryName(path), TextInput.Stem(path) + ".sol"), [path, options.Specification]);

        using var signals = new Signals(host.Interrupt);
        using var screen = new Screen(host, showsProgress: !options.Quiet);
        Result<T> result = new FileSolver<T>(options, control, screen).Run(path, 0, 1);
        if (result is not { Problem: { } problem, Solution: { } solution })
            return result.ExitCode;

        output.Write(stream => SolWriter.Write(stream, problem, solution, $"{Help.Version}: {result.Message}"));
        output.Commit();

        // The verdict is in the .sol file. Callers take any other exit code for a crash, and do not read it.
        return ExitCode.Success;
    }

    // AMPL passes the stub alone; Pyomo and JuMP pass the whole name.
    private static string ProblemPath(string stub) =>
        Array.Find([stub + ".nl", stub + ".NL", stub + ".nl.gz"], File.Exists) ?? (TextInput.Extension(stub) == ".nl" ? stub : stub + ".nl");
}
