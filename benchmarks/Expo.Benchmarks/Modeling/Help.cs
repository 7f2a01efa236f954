namespace Expo.Benchmarks.Modeling;

internal static class Help
{
    /// <summary>Prints a benchmark's usage, and returns the exit code for bad arguments.</summary>
    public static int Show(IBenchmark benchmark)
    {
        Console.Error.WriteLine($"{benchmark.Name} {benchmark.Usage}");
        return 2;
    }
}
