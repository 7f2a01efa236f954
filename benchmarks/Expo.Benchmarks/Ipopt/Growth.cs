namespace Expo.Benchmarks.Ipopt;

/// <summary>How the time per iteration and the memory of a solve grow from a tenth of a control problem's size to all of it.</summary>
internal sealed class Growth : IBenchmark
{
    private static readonly (string Name, int Size)[] Problems = [("DTOC5", 50_000), ("HAGER4", 50_000), ("LUKVLE1", 100_000)];

    public string Name => "growth";

    public string Usage => "SIF_FOLDER  time per iteration and memory of three control problems, at a tenth of their size and in full";

    public int Run(string[] arguments)
    {
        if (arguments is not [string folder])
        {
            Console.Error.WriteLine($"Usage: {Name} {Usage}");
            return 2;
        }

        Console.WriteLine($"{"problem",-8} {"n",7} {"iterations",10} {"ms/iteration",12} {"MB",7}");
        foreach ((string name, int size) in Problems)
        {
            if (Measure(folder, name, size / 10) is not { } tenth || Measure(folder, name, size) is not { } full)
                return 1;
            Console.WriteLine($"{"  growth",-27} {full.Milliseconds / tenth.Milliseconds,12:F1} {full.Megabytes / tenth.Megabytes,7:F1}");
        }

        return 0;
    }

    private static (double Milliseconds, double Megabytes)? Measure(string folder, string name, int size)
    {
        Trial trial = Trial.Of(folder, name, $"N={size}");
        Outcome timed = WorkerProcess.RunAlone(trial);
        if (!timed.IsSolved)
        {
            Console.WriteLine($"{name} with {trial.Parameters}: {timed.Verdict}");
            return null;
        }

        double milliseconds = 1e3 * timed.Seconds / timed.Iterations;
        double megabytes = WorkerProcess.RunAlone(trial with { MeasuresMemory = true }).Memory.Added / MemoryUse.Megabyte;
        Console.WriteLine($"{name,-8} {timed.Variables,7} {timed.Iterations,10} {milliseconds,12:F2} {megabytes,7:F1}");
        return (milliseconds, megabytes);
    }
}
