using Expo.Benchmarks.Ldl;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Fitting;

/// <summary>NIST's 54 runs through <see cref="Optimizer"/> and through its peers, in digits and in time.</summary>
internal sealed class NistBenchmark : IBenchmark
{
    // As tight as double allows. The peers' defaults stop short of six digits.
    private const double Tight = 1e-15;

    public string Name => "fit-nist";

    public string Usage =>
        "FOLDER [--peers CONDA-ENVIRONMENT] [--units COUNT] [--rounds COUNT]: NIST's regressions through Fit, beside Ceres, SciPy and Math.NET";

    public int Run(string[] arguments)
    {
        NistFit[] fits = NistFit.In(arguments[0]);
        for (int seed = 1; seed <= ProblemTable.Number(arguments, "--units", 0); seed++)
        {
            string[] wrong = [.. fits.Select(fit => CurveCase.Of(fit, seed)).Where(curve => !curve.IsRight(curve.Fit())).Select(curve => curve.Name)];
            Console.WriteLine($"units {seed}: {fits.Length - wrong.Length} right {string.Join(' ', wrong)}");
        }

        int rounds = ProblemTable.Number(arguments, "--rounds", 5);
        CurveCase[] cases = [.. fits.Select(fit => CurveCase.Of(fit))];
        FitResult<double>[] results = Array.ConvertAll(cases, curve => curve.Fit());
        List<(string Name, TimedFit[] Fits)> columns =
            [("Expo", [.. cases.Select((curve, k) => new TimedFit(Stopwatches.Best(rounds, () => curve.Fit())[0], [.. results[k].Parameters]))])];
        if (ProblemTable.Option(arguments, "--peers") is { } prefix)
        {
            using var environment = new PeerEnvironment(prefix);
            var peers = new PeerFits(environment, cases);
            columns.AddRange(
                ("Ceres", peers.Ceres(rounds, 0)), ("Ceres 1e-15", peers.Ceres(rounds, Tight)), ("with errors", peers.Ceres(rounds, Tight, withErrors: true)));
            columns.AddRange(("SciPy", peers.SciPy(rounds, 0)), ("SciPy 1e-15", peers.SciPy(rounds, Tight)), ("Math.NET", peers.MathNet(rounds)));
        }

        double Digits(TimedFit[] column, int k) => NistFit.Digits(column[k].Parameters, cases[k].Parameters);
        Console.WriteLine($"{"digits, µs",-12} status passes errors{string.Concat(columns.Select(column => $"{column.Name,14}"))}");
        for (int k = 0; k < cases.Length; k++)
            Console.WriteLine($"{cases[k].Name,-12} {(int)results[k].Status,6} {results[k].Inform.FunctionEvaluations,6} "
                + $"{cases[k].ErrorDigits(results[k]),6:F1}"
                + string.Concat(columns.Select(column => $"{Digits(column.Fits, k),6:F1}{1e6 * column.Fits[k].Cost,8:F0}")));

        Console.WriteLine("Expo has the status, the parameters and the errors right in "
            + $"{cases.Where((curve, k) => curve.IsRight(results[k])).Count()} of {cases.Length}.");
        foreach ((string name, TimedFit[] column) in columns)
        {
            double[] digits = [.. cases.Select((_, k) => Digits(column, k)).Order()];
            double ratio = Math.Exp(column.Zip(columns[0].Fits, (peer, own) => Math.Log(own.Cost / peer.Cost)).Average());
            Console.WriteLine($"{name,-12} {digits.Count(count => count >= NistFit.RightDigits)} with 6 digits, "
                + $"{digits.Count(count => count >= NistFit.WrongDigits)} with 4, median {digits[digits.Length / 2]:F1}; "
                + $"{1e3 * column.Sum(fit => fit.Cost):F1} ms in all; Expo takes {ratio:F3} of its time in geometric mean");
        }

        return 0;
    }
}
