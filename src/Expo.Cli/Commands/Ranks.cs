using Expo.Mumps;

namespace Expo.Cli.Commands;

/// <summary>Under mpirun every rank runs the command. With MUMPS, rank 0 does the work and speaks for all.</summary>
internal static class Ranks
{
    // Time for rank 0 to report the same fault, and for the launcher to end the job.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>Whether the launcher says that this is not rank 0, where MPI has not started and so cannot be asked.</summary>
    public static bool IsFollower(string[] arguments, Host host) =>
        Array.Exists(arguments, argument => argument.StartsWith("--linear-solver", StringComparison.Ordinal)) && host.Rank is not (null or "0");

    /// <summary>Runs a command on rank 0, with the other ranks as its linear solver.</summary>
    public static ExitCode Run(Options options, Host host, Func<Options, Host, ExitCode> command)
    {
        try
        {
            return (ExitCode)MumpsSession.Run(
                mumps =>
                {
                    options.LinearSolver = mumps;
                    return (int)command(options, host);
                },
                new() { Library = host.Variable("EXPO_MUMPS"), OutOfCoreFolder = options.OutOfCore });
        }
        catch (MumpsException error)
        {
            // A fault of this rank's machine alone must still be told, and end the job.
            string? rank = host.Rank is "0" ? null : host.Rank;
            if (rank is not null)
                Thread.Sleep(Patience);
            host.Error.WriteLine($"expo: {Printable.Escape(rank is null ? error.Message : $"On rank {rank}: {error.Message}")}");
            return ExitCode.BadInput;
        }
    }
}
