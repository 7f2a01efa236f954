using System.Diagnostics;
using Expo.Modeling;
using Expo.Modeling.Evaluation;
using Expo.Search;

namespace Expo.Benchmarks.Modeling;

internal sealed class CompilationBenchmark : IBenchmark
{
    public string Name => "compilation";

    public string Usage => "FILE...: a whole evaluation interpreted and compiled, and the evaluations that pay for compiling";

    public int Run(string[] arguments)
    {
        const double Budget = 0.005;
        if (arguments.Length == 0)
            return Help.Show(this);

        List<(double Ratio, double BreakEven)> results = [];
        foreach (string path in arguments)
        {
            Problem<double> problem = ProblemFile.Read<double>(path);
            var work = new Workload(problem);
            List<ScalarTape<double>> tapes = [.. problem.Evaluator.Tapes];
            tapes.ForEach(tape => tape.RunsUntilCompiled = -1);
            double interpreted = Workload.Seconds(() => work.Evaluate(work.NextPoint()), Budget);

            tapes.ForEach(tape => tape.RunsUntilCompiled = 0);
            var clock = Stopwatch.StartNew();
            work.Evaluate(work.NextPoint());
            (double cost, double compiled) = (clock.Elapsed.TotalSeconds, Workload.Seconds(() => work.Evaluate(work.NextPoint()), Budget));
            if (!tapes.Exists(tape => tape.IsCompiled))
                continue;

            results.Add((interpreted / compiled, compiled < interpreted ? cost / (interpreted - compiled) : double.PositiveInfinity));
            Console.WriteLine($"{problem.Name,-11} {1e6 * interpreted,9:F2} µs {1e6 * compiled,9:F2} µs {results[^1].Ratio,5:F2}×  pays after {results[^1].BreakEven:F0}");
        }

        Console.WriteLine(results.Count == 0 ? "nothing was compiled" : $"{results.Count} of {arguments.Length} compiled; speed-up: geometric mean {Math.Exp(results.Average(result => Math.Log(result.Ratio))):F2}, "
            + $"most {results.Max(result => result.Ratio):F2}; median evaluations to pay: {results.Select(result => result.BreakEven).Order().ElementAt(results.Count / 2):F0}");
        return 0;
    }
}
