using Expo.Cli.Commands;

namespace Expo.Cli;

/// <summary>Turns arguments into a command in one precision, runs it, and reports what went wrong.</summary>
internal static class ExpoCommand
{
    public static ExitCode Run(string[] arguments, Host host)
    {
        // Rank 0 has the same arguments, and says what is wrong with them.
        bool isFollower = Ranks.IsFollower(arguments, host);
        try
        {
            Options options = CommandLine.Parse(arguments, host.Variable);
            if (options is { OutOfCore: not null, UsesMumps: false })
                throw new UsageException("--out-of-core needs --linear-solver mumps.");

            ExitCode code = options.UsesMumps ? Ranks.Run(options, host, Run) : isFollower ? ExitCode.Success : Run(options, host);
            host.Output.Flush();
            return code;
        }
        catch (Exception error) when (isFollower && error is (UsageException or InputException))
        {
            return ExitCode.Success;
        }
        catch (Exception error) when (error is UsageException or InputException or IOException or UnauthorizedAccessException)
        {
            host.Error.WriteLine($"expo: {Printable.Escape(error.Message)}");
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            host.Error.WriteLine("expo: Stopped by the user before the file was read.");
            return ExitCode.NotSolved;
        }
    }

    private static ExitCode Run(Options options, Host host)
    {
        options.Print?.Invoke(host);
        return options switch
        {
            { Job: Job.Print } => ExitCode.Success,
            { Job: Job.Usage } => ExitCode.BadInput,
            { Precision: PrecisionName.Single } => Run<float>(options, host),
            { Precision: PrecisionName.Quad } => Run<Float128>(options, host),
            _ => Run<double>(options, host),
        };
    }

    private static ExitCode Run<T>(Options options, Host host)
        where T : unmanaged, IFloatingPointIeee754<T> => options.Job switch
        {
            Job.Check => CheckCommand<T>.Run(options, host),
            Job.Fit => FitCommand<T>.Run(options, host),
            Job.Ampl => AmplCommand<T>.Run((AmplOptions)options, host),
            _ => SolveCommand<T>.Run(options, host),
        };
}
