using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Fitting;

/// <summary>NIST's 54 runs as plain code, in digits and in calls, beside SciPy's least_squares.</summary>
internal sealed class BlackBoxBenchmark : IBenchmark
{
    public string Name => "fit-calls";

    public string Usage => "FOLDER [--peers CONDA-ENVIRONMENT] [--units COUNT]: NIST's regressions through FitFunction, beside SciPy's least_squares";

    public int Run(string[] arguments)
    {
        NistFit[] fits = NistFit.In(arguments[0]);
        for (int seed = 1; seed <= ProblemTable.Number(arguments, "--units", 0); seed++)
        {
            string[] wrong = [.. fits.Select(fit => CurveCase.Of(fit, seed)).Where(curve => !curve.IsRight(Fit(curve))).Select(curve => curve.Name)];
            Console.WriteLine($"units {seed}: {fits.Length - wrong.Length} right {string.Join(' ', wrong)}");
        }

        CurveCase[] cases = [.. fits.Select(fit => CurveCase.Of(fit))];
        FitResult<double>[] own = Array.ConvertAll(cases, Fit);
        List<(string Name, TimedFit[] Fits)> columns = [("Expo", [.. own.Select(fit => new TimedFit(fit.Inform.FunctionEvaluations, [.. fit.Parameters]))])];
        if (ProblemTable.Option(arguments, "--peers") is { } prefix)
        {
            using var environment = new PeerEnvironment(prefix);
            var peers = new PeerFits(environment, cases);
            foreach (string settings in (string[])["trf 2-point", "trf 3-point", "lm 2-point"])
                columns.Add((settings, peers.SciPyCalls(settings.Split(' '))));
        }

        double Digits(TimedFit[] column, int k) => NistFit.Digits(column[k].Parameters, cases[k].Parameters);
        Console.WriteLine($"{"digits, calls",-13} status errors{string.Concat(columns.Select(column => $"{column.Name,14}"))}");
        for (int k = 0; k < cases.Length; k++)
        {
            Console.WriteLine($"{cases[k].Name,-13} {(int)own[k].Status,6} {cases[k].ErrorDigits(own[k]),6:F1}"
                + string.Concat(columns.Select(column => $"{Digits(column.Fits, k),6:F1}{column.Fits[k].Cost,8}")));
        }

        Console.WriteLine($"Expo has the status, the parameters and the errors right in {cases.Where((curve, k) => curve.IsRight(own[k])).Count()}.");
        foreach ((string name, TimedFit[] column) in columns)
        {
            double[] digits = [.. cases.Select((_, k) => Digits(column, k)).Order()];
            double ratio = Math.Exp(column.Zip(columns[0].Fits, (peer, expo) => Math.Log(expo.Cost / peer.Cost)).Average());
            Console.WriteLine($"{name,-12} {digits.Count(count => count >= NistFit.RightDigits)} with 6 digits, median {digits[digits.Length / 2]:F1}; "
                + $"{column.Sum(fit => fit.Cost)} calls in all; Expo makes {ratio:F2} of them in geometric mean");
        }

        return 0;
    }

    private static FitResult<double> Fit(CurveCase curve) => Optimizer.FitFunction(new FormulaSource(curve).Compile(), curve.X, curve.Y, curve.Start);
}
