using System.Diagnostics;
using Expo.Benchmarks.Ipopt;
using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Modeling;

/// <summary>The memory of models whose data is dense, over the bytes of that data, which it includes.</summary>
internal sealed class DenseDataBenchmark : IBenchmark
{
    private const int Variables = 100, Rows = 200_000, Assets = 2000, Factors = 5;

    public string Name => "dense-data";

    public string Usage => " the peak memory of a model with 200,000 dense rows, and of a portfolio with a dense covariance";

    public int Run(string[] arguments)
    {
        Console.WriteLine($"{"model",-30} {"status",8} {"iterations",10} {"seconds",8} {"data MB",8} {"peak MB",8} {"ratio",6}");
        bool rows = Measure("100 variables, 200,000 rows", Variables * Rows, Projection);
        return Measure("portfolio, solved twice", Assets * Assets, Portfolio) && rows ? 0 : 1;
    }

    private static bool Measure(string name, long coefficients, Func<Random, Inform<double>> solve)
    {
        (Inform<double> inform, var clock) = (default, Stopwatch.StartNew());
        double peak = MemoryUse.Of(() => inform = solve(new(1))).Added / MemoryUse.Megabyte, data = coefficients * sizeof(double) / MemoryUse.Megabyte;
        Console.WriteLine($"{name,-30} {inform.Status,8} {inform.Iterations,10} {clock.Elapsed.TotalSeconds,8:F1} {data,8:F0} {peak,8:F0} {peak / data,6:F1}");
        return inform.Status == Status.Solved;
    }

    private static double[][] Matrix(Random random, int rows, int columns) =>
        [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, columns).Select(_ => random.NextDouble() - 0.4).ToArray())];

    private static Inform<double> Projection(Random random)
    {
        (double[][] a, var model) = (Matrix(random, Rows, Variables), new Model<double>());
        Variable<double>[] x = model.AddVariables(Variables);
        foreach (double[] row in a)
            model.AddConstraint(Sum(Variables, j => row[j] * x[j]) <= 1 + random.NextDouble());
        model.Minimize(Sum(x, variable => Square(variable - 1)));
        Inform<double> inform = model.Solve().Inform;
        GC.KeepAlive(a);
        return inform;
    }

    private static Inform<double> Portfolio(Random random)
    {
        (double[][] loadings, var model) = (Matrix(random, Assets, Factors), new Model<double>());
        double[][] covariance = [.. loadings.Select(a => loadings.Select(b => a.Zip(b, (p, q) => p * q).Sum() + (a == b ? 0.1 : 0)).ToArray())];
        Variable<double>[] x = model.AddVariables(Assets, start: 1.0 / Assets, lower: 0);
        model.Minimize(Sum(Assets, i => Sum(Assets, j => covariance[i][j] * x[i] * x[j])));
        model.AddConstraint(Sum(x) == 1);
        Constraint<double> yield = model.AddConstraint(Sum(Assets, i => loadings[i][0] * x[i]) >= 0.2);
        model.Solve();
        yield.Lower = 0.3;
        Inform<double> inform = model.Solve().Inform;
        GC.KeepAlive(covariance);
        return inform;
    }
}
