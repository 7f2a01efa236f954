using System.Diagnostics;
using Expo.Sparse;

namespace Expo.Benchmarks.Ldl;

/// <summary>A factor with more entries than an int can count: refused with int, and solved with long.</summary>
internal sealed class HugeFactorBenchmark : IBenchmark
{
    // A long bar of grid points has a large factor for little arithmetic.
    private const int Side = 24, Length = 14500;
    private const double Tolerance = 1e-6;

    public string Name => "huge-factor";

    public string Usage => "   solves a float system whose factor has more than 2³¹ entries (needs about 12 GB)";

    public int Run(string[] arguments)
    {
        Entries grid = Entries.Grid(Side, Side, Length);
        float[] values = Array.ConvertAll(grid.Values, value => (float)value);
        var options = new LdlOptions<float> { Ordering = LdlOrdering.MinimumDegree };
        using var narrow = new SparseLdl<float, int>(options);
        FactorStatus refusal = narrow.Analyse(grid.Order, grid.Rows, grid.Columns);
        Console.WriteLine($"order {grid.Order}, int: {refusal}, {narrow.FactorEntries} entries");
        if (refusal != FactorStatus.IndexOverflow)
            return 1;

        using var ldl = new SparseLdl<float, long>(options);
        ldl.Analyse(grid.Order, Array.ConvertAll(grid.Rows, row => (long)row), Array.ConvertAll(grid.Columns, column => (long)column));
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        FactorStatus status = default;
        double seconds = Stopwatches.Seconds(() => status = ldl.Factorize(values));
        Console.WriteLine($"long: {status}, {ldl.FactorEntries} entries in {seconds:F1} s, {ldl.Inertia}");
        if (status != FactorStatus.Success)
            return 1;

        float[] b = [.. Enumerable.Range(0, grid.Order).Select(i => MathF.Sin(i))], x = [.. b];
        ldl.Solve(x);
        double error = BackwardError(grid, x, b);
        Console.WriteLine($"backward error {error:E1}, peak memory {Process.GetCurrentProcess().PeakWorkingSet64 / 1e9:F1} GB");
        return ldl.FactorEntries > int.MaxValue && error < Tolerance ? 0 : 1;
    }

    private static double BackwardError(Entries matrix, float[] x, float[] b)
    {
        double[] residual = Array.ConvertAll(b, value => (double)value);
        for (int entry = 0; entry < matrix.Values.Length; entry++)
        {
            (int row, int column, double value) = (matrix.Rows[entry], matrix.Columns[entry], matrix.Values[entry]);
            residual[row] -= value * x[column];
            residual[column] -= row == column ? 0 : value * x[row];
        }

        return residual.Max(Math.Abs) / ((matrix.Values.Max() * x.Max(Math.Abs)) + b.Max(Math.Abs));
    }
}
