using System.Diagnostics;
using System.Globalization;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;

namespace Expo.Benchmarks.Fitting;

/// <summary>Counts the calls that <see cref="Optimizer"/> and SciPy's minimize make of the same function, which this process evaluates for both.</summary>
internal sealed class DelegateBenchmark : IBenchmark
{
    private const int MostVariables = 20, MostCalls = 100_000;

    // A run is right once it is this share of the way from the best value of any run to the first (Moré and Wild 2009).
    private static readonly double[] Accuracies = [1e-3, 1e-6, 1e-9];

    // Its defaults are BFGS, and L-BFGS-B with bounds. A tolerance of 0 stands for the default one.
    private const string SciPyDriver = """
        import sys, warnings
        from scipy.optimize import minimize
        warnings.simplefilter("ignore")
        def take(): return [float(word) for word in input().split()]
        def give(tag, values): print(tag, *map(float, values), flush=True)
        def function(x):
            give("at", x)
            return take()[0]
        while (start := take()):
            lower, upper, (tolerance,) = take(), take(), take()
            is_bounded = any(abs(bound) < float("inf") for bound in lower + upper)
            result = minimize(function, start, bounds=list(zip(lower, upper)) if is_bounded else None, tol=tolerance or None)
            give("solved" if result.success else "failed", result.x)
        """;

    public string Name => "minimize-calls";

    public string Usage =>
        "TABLE --peers CONDA-ENVIRONMENT [--only NAMES] [--log LEVEL]: calls of a plain delegate on problems with at most bounds, beside SciPy";

    public int Run(string[] arguments)
    {
        using var environment = new PeerEnvironment(
            ProblemTable.Option(arguments, "--peers") ?? throw new ArgumentException("Name the environment with --peers."));
        using Process python = PeerEnvironment.Start(environment.Python, environment.Write("minimize.py", SciPyDriver));
        var control = new Control<double> { MaxEvaluations = MostCalls, PrintLevel = ProblemTable.Number(arguments, "--log", 0) };
        string[] names = ["Expo", "SciPy", "SciPy 1e-12"];
        List<Trail[]> rows = [];
        foreach (TableRow row in ProblemTable.Read(arguments[0], ProblemTable.Option(arguments, "--only"))
            .Where(row => row.Number("m") == 0 && row.Number("n") <= MostVariables))
        {
            Problem<double> problem = row.Read<double>();
            Trail[] trails = [new(problem), new(problem), new(problem)];
            Solution<double> solution = Optimizer.Minimize(
                trails[0].At, trails[0].Start, problem.VariableLower.ToArray(), problem.VariableUpper.ToArray(), control: control);
            trails[0].End(solution.Status == Status.Solved, solution.X.ToArray());
            RunSciPy(python, problem, trails[1], 0);
            RunSciPy(python, problem, trails[2], 1e-12);
            rows.Add(trails);
            Console.WriteLine($"{row.Name,-11} {problem.VariableCount,2} "
                + $"{(int)solution.Status,3}" + string.Concat(
                    trails.Select(trail => $" | {trail.Values.Count,6} {CallsTo(trails, trail, 1e-6),6} {trail.Values.Min(),15:G9} {trail.Residual,7:0e0}")));
        }

        python.StandardInput.WriteLine();
        for (int k = 0; k < names.Length; k++)
            Summarise(names[k], rows, k);
        return 0;
    }

    private static void Summarise(string name, List<Trail[]> rows, int k)
    {
        string Ratio(Func<Trail[], Trail, int?> calls)
        {
            double[] logarithms = [.. rows.Select(row => (double?)calls(row, row[0]) / calls(row, row[k])).OfType<double>().Select(ratio => Math.Log(ratio))];
            return $"{rows.Count(row => calls(row, row[k]) is not null)}; "
                + $"Expo makes {Math.Exp(logarithms.DefaultIfEmpty().Average()):F2} times the calls on the {logarithms.Length} in common";
        }

        Console.WriteLine($"{name}: claims {rows.Count(row => row[k].ClaimsSuccess)} of {rows.Count}, "
            + $"of which {rows.Count(row => row[k].ClaimsSuccess && !(row[k].Residual <= 1e-6))} miss the exact test at 1e-6");
        foreach (double accuracy in Accuracies)
            Console.WriteLine($"  reaches {accuracy:0e0} of the gap: {Ratio((row, trail) => CallsTo(row, trail, accuracy))}");
        Console.WriteLine(
            $"  all calls, ending within 1e-6 of the gap: {Ratio((row, trail) => CallsTo(row, trail, 1e-6) is null ? null : trail.Values.Count)}");
        foreach (double tolerance in (double[])[1e-4, 1e-6])
            Console.WriteLine(
                $"  all calls, passing the exact test at {tolerance:0e0}: {Ratio((_, trail) => trail.Residual <= tolerance ? trail.Values.Count : null)}");
    }

    private static int? CallsTo(Trail[] row, Trail trail, double accuracy)
    {
        double best = row.Min(other => other.Values.Min()), goal = best + (accuracy * (trail.Values[0] - best));
        return trail.Values.FindIndex(value => value <= goal) is >= 0 and int at ? at + 1 : null;
    }

    private static void RunSciPy(Process python, Problem<double> problem, Trail trail, double tolerance)
    {
        void Give(params double[] values) => python.StandardInput.WriteLine(string.Join(' ', values));
        Array.ForEach([trail.Start, problem.VariableLower.ToArray(), problem.VariableUpper.ToArray(), [tolerance]], Give);
        while (true)
        {
            string[] words = python.StandardOutput.ReadLine()!.Replace("inf", "Infinity", StringComparison.Ordinal).Split(' ');
            double[] x = Array.ConvertAll(words[1..], word => double.Parse(word, CultureInfo.InvariantCulture));
            if (words[0] != "at")
            {
                trail.End(words[0] == "solved", x);
                return;
            }

            Give(trail.At(x));
        }
    }

    /// <summary>The values that one run asked for, and how it ended.</summary>
    private sealed class Trail(Problem<double> problem)
    {
        public double[] Start { get; } =
            [.. problem.Start.ToArray().Select((value, j) => Math.Clamp(value, problem.VariableLower.Span[j], problem.VariableUpper.Span[j]))];

        public List<double> Values { get; } = [];

        public bool ClaimsSuccess { get; set; }

        /// <summary>The projected exact gradient at the end, over max(1, ‖g‖∞).</summary>
        public double Residual { get; set; }

        public double At(double[] x)
        {
            problem.EvalFc(x, out double f, []);
            Values.Add(double.IsNaN(f) ? double.PositiveInfinity : f);
            return f;
        }

        public void End(bool claimsSuccess, double[] x)
        {
            var g = new double[x.Length];
            problem.EvalGj(x, g, []);
            double Share(double bound, double value) => double.IsInfinity(bound) ? 1 : Math.Min(1, Math.Abs(value - bound) / Math.Max(1, Math.Abs(bound)));
            ClaimsSuccess = claimsSuccess;
            Residual = g.Select((slope, j) => Math.Abs(slope) * Share((slope > 0 ? problem.VariableLower : problem.VariableUpper).Span[j], x[j]))
                .Aggregate(Math.Max) / Math.Max(1, g.Max(Math.Abs));
        }
    }
}
