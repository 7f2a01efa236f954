using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>Weighs each heuristic of the method: solves every problem without it, and counts what is lost and won.</summary>
internal sealed class HeuristicsBenchmark : IBenchmark
{
    // A problem that takes longer than this with every heuristic is left out, and without one it gets this many times as long.
    private const double SlowestSeconds = 0.25;
    private const double Allowance = 4;

    // Of the random units in which the small models and the certified fits are solved a second time.
    private const int Seed = 1;

    // Every fourth case of each collection is kept for confirming a choice that was made on the others.
    private const int HeldOutEvery = 4;

    private static readonly string[] Tables = ["sif/small.tsv", "nl/problems.tsv", "models/problems.tsv"];

    public string Name => "heuristics";

    public string Usage => "DATA_FOLDER [--off A,B+C] [--part chosen|held-out] [--jobs N]: what each heuristic, or each set joined by +, is worth";

    public int Run(string[] arguments)
    {
        if (arguments.Length == 0 || !Directory.Exists(arguments[0]))
        {
            Console.Error.WriteLine($"Usage: {Name} {Usage}");
            return 2;
        }

        string[] names = ProblemTable.Option(arguments, "--off")?.Split(',') ?? Enum.GetNames<Heuristic>();
        long[] masks = [.. names.Select(Mask)];
        string? part = ProblemTable.Option(arguments, "--part");
        var cases = Cases(arguments[0]).Where((_, k) => part is null || (k % HeldOutEvery == 0) == (part == "held-out"));
        Result[][] results = [.. Jobs.InOrder(cases, Jobs.Count(arguments), prepare => Weigh(prepare(), masks)).Where(row => row.Length > 0)];

        Console.WriteLine($"{results.Length} problems, of which {results.Count(row => row[0].IsRight)} are solved. "
            + "The ratios are geometric means over those solved either way.");
        Console.WriteLine($"{"without",-22} {"lost",5} {"won",4} {"verdicts",8} {"iterations",10} {"factors",8} {"time",6} {"time to fail",12}");
        for (int k = 1; k <= names.Length; k++)
        {
            (Result With, Result Without)[] pairs = [.. results.Select(row => (row[0], row[k]))];
            string[] lost = [.. pairs.Where(pair => pair.With.IsRight && !pair.Without.IsRight).Select(pair => pair.With.Name)];
            string[] won = [.. pairs.Where(pair => !pair.With.IsRight && pair.Without.IsRight).Select(pair => pair.With.Name)];
            int verdicts = pairs.Where(pair => !pair.With.IsRight && !pair.Without.IsRight)
                .Sum(pair => (pair.Without.HasVerdict ? 1 : 0) - (pair.With.HasVerdict ? 1 : 0));
            double Ratio(bool solved, Func<Inform<double>, double> cost) =>
                Math.Exp(pairs.Where(pair => pair.With.IsRight == solved && pair.Without.IsRight == solved)
                    .Average(pair => Math.Log(cost(pair.Without.Inform) / cost(pair.With.Inform))));
            Console.WriteLine(
                $"{names[k - 1],-22} {lost.Length,5} {won.Length,4} {verdicts,8:+0;-0;0} "
                + $"{Ratio(true, inform => inform.Iterations + 1),10:0.000} {Ratio(true, inform => inform.Factorizations + 1),8:0.000} "
                + $"{Ratio(true, inform => inform.ClockTime.Total),6:0.00} {Ratio(false, inform => inform.ClockTime.Total),12:0.00}  lost: "
                + $"{string.Join(' ', lost.Take(12))}  won: {string.Join(' ', won.Take(12))}");
        }

        return 0;
    }

    /// <summary>The switches for heuristics whose names are joined by +.</summary>
    public static long Mask(string names) => names.Split('+').Sum(name => 1L << (int)Enum.Parse<Heuristic>(name));

    /// <summary>For each problem, a function that reads it and returns one that solves it.</summary>
    private static IEnumerable<Func<Func<Control<double>, Result>>> Cases(string folder)
    {
        foreach (TableRow row in Tables.SelectMany(table => ProblemTable.Read(Path.Combine(folder, table), null)))
        {
            yield return () =>
            {
                Problem<double> problem = row.Read<double>();
                return control => Result.Of(row.Name, problem, Answer<double>.Of(problem, control));
            };
        }

        foreach (TableRow row in ProblemTable.Read(Path.Combine(folder, Tables[^1]), null).Where(row => row.Size <= UnitsBenchmark.LargestModel))
        {
            yield return () =>
            {
                Problem<double> problem = row.Read<double>();
                var units = Units<double>.Draw(row.Name, Seed, problem.VariableCount, problem.ConstraintCount);
                return control => Result.Of($"{row.Name}@units", problem, Answer<double>.InUnits(problem, units, control));
            };
        }

        foreach (KnownCase known in KnownCase.In(Path.Combine(folder, "everyday")).Concat(KnownCase.In(Path.Combine(folder, "hard"))))
            yield return () => control => Result.Of(known.Solve(control));
        foreach (NistFit fit in NistFit.In(Path.Combine(folder, "nist")))
        {
            yield return () => control => Result.Of(fit.Solve(control, null));
            yield return () => control => Result.Of(fit.Solve(control, Seed));
        }
    }

    /// <summary>
    /// The result with every heuristic, then one for each mask. The first solves of a problem are slower, so the one to compare with runs halfway.
    /// </summary>
    private static Result[] Weigh(Func<Control<double>, Result> solve, long[] masks)
    {
        if (solve(new() { ClockTimeLimit = SlowestSeconds }).Inform.Status == Status.TimeLimit)
            return [];

        Result Without(long mask) => solve(new() { ClockTimeLimit = Allowance * SlowestSeconds, SwitchedOff = mask });
        Without(0);
        Result[] first = [.. masks[..(masks.Length / 2)].Select(Without)];
        return [Without(0), .. first, .. masks[first.Length..].Select(Without)];
    }

    private sealed record Result(string Name, Inform<double> Inform, bool IsRight)
    {
        public bool HasVerdict => Inform.Status is Status.Infeasible or Status.Unbounded;

        public static Result Of(CaseResult result) => new(result.Name, result.Inform, result.IsRight);

        public static Result Of(string name, Problem<double> problem, Answer<double> answer) =>
            new(name, answer.Inform, answer.Judge(problem, Judgement.Tolerance).Solved);
    }
}
