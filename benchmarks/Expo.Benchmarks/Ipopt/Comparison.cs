namespace Expo.Benchmarks.Ipopt;

/// <summary>A benchmark that gives each problem of a table to Expo and to Ipopt.</summary>
internal abstract class Comparison : IBenchmark
{
    public abstract string Name { get; }

    public string Usage => $"TABLE FOLDER [--seconds LIMIT] [NAME]...  {Purpose}";

    protected abstract string Purpose { get; }

    public int Run(string[] arguments)
    {
        Trial[] trials;
        try
        {
            trials = arguments switch
            {
                [string table, string folder, "--seconds", string limit, .. string[] names] when double.TryParse(limit, out double seconds) && seconds > 0 =>
                    [.. Trial.FromTable(table, folder, names).Select(trial => trial with { TimeLimit = seconds })],
                [string table, string folder, .. string[] names] when !names.Contains("--seconds") => Trial.FromTable(table, folder, names),
                _ => throw new IOException($"Usage: {Name} {Usage}"),
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(error.Message);
            return 2;
        }

        using WorkerProcess worker = new(forSpeed: true);
        if (worker.DescribeIpopt() is not { } library)
            return 2;

        Console.WriteLine($"Ipopt is {library}. Each solver has one thread and the tolerance {IContender.Tolerance:0e0}.");
        Compare(trials, worker);
        return 0;
    }

    public static string GeometricMean(IReadOnlyCollection<double> ratios) => ratios.Count == 0 ? "none" : $"{Math.Exp(ratios.Average(Math.Log)):F2}";

    protected abstract void Compare(Trial[] trials, WorkerProcess worker);
}
