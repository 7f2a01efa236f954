namespace Expo.Benchmarks.Ipopt;

/// <summary>The time of whole solves, from creating the solver to its answer.</summary>
internal sealed class VersusIpopt : Comparison
{
    public override string Name => "versus-ipopt";

    protected override string Purpose => "the time of whole solves beside Ipopt's";

    protected override void Compare(Trial[] trials, WorkerProcess worker)
    {
        string columns = $"{"ms",10} {"callbacks",10} {"iter",5} {"objective",14}";
        int width = trials.Max(trial => trial.Name.Length) + 1;
        Console.WriteLine($"{"".PadRight(width + 14)} | {"Expo".PadRight(columns.Length + 6)} | {"Ipopt".PadRight(columns.Length + 9)} |");
        Console.WriteLine($"{"problem".PadRight(width)} {"n",6} {"m",6} | {columns} {"fact",5} | {columns} {"ordering",8} | speed-up");

        List<Result> results = [];
        foreach (Trial trial in trials)
        {
            Outcome expo = worker.Run(trial with { Solver = Solver.Expo }), ipopt = worker.Run(trial with { Solver = Solver.Ipopt });
            results.Add(new(trial, expo, ipopt));
            Console.WriteLine(
                $"{trial.Name.PadRight(width)} {Math.Max(expo.Variables, ipopt.Variables),6} {Math.Max(expo.Constraints, ipopt.Constraints),6} | "
                + $"{Cells(expo)} {expo.Factorizations,5} | {Cells(ipopt)} {ipopt.Configuration?.Ordering,8} | {results[^1].SpeedUp,8:F2}");
        }

        Console.WriteLine();
        Summarize(results);
    }

    private static void Summarize(List<Result> results)
    {
        Configuration[] peer = [.. results.Select(result => result.Ipopt.Configuration).OfType<Configuration>()];
        Console.WriteLine(peer.Select(configuration => configuration.Version).FirstOrDefault(version => version is not null));
        Console.WriteLine("orderings that MUMPS chose: "
            + string.Join(", ", peer.Select(each => each.Ordering).OfType<string>().CountBy(name => name).Select(count => $"{count.Key} on {count.Value}")));

        Result[] both = [.. results.Where(result => result.SpeedUp is not null).OrderBy(result => result.SpeedUp)];
        Console.WriteLine($"solved, of {results.Count}: "
            + $"Expo {results.Count(result => result.Expo.IsSolved)}, Ipopt {results.Count(result => result.Ipopt.IsSolved)}, both {both.Length}");
        if (results.Where(result => result.Deviation is not null).MaxBy(result => result.Deviation) is { } farthest)
            Console.WriteLine(
                $"Expo's largest distance from a reference objective, relative to max(1, |reference|): {farthest.Deviation:0.0e0} ({farthest.Trial.Name})");
        Console.WriteLine($"slower on {both.Count(result => result.SpeedUp < 1)}; least speed-ups: "
            + $"{string.Join(", ", both.Take(5).Select(result => $"{result.Trial.Name} {result.SpeedUp:F2}"))}");
        Console.WriteLine($"geometric mean speed-up: {GeometricMean([.. both.Select(result => result.SpeedUp!.Value)])}");
    }

    private static string Cells(Outcome outcome) =>
        (outcome.IsSolved ? $"{1e3 * outcome.Seconds,10:F3} {1e3 * outcome.CallbackSeconds,10:F3}" : $"{outcome.Verdict,21}")
            + $" {outcome.Iterations,5} {outcome.Objective,14:G8}";

    private sealed record Result(Trial Trial, Outcome Expo, Outcome Ipopt)
    {
        public double? SpeedUp => Expo.IsSolved && Ipopt.IsSolved ? Ipopt.Seconds / Expo.Seconds : null;

        public double? Deviation =>
            Expo.IsSolved && Trial.Reference is { } reference ? Math.Abs(Expo.Objective - reference) / Math.Max(1, Math.Abs(reference)) : null;
    }
}
