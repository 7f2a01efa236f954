using Expo.Benchmarks.Reliability;

namespace Expo.Benchmarks.Precisions;

/// <summary>Single and quad against double on large problems, each at its default tolerance: what they solve, in what time and memory.</summary>
internal sealed class PrecisionsBenchmark : IBenchmark
{
    private const double SingleTolerance = 1e-3, QuadTolerance = 1e-16;
    private const double ObjectiveAccuracy = 0.01;

    // The smallest problems are first solved untimed, so that the code is compiled.
    private const int RowsPerWarmUp = 10;

    public string Name => "precisions";

    public string Usage => "TABLE... [--variant double,single,quad,mixed] [--factor single|double|quad] [--only A,B] [--seconds S] [--log LEVEL]: "
        + "single, quad, and double on a single factor against double on large problems";

    public int Run(string[] arguments)
    {
        string[] tables = [.. arguments.TakeWhile(File.Exists)];
        if (tables.Length == 0)
        {
            Console.Error.WriteLine($"Usage: {Name} {Usage}");
            return 2;
        }

        (double seconds, int log) = (ProblemTable.Number(arguments, "--seconds", 60.0), ProblemTable.Number(arguments, "--log", 0));
        FactorPrecision factor = Enum.Parse<FactorPrecision>(ProblemTable.Option(arguments, "--factor") ?? "automatic", ignoreCase: true);
        Control<T> Options<T>(bool isWarmUp)
            where T : unmanaged, IFloatingPointIeee754<T> =>
                isWarmUp ? new() { CpuTimeLimit = 0.5 } : new() { CpuTimeLimit = seconds, PrintLevel = log, FactorPrecision = factor };
        Dictionary<string, Func<TableRow, bool, PrecisionRun>> variants = new()
        {
            ["double"] = (row, isWarmUp) => PrecisionRun.Of<double, double>(row, Options<double>(isWarmUp), SolvedBenchmark.Tolerance),
            ["single"] = (row, isWarmUp) => PrecisionRun.Of<float, double>(row, Options<float>(isWarmUp), SingleTolerance),
            ["quad"] = (row, isWarmUp) => PrecisionRun.Of<Float128, Float128>(row, Options<Float128>(isWarmUp), QuadTolerance),
            ["mixed"] = (row, isWarmUp) =>
                PrecisionRun.Of<double, double>(row, Options<double>(isWarmUp) with { FactorPrecision = FactorPrecision.Single }, SolvedBenchmark.Tolerance),
        };

        TableRow[] rows = [.. tables.SelectMany(table => ProblemTable.Read(table, ProblemTable.Option(arguments, "--only")))];
        Dictionary<string, List<PrecisionRun>> runs =
            (ProblemTable.Option(arguments, "--variant")?.Split(',') ?? ["double", "single", "quad"]).ToDictionary(name => name, _ => new List<PrecisionRun>());
        foreach (TableRow row in rows.OrderBy(row => row.Size).Take(rows.Length / RowsPerWarmUp))
        {
            foreach (string name in runs.Keys)
                variants[name](row, true);
        }

        Console.WriteLine($"{"name",-21} {"",-6} status check  residual objective  iter  seconds      MB analyse factor solve calls");
        foreach (TableRow row in rows)
        {
            foreach ((string name, List<PrecisionRun> list) in runs)
            {
                list.Add(variants[name](row, false));
                Console.WriteLine($"{row.Name,-21} {name,-6} {list[^1]}");
            }
        }

        foreach ((string name, List<PrecisionRun> list) in runs)
            Summarise(name, rows, list, name == "double" ? null : runs.GetValueOrDefault("double"));
        return 0;
    }

    private static bool IsRight(PrecisionRun run) => run.Check.Solved && Math.Abs(run.ObjectiveError) <= ObjectiveAccuracy;

    private static void Summarise(string name, TableRow[] rows, List<PrecisionRun> runs, List<PrecisionRun>? inDouble)
    {
        string Names(Func<PrecisionRun, bool> which) => string.Join(' ', rows.Where((_, k) => which(runs[k])).Select(row => row.Name));
        Console.WriteLine();
        Console.WriteLine(
            $"{name}: {runs.Count(IsRight)} of {rows.Length} have status 0, pass the check and are within {ObjectiveAccuracy:0%} of the reference");
        Console.WriteLine($"  status 0 otherwise: {Names(run => run.Status == Status.Solved && !IsRight(run))}");
        Console.WriteLine($"  failures: {Names(run => run.Status != Status.Solved)}");
        if (inDouble?.Zip(runs).Where(pair => pair.First.Check.Solved && pair.Second.Check.Solved).ToArray() is not [_, ..] both)
            return;

        double Ratio(Func<PrecisionRun, double> measure) => Math.Exp(both.Average(pair => Math.Log(measure(pair.Second) / measure(pair.First))));
        Console.WriteLine($"  over double, in geometric mean on the {both.Length} that both solve: "
            + $"time {Ratio(run => run.Seconds):0.00}, peak memory {Ratio(run => run.Bytes):0.00}, iterations {Ratio(run => run.Iterations):0.00}");
    }
}
