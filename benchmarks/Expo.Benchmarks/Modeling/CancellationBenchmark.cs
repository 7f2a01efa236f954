using System.Diagnostics;
using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Modeling;

/// <summary>Cancels the first solve of a large model at one moment after another, and times how long it takes to return.</summary>
internal sealed class CancellationBenchmark : IBenchmark
{
    private const int Variables = 500_000, IntervalMilliseconds = 50;

    public string Name => "cancellation";

    public string Usage => ": how soon a model of 500,000 variables stops, while it is compiled and up to its first iteration";

    public int Run(string[] arguments)
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(Variables, start: -1);
        Expression<double> objective = Sum(Variables - 1, i => Square(1 - x[i]) + (100 * Square(x[i + 1] - (x[i] * x[i]))));
        for (int delay = 0, iterations = 0; iterations == 0; delay += IntervalMilliseconds)
        {
            model.Minimize(objective);
            GC.Collect();
            using var source = new CancellationTokenSource(delay);
            var watch = Stopwatch.StartNew();
            Solution<double> solution = model.Solve(source.Token);
            iterations = solution.Inform.Iterations;
            Console.WriteLine($"cancelled at {delay,4} ms, {(solution.Inform.FunctionEvaluations == 0 ? "compiling" : "solving")}: "
                + $"{solution.Status} {watch.ElapsedMilliseconds - delay} ms later");
        }

        return 0;
    }
}
