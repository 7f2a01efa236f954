namespace Expo.Benchmarks.Ipopt;

/// <summary>The time of whole solves, from creating the solver to its answer.</summary>
internal sealed class VersusIpopt : Comparison
{
    public override string Name => "versus-ipopt";

    protected override string Purpose => "the time of whole solves beside Ipopt's";

    protected override void Compare(Trial[] trials, WorkerProcess worker)
    {
        string columns = $"{"ms",10} {"callbacks",10} {"iter",5} {"fact",5} {"objective",14}";
        Console.WriteLine($"{"",26} | {"Expo".PadRight(columns.Length)} | {"Ipopt".PadRight(columns.Length)} |");
        Console.WriteLine($"{"problem",-12} {"n",6} {"m",6} | {columns} | {columns} | speed-up");

        List<(string Name, Outcome Expo, Outcome Ipopt)> results = [];
        foreach (Trial trial in trials)
        {
            Outcome expo = worker.Run(trial with { Solver = Solver.Expo }), ipopt = worker.Run(trial with { Solver = Solver.Ipopt });
            results.Add((trial.Name, expo, ipopt));
            string speedUp = expo.IsSolved && ipopt.IsSolved ? $"{ipopt.Seconds / expo.Seconds,8:F2}" : "";
            Console.WriteLine(
                $"{trial.Name,-12} {Math.Max(expo.Variables, ipopt.Variables),6} {Math.Max(expo.Constraints, ipopt.Constraints),6} | {Cells(expo)} | {Cells(ipopt)} | {speedUp}");
        }

        (string Name, double SpeedUp)[] both =
            [.. results.Where(result => result.Expo.IsSolved && result.Ipopt.IsSolved).Select(result => (result.Name, SpeedUp: result.Ipopt.Seconds / result.Expo.Seconds)).OrderBy(result => result.SpeedUp)];
        Console.WriteLine();
        Console.WriteLine(results.Select(result => result.Ipopt.Version).FirstOrDefault(version => version is not null));
        Console.WriteLine($"solved, of {results.Count}: Expo {results.Count(result => result.Expo.IsSolved)}, Ipopt {results.Count(result => result.Ipopt.IsSolved)}, both {both.Length}");
        Console.WriteLine($"least speed-ups: {string.Join(", ", both.Take(5).Select(result => $"{result.Name} {result.SpeedUp:F2}"))}");
        Console.WriteLine($"geometric mean speed-up: {GeometricMean([.. both.Select(result => result.SpeedUp)])}");
    }

    private static string Cells(Outcome outcome) =>
        (outcome.IsSolved ? $"{1e3 * outcome.Seconds,10:F3} {1e3 * outcome.CallbackSeconds,10:F3}" : $"{outcome.Verdict,21}")
        + $" {outcome.Iterations,5} {outcome.Factorizations,5} {outcome.Objective,14:G8}";
}
