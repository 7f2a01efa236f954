using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>Counts the problems of a table that Expo solves with its defaults, against the results recorded for Ipopt.</summary>
internal sealed class SolvedBenchmark : IBenchmark
{
    public const double Tolerance = Judgement.Tolerance;

    // Objectives further apart than this, relatively, are different local minima.
    private const double DifferentMinimum = 1e-4;
    private const double ReferenceAccuracy = 1e-5;

    public string Name => "solved";

    public string Usage =>
        "TABLE [--only A,B] [--largest SIZE] [--seconds S] [--restarts N] [--cpu] [--off HEURISTIC+...] [--jobs N] [--log LEVEL] [--profile FILE.svg]: "
        + "problems solved, against Ipopt's recorded results";

    public int Run(string[] arguments)
    {
        if (arguments.Length == 0 || !File.Exists(arguments[0]))
        {
            Console.Error.WriteLine($"Usage: {Name} {Usage}");
            return 2;
        }

        double largest = ProblemTable.Number(arguments, "--largest", double.PositiveInfinity);
        TableRow[] rows = [.. ProblemTable.Read(arguments[0], ProblemTable.Option(arguments, "--only")).Where(row => !(row.Size > largest))];
        bool hasReferences = rows.Any(row => row.Has("reference_objective"));
        var control = new Control<double>
        {
            ClockTimeLimit = ProblemTable.Number(arguments, "--seconds", hasReferences ? 60.0 : 10.0),
            MaxRestarts = ProblemTable.Number(arguments, "--restarts", -1),
            PrintLevel = ProblemTable.Number(arguments, "--log", 0),
            SwitchedOff = ProblemTable.Option(arguments, "--off") is { } off ? HeuristicsBenchmark.Mask(off) : 0,
        };

        // On a shared machine only the processor's time is fair. It is the whole process's, so it suits one job alone.
        if (arguments.Contains("--cpu"))
            control = control with { CpuTimeLimit = control.ClockTimeLimit, ClockTimeLimit = -1, Threads = 1 };

        Console.WriteLine(Trial.Heading);
        List<Outcome> outcomes = [];
        foreach (Outcome outcome in Jobs.InOrder(rows, Jobs.Count(arguments), row => Trial.Run<double, double>(row, control, Tolerance)))
        {
            outcomes.Add(outcome);
            Console.WriteLine(outcome);
        }

        Console.WriteLine();
        Summarise(outcomes);
        if (hasReferences)
            List("off the reference objective",
                outcomes.Where(outcome => outcome.Solved && !(Math.Abs(Excess(outcome, "reference_objective")) <= ReferenceAccuracy)),
                outcome => $"{outcome.Row.Name}({Excess(outcome, "reference_objective"):+0.0e+0;-0.0e+0})");
        else
            CompareWork([.. outcomes.Where(outcome => outcome.Solved && outcome.Row.IpoptSolved)]);
        if (ProblemTable.Option(arguments, "--profile") is { } picture)
            File.WriteAllText(picture, PerformanceProfile.Draw(outcomes));
        return outcomes.Any(outcome => outcome.IsFalseSuccess) ? 1 : 0;
    }

    public static void List(string title, IEnumerable<Outcome> outcomes, Func<Outcome, string>? label = null)
    {
        string[] names = [.. outcomes.Select(label ?? (outcome => outcome.Solved ? outcome.Row.Name : $"{outcome.Row.Name}({(int)outcome.Status})"))];
        Console.WriteLine($"{title}: {names.Length}  {string.Join(' ', names)}");
    }

    private static void Summarise(List<Outcome> outcomes)
    {
        Outcome[] unsolved = [.. outcomes.Where(outcome => !outcome.Solved)];
        Console.WriteLine($"solved: {outcomes.Count - unsolved.Length} of {outcomes.Count} (Ipopt: {outcomes.Count(outcome => outcome.Row.IpoptSolved)})");
        Console.WriteLine($"  strictly: {outcomes.Count(outcome => outcome.Success == Success.Strict)}");
        List("  to rounding", outcomes.Where(outcome => outcome.Success == Success.ToRounding));
        Console.WriteLine(
            $"  with the better objective or the same: {outcomes.Count(outcome => outcome.Solved && !(Lead(outcome) < -DifferentMinimum))} "
            + $"(Ipopt: {outcomes.Count(outcome => outcome.Row.IpoptSolved && !(Lead(outcome) > DifferentMinimum))})");
        List("false successes", unsolved.Where(outcome => outcome.IsFalseSuccess));
        List("wins", outcomes.Where(outcome => outcome.Solved && !outcome.Row.IpoptSolved));
        List("losses", unsolved.Where(outcome => outcome.Row.IpoptSolved));
        Console.WriteLine($"infeasible or unbounded: {unsolved.Count(outcome => outcome.HasVerdict)} of the other {unsolved.Length}");
        List("without a verdict", unsolved.Where(outcome => !outcome.HasVerdict));
    }

    private static void CompareWork(Outcome[] both)
    {
        if (both.Length == 0)
            return;

        List("worse local minimum", both.Where(outcome => Excess(outcome, "ipopt_objective") > DifferentMinimum));
        List("better local minimum", both.Where(outcome => Excess(outcome, "ipopt_objective") < -DifferentMinimum));
        List("over twice Ipopt's iterations", both.Where(outcome => outcome.Iterations > 2 * outcome.Row.Number("ipopt_iterations")),
            outcome => $"{outcome.Row.Name}({outcome.Iterations}/{outcome.Row.Number("ipopt_iterations")})");
        if (!both[0].Row.Has("ipopt_hessians"))
            return;

        double ours = ShiftedMean(both.Select(outcome => (double)outcome.Hessians));
        double theirs = ShiftedMean(both.Select(outcome => outcome.Row.Number("ipopt_hessians")));
        Console.WriteLine($"Hessian evaluations on the {both.Length} that both solve (shifted geometric mean): "
            + $"{ours:0.00} against {theirs:0.00}, ratio {ours / theirs:0.000}");
    }

    /// <summary>How much better than Ipopt's the objective is, where both solve the problem.</summary>
    private static double Lead(Outcome outcome) => outcome.Solved && outcome.Row.IpoptSolved ? -Excess(outcome, "ipopt_objective") : double.NaN;

    /// <summary>How much worse the objective is than a column's, relative to max(1, |f|).</summary>
    private static double Excess(Outcome outcome, string column) =>
        (outcome.Maximize ? -1 : 1) * (outcome.Objective - outcome.Row.Number(column)) / Math.Max(1, Math.Abs(outcome.Row.Number(column)));

    private static double ShiftedMean(IEnumerable<double> counts) => Math.Exp(counts.Average(count => Math.Log(count + 1))) - 1;
}
