using Expo.Benchmarks.Ldl;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Tests;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Fitting;

/// <summary>A peak on a sloping background, of five parameters, fitted to a million points and to a tenth of them.</summary>
internal sealed class LargeFitBenchmark : IBenchmark
{
    private const int Points = 1_000_000, Rounds = 3;

    public string Name => "fit-large";

    public string Usage => "[--peers CONDA-ENVIRONMENT]: the time and memory of a fit to a million points, beside Ceres, SciPy and Math.NET";

    public int Run(string[] arguments)
    {
        (CurveCase small, CurveCase large) = (Peak(Points / 10), Peak(Points));
        long before = GC.GetAllocatedBytesForCurrentThread();
        FitResult<double> fit = large.Fit();
        double bytes = (double)(GC.GetAllocatedBytesForCurrentThread() - before) / Points;
        double[] seconds = Stopwatches.Best(3 * Rounds, () => small.Fit(), () => large.Fit());
        Console.WriteLine(fit);
        Console.WriteLine($"Expo: {seconds[1]:F3} s in {fit.Inform.FunctionEvaluations} passes, {seconds[1] / seconds[0]:F1} times that of a tenth; "
            + $"{bytes:F1} bytes a point allocated in all");
        foreach (Loss loss in (Loss[])[Loss.Huber, Loss.Cauchy, Loss.L1])
            Console.WriteLine(
                $"Expo, {loss}: {Stopwatches.Seconds(() => Optimizer.Fit(large.Formula, large.X, large.Y, large.Start, options: new() { Loss = loss })):F3} s");

        if (ProblemTable.Option(arguments, "--peers") is not { } prefix)
            return 0;

        using var environment = new PeerEnvironment(prefix);
        var peers = new PeerFits(environment, [large]);
        foreach ((string name, TimedFit peer) in new[]
        {
            ("Ceres", peers.Ceres(Rounds, 0)[0]),
            ("SciPy", peers.SciPy(Rounds, 0)[0]),
            ("Math.NET", peers.MathNet(1)[0]),
        })
            Console.WriteLine($"{name}: {peer.Cost:F3} s, of which Expo takes {seconds[1] / peer.Cost:F3}; "
                + $"they agree to {NistFit.Digits(peer.Parameters, fit.Parameters):F1} digits");
        return 0;
    }

    private static CurveCase Peak(int count)
    {
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, count).Select(i => 10.0 * i / count)];
        double[] y = Array.ConvertAll(
            x, t => (3 * Math.Exp(-Math.Pow((t - 4.5) / 0.8, 2))) + 1 + (0.2 * t) + (0.4 * (random.NextDouble() - random.NextDouble())));
        return new("peak", (p, t) => (p[0] * Exp(-Square((t[0] - p[1]) / p[2]))) + p[3] + (p[4] * t[0]), [x], y, [2, 4, 1, 0, 0], [3, 4.5, 0.8, 1, 0.2], []);
    }
}
