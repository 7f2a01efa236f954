using Expo.Sparse;

namespace Expo.Benchmarks.Ldl;

/// <summary>A table of numeric factorisations beside MUMPS's, both on one thread with the same pivot threshold.</summary>
internal static class MumpsComparison
{
    // A factorisation slower than this is timed only once.
    private const double SlowSeconds = 0.2;
    private const int Rounds = 5;

    /// <summary>Prints a row for each matrix, which is analysed with the values that come with it.</summary>
    public static void Print(IEnumerable<(string Name, Entries Matrix, double[] Typical)> systems, LdlOptions<double> options)
    {
        Console.WriteLine($"{OpenBlas.Prepare()}; pivot threshold {options.PivotThreshold:G2}; times in microseconds");
        Console.WriteLine(
            $"{"name",-18}{"order",8}{"entries",10}{"delays",8}{"analyse",10}{"MUMPS",10}{"solve",10}{"factorise",11}{"MUMPS",11}{"speed-up",10}");
        List<double> ratios = [];
        foreach ((string name, Entries matrix, double[] typical) in systems)
        {
            using var ldl = new SparseLdl<double, int>(options);
            using var mumps = new Mumps(matrix, options.PivotThreshold);
            double analyse = Stopwatches.Best(2, () => ldl.Analyse(matrix.Order, matrix.Rows, matrix.Columns, typical))[0];
            int rounds = Stopwatches.Seconds(mumps.Factorize) < SlowSeconds ? Rounds : 1;
            double[] factorise = Stopwatches.Best(rounds, () => ldl.Factorize(matrix.Values), mumps.Factorize), vector = new double[matrix.Order];
            double solve = Stopwatches.Best(Rounds, () =>
            {
                Array.Fill(vector, 1);
                ldl.Solve(vector, tolerance: 1e-10);
            })[0];

            string note = mumps.Status < 0 ? $"  MUMPS failed with {mumps.Status}; not counted"
                : mumps.Negative != ldl.Inertia.Negative ? $"  {ldl.Inertia.Negative} negative, MUMPS {mumps.Negative}" : "";
            if (mumps.Status >= 0)
                ratios.Add(factorise[1] / factorise[0]);
            Console.WriteLine(
                $"{name,-18}{matrix.Order,8}{ldl.FactorEntries,10}{ldl.DelayedPivots,8}" +
                $"{1e6 * analyse,10:F1}{1e6 * mumps.AnalysisSeconds,10:F0}{1e6 * solve,10:F1}" +
                $"{1e6 * factorise[0],11:F1}{1e6 * factorise[1],11:F1}{factorise[1] / factorise[0],10:F1}{note}");
        }

        Console.WriteLine(
            $"factorisation speed-up over {ratios.Count} matrices: least {ratios.Min():F1}, geometric mean {Math.Exp(ratios.Average(Math.Log)):F1}");
    }
}
