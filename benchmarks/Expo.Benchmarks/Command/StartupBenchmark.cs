using System.Diagnostics;

namespace Expo.Benchmarks.Command;

/// <summary>Times whole processes: the command on a small file, beside an empty console program.</summary>
internal sealed class StartupBenchmark : IBenchmark
{
    private const int Runs = 21;

    public string Name => "startup";

    public string Usage => "FILE EMPTY_PROGRAM EXPO...    each build of 'expo solve FILE' against an empty program; benchmarks/publish-startup builds them";

    public int Run(string[] arguments)
    {
        if (arguments is not [string file, string empty, _, ..])
        {
            Console.Error.WriteLine($"{Name} {Usage}");
            return 2;
        }

        string[] programs = arguments[1..];
        List<double>[] times = [.. programs.Select(_ => new List<double>())];

        // The programs take turns, so that a change in the machine's load falls on all of them.
        for (int run = 0; run < Runs; run++)
        {
            foreach ((int index, string program) in programs.Index())
                times[index].Add(Milliseconds(program, program == empty ? [] : ["solve", file]));
        }

        double[] medians = [.. times.Select(list => list.Order().ElementAt(Runs / 2))];
        Console.WriteLine("median ms   ratio  program");
        foreach ((int index, string program) in programs.Index())
            Console.WriteLine($"{medians[index],9:0.0} {medians[index] / medians[0],7:0.00}  {program}");
        return 0;
    }

    private static double Milliseconds(string program, string[] arguments)
    {
        long start = Stopwatch.GetTimestamp();
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })
            ?? throw new InvalidOperationException($"{program} did not start.");
        process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? Stopwatch.GetElapsedTime(start).TotalMilliseconds
            : throw new InvalidOperationException($"{program} exited with {process.ExitCode}.");
    }
}
