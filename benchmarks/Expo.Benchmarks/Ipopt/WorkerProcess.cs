using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using System.Text.Json;

namespace Expo.Benchmarks.Ipopt;

/// <summary>Hands trials to a <see cref="TrialWorker"/>, and replaces it if it crashes or hangs.</summary>
internal sealed class WorkerProcess(bool forSpeed) : IDisposable
{
    // A trial is at most two tries and a measured run; the rest is for reading and a last iteration.
    private const double TimeLimitsPerTrial = 5;
    private const double DescribeSeconds = 60;

    private Process? process;

    /// <summary>Runs one trial in a process that does nothing else.</summary>
    public static Outcome RunAlone(Trial trial)
    {
        using WorkerProcess worker = new(forSpeed: !trial.MeasuresMemory);
        return worker.Run(trial);
    }

    public Outcome Run(Trial trial) => Ask(JsonSerializer.Serialize(trial, Trial.Json), TimeLimitsPerTrial * trial.TimeLimit);

    /// <summary>Ipopt's library and BLAS, or null if it cannot be loaded.</summary>
    public string? DescribeIpopt() => Ask(TrialWorker.DescribeIpopt, DescribeSeconds).Configuration?.Version;

    public void Dispose()
    {
        process?.Kill();
        process?.Dispose();
        process = null;
    }

    private static Process Start(bool forSpeed)
    {
        string host = Environment.ProcessPath!;
        ProcessStartInfo start = new(host) { RedirectStandardInput = true, RedirectStandardOutput = true };
        if (Path.GetFileNameWithoutExtension(host) == "dotnet")
            start.ArgumentList.Add(typeof(WorkerProcess).Assembly.Location);
        start.ArgumentList.Add(TrialWorker.Command);

        start.Environment["LD_PRELOAD"] = string.Join(' ', IpoptLibrary.Preloads.Append(Environment.GetEnvironmentVariable("LD_PRELOAD"))).Trim();

        // One thread, as Expo has, and the best kernels: OpenBLAS does not recognise every processor with AVX-512.
        start.Environment["OPENBLAS_NUM_THREADS"] = start.Environment["OMP_NUM_THREADS"] = "1";
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment.Remove("OPENBLAS_CORETYPE");
        if (Avx512F.VL.IsSupported)
            start.Environment["OPENBLAS_CORETYPE"] = "SkylakeX";

        // MUMPS allocates at every call, and is much faster if malloc keeps what is freed. That would count against its memory.
        if (forSpeed)
            (start.Environment["MALLOC_MMAP_MAX_"], start.Environment["MALLOC_TRIM_THRESHOLD_"]) = ("0", $"{uint.MaxValue}");
        return Process.Start(start)!;
    }

    private static string? ReadReply(StreamReader output)
    {
        while (output.ReadLine() is { } line)
        {
            if (line.Split(TrialWorker.ReplyMark, 2) is [_, string reply])
                return reply;
        }

        return null;
    }

    private Outcome Ask(string request, double seconds)
    {
        if (process is { HasExited: true })
            Dispose();
        process ??= Start(forSpeed);
        process.StandardInput.WriteLine(request);
        StreamReader output = process.StandardOutput;
        Task<string?> reply = Task.Run(() => ReadReply(output));
        bool replied = reply.Wait(TimeSpan.FromSeconds(seconds));
        if (replied && reply.Result is { } json)
            return JsonSerializer.Deserialize<Outcome>(json, Trial.Json)!;

        Dispose();
        return new(replied ? "crashed" : "hung");
    }
}
