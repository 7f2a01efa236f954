using System.Diagnostics;
using System.Globalization;

namespace Expo.Tests;

/// <summary>A .NET program on ranks that talk through shared memory alone. A single rank runs without mpirun.</summary>
internal sealed class MpiJob : IDisposable
{
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(2);

    private readonly ScratchFolder folder;
    private readonly Process process;

    /// <summary>Starts the job. Each of several ranks leaves its process's number in a file named after it.</summary>
    public MpiJob(ScratchFolder folder, int ranks, string[] program, params (string Name, string Value)[] variables)
    {
        string[] launcher = ranks == 1 ? [] :
        [
            "mpirun", "--quiet", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", ranks.ToString(CultureInfo.InvariantCulture),
            "sh", "-c", "echo $$ >rank$OMPI_COMM_WORLD_RANK; exec \"$@\"", "sh",
        ];
        string[] command = [.. launcher, "dotnet", .. program];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // Other tests share the cores, so a rank that waits must give way.
            Environment = { ["OMPI_MCA_btl"] = "self,vader", ["OMPI_MCA_mpi_yield_when_idle"] = "1" },
        };
        foreach ((string name, string value) in variables)
            start.Environment[name] = value;
        (this.folder, process) = (folder, Process.Start(start)!);
    }

    public string? ReadLine() => process.StandardOutput.ReadLine();

    public void Signal(string signal, params int[] ranks) => Send(signal, string.Join(' ', ranks.Select(rank => $"$(cat rank{rank})")));

    /// <summary>Does what Ctrl-C does: the ranks are not in the terminal's process group, so only mpirun gets the signal.</summary>
    public void InterruptLauncher() => Send("INT", process.Id.ToString(CultureInfo.InvariantCulture));

    /// <summary>Waits for the end, which must come, and returns the rest of the output.</summary>
    public (int Code, string Output, string Error) Finish()
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        Assert.True(process.WaitForExit(Hang), "The job hangs.");
        return (process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    private void Send(string signal, string processes) => Peers.Run("sh", folder, "-c", $"kill -{signal} {processes}");
}
