namespace Expo.Benchmarks.Reliability;

/// <summary>Of the small problems that double with exact Hessians solves, counts those that each other variant solves.</summary>
internal sealed class VariantsBenchmark : IBenchmark
{
    private const int LargestSize = 200;

    // Ten times single precision's tolerance here.
    private const double SameObjective = 1e-2;

    public string Name => "variants";

    public string Usage => "TABLE [--variant quad,single,products,quasi-newton,differences] [--only A,B] [--seconds S] [--log LEVEL]: "
        + "problems solved in other precisions, or with fewer derivatives";

    public int Run(string[] arguments)
    {
        if (arguments.Length == 0 || !File.Exists(arguments[0]))
        {
            Console.Error.WriteLine($"Usage: {Name} {Usage}");
            return 2;
        }

        double seconds = ProblemTable.Number(arguments, "--seconds", 10.0);
        int log = ProblemTable.Number(arguments, "--log", 0);
        var exact = new Control<double> { ClockTimeLimit = seconds };
        Control<double> control = exact with { PrintLevel = log };
        Control<Float128> quad = new Control<Float128> { ClockTimeLimit = seconds, PrintLevel = log }.WithTolerance(1e-20);
        Control<float> single = new() { ClockTimeLimit = seconds, PrintLevel = log };
        Dictionary<string, Func<TableRow, Outcome>> variants = new()
        {
            ["quad"] = row => Trial.Run<Float128, Float128>(row, quad, 1e-20),
            ["single"] = row => Trial.Run<float, double>(row, single.WithTolerance(1e-3f), 1e-3),
            ["products"] = row => Trial.Run<double, double>(row, control, SolvedBenchmark.Tolerance, Supply.Products),
            ["quasi-newton"] = row => Trial.Run<double, double>(row, control, SolvedBenchmark.Tolerance, Supply.Gradients),
            ["differences"] = row => Trial.Run<double, double>(row, control.WithTolerance(1e-7), SolvedBenchmark.Tolerance, Supply.Values),
        };

        Outcome[] plain = [.. ProblemTable.Read(arguments[0], ProblemTable.Option(arguments, "--only"))
            .Where(row => row.Size <= LargestSize).Select(row => Trial.Run<double, double>(row, exact, SolvedBenchmark.Tolerance))
            .Where(outcome => outcome.Solved)];
        TableRow[] rows = [.. plain.Select(outcome => outcome.Row)];
        string[] chosen = ProblemTable.Option(arguments, "--variant")?.Split(',') ?? [.. variants.Keys];
        foreach ((string name, Func<TableRow, Outcome> solve) in variants.Where(variant => chosen.Contains(variant.Key)))
        {
            Outcome[] outcomes = [.. rows.Select(solve)];
            int solved = outcomes.Count(outcome => outcome.Solved);
            int asLow = outcomes.Zip(plain).Count(pair => pair.First.Solved && (pair.First.Maximize ? -1 : 1) * (pair.First.Objective - pair.Second.Objective)
                <= SameObjective * Math.Max(1, Math.Abs(pair.Second.Objective)));
            Console.WriteLine($"{name}: {solved} of {rows.Length} ({100.0 * solved / rows.Length:0.0}%), {asLow} with an objective as good as double's");
            SolvedBenchmark.List("  status 0, but the check fails", outcomes.Where(outcome => outcome.IsFalseSuccess),
                outcome => $"{outcome.Row.Name}({outcome.Residual:0.0e+0})");
            SolvedBenchmark.List("  not solved", outcomes.Where(outcome => outcome.Status != Status.Solved),
                outcome => $"{outcome.Row.Name}({(int)outcome.Status},{outcome.Residual:0e+0})");
        }

        return 0;
    }
}
