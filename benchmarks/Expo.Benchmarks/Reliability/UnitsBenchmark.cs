using System.Collections.Concurrent;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>Counts the right answers on everyday problems and certified fits, as given and in other units.</summary>
internal sealed class UnitsBenchmark : IBenchmark
{
    public const int LargestModel = 200;

    private static readonly string[] Sets = ["everyday", "nist", "nist-units", "models-units", "hard", "degenerate", "linear"];

    public string Name => "units";

    public string Usage => $"DATA_FOLDER [--set {string.Join(',', Sets)}] [--only A,B] [--seed N] [--seconds S] [--jobs N] [--log LEVEL] [--verbose]: "
        + "right answers on everyday problems, in any units";

    public int Run(string[] arguments)
    {
        string[] chosen = ProblemTable.Option(arguments, "--set")?.Split(',') ?? Sets[..^1];
        if (arguments.Length == 0 || !Directory.Exists(arguments[0]) || chosen.Except(Sets).Any())
        {
            Console.Error.WriteLine($"Usage: {Name} {Usage}");
            return 2;
        }

        var control =
            new Control<double> { ClockTimeLimit = ProblemTable.Number(arguments, "--seconds", 10.0), PrintLevel = ProblemTable.Number(arguments, "--log", 0) };
        int seed = ProblemTable.Number(arguments, "--seed", 1);
        var runner = new CaseRunner(
            ProblemTable.Option(arguments, "--only")?.Split(','), Jobs.Count(arguments), arguments.Contains("--verbose"), control.PrintLevel > 0);
        List<CaseResult> results = [];
        foreach (string set in chosen)
        {
            string folder = Path.Combine(arguments[0], set.Split('-')[0]);
            results.AddRange(set switch
            {
                "nist" or "nist-units" => Fits(set, runner, NistFit.In(folder), control, set == "nist" ? null : seed),
                "models-units" => Models(set, runner, ProblemTable.Read(Path.Combine(folder, "problems.tsv"), null), control, seed),
                "linear" => runner.Run(set, KnownCase.Programs(folder), known => known.Name, known => known.Solve(control)),
                _ => runner.Run(set, KnownCase.In(folder), known => known.Name, known => known.Solve(control)),
            });
        }

        return results.Any(result => result.IsWrongSuccess) ? 1 : 0;
    }

    private static CaseResult[] Fits(string set, CaseRunner runner, NistFit[] fits, Control<double> control, int? seed)
    {
        CaseResult[] results = runner.Run(set, fits, fit => fit.Name, fit => fit.Solve(control, seed));
        if (results.Length > 0)
            CaseRunner.List(
                $"status 0 with under {NistFit.WrongDigits} digits", results.Where(result => result.IsWrongSuccess && !(result.Digits >= NistFit.WrongDigits)));
        return results;
    }

    private static CaseResult[] Models(string set, CaseRunner runner, TableRow[] rows, Control<double> control, int seed)
    {
        var given = new ConcurrentDictionary<string, int>();
        CaseResult[] results = runner.Run(set, rows.Where(row => row.Size <= LargestModel), row => row.Name, row =>
        {
            Problem<double> problem = Answer<double>.Smooth(row.Read<double>());
            var plain = Answer<double>.Of(problem, control with { PrintLevel = 0 });
            if (!plain.Judge(problem, Judgement.Tolerance).Solved)
                return null;

            given[row.Name] = plain.Inform.Iterations;
            var answer = Answer<double>.InUnits(problem, Units<double>.Draw(row.Name, seed, problem.VariableCount, problem.ConstraintCount), control);
            Judgement check = answer.Judge(problem, Judgement.Tolerance);
            return new(row.Name, answer.Inform, answer.X, check.Objective, check.Solved) { Check = check };
        });

        double[] ratios =
            [.. results.Where(result => result.IsRight).Select(result => Math.Max(1.0, result.Inform.Iterations) / Math.Max(1, given[result.Name]))];
        if (ratios.Length > 0)
            Console.WriteLine($"  iterations of the right ones, against those as given (geometric mean): {Math.Exp(ratios.Average(Math.Log)):0.000}");
        return results;
    }
}
