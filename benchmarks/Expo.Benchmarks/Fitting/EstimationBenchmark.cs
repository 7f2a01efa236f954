using System.Globalization;
using System.Runtime.InteropServices;
using Expo.Benchmarks.Ldl;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Tests;
using static Expo.Modeling.Functions;
using Term = Expo.Modeling.Expression<double>;

namespace Expo.Benchmarks.Fitting;

/// <summary>Likelihoods and many small fits beside statsmodels and SciPy, and simulations of intervals and of starts.</summary>
internal sealed class EstimationBenchmark : IBenchmark
{
    private const int Predictors = 5, Sets = 100_000, Points = 20, Trials = 10_000, Waves = 1000;

    public string Name => "estimate";

    public string Usage => "[--peers CONDA-ENVIRONMENT]: likelihoods and small fits beside statsmodels and SciPy; coverage and aliases in simulation";

    public int Run(string[] arguments)
    {
        using PeerEnvironment? peers = ProblemTable.Option(arguments, "--peers") is { } prefix ? new(prefix) : null;
        double[]? Peer(string kind, double[][] data)
        {
            if (peers is null)
                return null;
            File.WriteAllBytes(peers.PathOf("data"), MemoryMarshal.AsBytes<double>([.. data.SelectMany(row => row)]));
            string script = Path.Combine(AppContext.BaseDirectory, "Fitting", "peer_estimates.py");
            return [.. PeerEnvironment.Run(peers.Python, script, kind, peers.PathOf("data"), $"{data.Length}")
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        }

        Console.WriteLine("regression     rows   Expo, ms   peer, ms  ratio  digits of the estimates, and of the errors");
        foreach (string kind in (string[])["logit", "probit", "poisson", "weibull"])
        {
            foreach (int rows in (int[])[500, 100_000])
                Regress(kind, rows, Peer);
        }

        FitMany(Peer);
        foreach ((string what, double share) in Simulations.Coverage(Trials))
            Console.WriteLine($"{what} covers the truth in {100 * share:F1}% of {Trials} trials");
        Console.WriteLine($"of {Waves} waves started within 10% of their frequency, (at the truth, at an alias) = {Simulations.Waves(Waves)}");
        Console.WriteLine($"of {Waves} dose-response curves, {Simulations.SwappedEnds(Waves)} have their top and bottom swapped");
        return 0;
    }

    private static void Regress(string kind, int rows, Func<string, double[][], double[]?> peer)
    {
        var random = new Random(rows);
        double[][] x = [.. Enumerable.Range(0, Predictors).Select(_ => Enumerable.Range(0, rows).Select(_ => random.Normal()).ToArray())];
        double[] y = [.. Enumerable.Range(0, rows).Select(i => Draw(kind, 0.3 + x.Select((column, k) => 0.2 * (k - 1.5) * column[i]).Sum(), random))];
        double[][] columns = [.. x, [.. y.Select(value => kind == "weibull" ? Math.Min(value, 2) : value)], [.. y.Select(value => value < 2 ? 1.0 : 0)]];
        Term Row(Term[] p, Term[] row)
        {
            (Term z, Term outcome) = (p[0] + Sum(Predictors, k => p[k + 1] * row[k]), row[Predictors]);
            return kind switch
            {
                "logit" => (outcome * z) - Softplus(z),
                "probit" => LogNormalCdf(((2 * outcome) - 1) * z),
                "poisson" => (outcome * z) - Exp(z) - LogGamma(outcome + 1),
                _ => (row[^1] * (Log(p[^1] / outcome) + (p[^1] * (Log(outcome) - z)))) - Exp(p[^1] * (Log(outcome) - z)),
            };
        }

        double[] start = kind == "weibull" ? [.. new double[Predictors + 1], 1] : new double[Predictors + 1];
        LikelihoodResult<double> own = Optimizer.MaximizeLikelihood(Row, columns, start);
        double seconds = Stopwatches.Best(5, () => Optimizer.MaximizeLikelihood(Row, columns, start))[0];
        Console.WriteLine($"{kind,-10} {rows,8} {1e3 * seconds,10:F2}" + (peer(kind, columns) is not [var time, .. var numbers] ? ""
            : $" {1e3 * time,10:F2} {seconds / time,6:F2}  {NistFit.Digits(own.Parameters, numbers[..start.Length]):F1} "
                + $"{NistFit.Digits(own.StandardErrors, numbers[start.Length..]):F1}") + $"  {own.Status}");
    }

    private static double Draw(string kind, double z, Random random) => kind switch
    {
        "logit" => random.NextDouble() < 1 / (1 + Math.Exp(-z)) ? 1 : 0,
        "probit" => z + random.Normal() > 0 ? 1 : 0,
        "poisson" => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(z)),
        _ => Math.Exp(z) * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / 1.5),
    };

    private static void FitMany(Func<string, double[][], double[]?> peer)
    {
        var random = new Random(1);
        double[] t = [.. Enumerable.Range(0, Points).Select(i => i / 4.0)], p = new double[3], errors = new double[3];
        double[][] sets = [.. Enumerable.Range(0, Sets).Select(_ => (Height: 2 + (2 * random.NextDouble()), Rate: 0.5 + random.NextDouble()))
            .Select(curve => Array.ConvertAll(t, at => (curve.Height * Math.Exp(-curve.Rate * at)) + 0.5 + (0.02 * random.Normal())))];
        PreparedFit<double> fit = Optimizer.PrepareFit((q, at) => (q[0] * Exp(-q[1] * at)) + q[2], t, [1.0, 1, 0]);
        (int solved, double rates, long before) = (0, 0, GC.GetAllocatedBytesForCurrentThread());
        double seconds = Stopwatches.Seconds(() =>
        {
            foreach (double[] y in sets)
                (solved, rates) = (solved + (fit.Run(y, p, errors).Status == Status.Solved ? 1 : 0), rates + p[1]);
        });
        double bytes = (double)(GC.GetAllocatedBytesForCurrentThread() - before) / Sets;
        double shared = Stopwatches.Seconds(() => Parallel.ForEach(sets, y => fit.Run(y, stackalloc double[3], stackalloc double[3])));
        Console.WriteLine(
            $"{Sets} small fits: {solved} solved in {seconds:F2} s, or {shared:F2} s on all cores; {bytes:F1} bytes each; mean rate {rates / Sets:F6}");
        if (peer("small", sets) is [var time, var mean])
            Console.WriteLine($"  SciPy's curve_fit takes {time:F1} s, for a mean rate of {mean:F6}; Expo takes {seconds / time:F3} of that");
    }
}
