using Expo.Sparse;

namespace Expo.Benchmarks.Ldl;

/// <summary>Large fronts: one factorisation beside CHOLMOD's, on two threads, and in single precision.</summary>
internal sealed class LaplacianBenchmark : IBenchmark
{
    private const int Side = 50, Rounds = 4;

    public string Name => "laplacian";

    public string Usage => "   a 50³ grid beside CHOLMOD, on two threads and in float";

    public int Run(string[] arguments)
    {
        Console.WriteLine(OpenBlas.Prepare());
        Entries grid = Entries.Grid(Side, Side, Side);
        using var cholmod = new Cholmod(grid);
        (Action one, long doubleBytes) = Prepare<double>(grid, threads: 1);
        (Action two, _) = Prepare<double>(grid, threads: 2);
        (Action another, _) = Prepare<double>(grid, threads: 1);
        (Action single, long singleBytes) = Prepare<float>(grid, threads: 1);

        double[] seconds = Stopwatches.Best(Rounds, one, cholmod.Factorize, two, single, () => Parallel.Invoke(one, another));
        Console.WriteLine($"Expo {seconds[0]:F3} s, CHOLMOD {seconds[1]:F3} s: speed-up {seconds[1] / seconds[0]:F2}");
        Console.WriteLine($"two threads {seconds[2]:F3} s: speed-up {seconds[0] / seconds[2]:F2}; "
            + $"two independent factorisations at once gain {2 * seconds[0] / seconds[4]:F2} on this machine");
        Console.WriteLine($"float {seconds[3]:F3} s: speed-up {seconds[0] / seconds[3]:F2}, memory {(double)singleBytes / doubleBytes:F2} of double's");
        return 0;
    }

    /// <summary>Analyses, factorises and solves once, and returns the factorisation to repeat and the memory that the solver holds.</summary>
    private static (Action Factorize, long Bytes) Prepare<T>(Entries grid, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] values = Array.ConvertAll(grid.Values, T.CreateChecked), vector = [.. Enumerable.Repeat(T.One, grid.Order)];
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var ldl = new SparseLdl<T, int>(new() { Threads = threads });
        double analysis = Stopwatches.Seconds(() => ldl.Analyse(grid.Order, grid.Rows, grid.Columns, values));
        ldl.Factorize(values);
        T error = ldl.Solve(vector);
        long bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        Console.WriteLine(
            $"{typeof(T).Name}, {threads} thread(s): analysis {analysis:F2} s, {ldl.FactorEntries} entries, {bytes >> 20} MB, backward error {error:E1}");
        return (() => ldl.Factorize(values), bytes);
    }
}
