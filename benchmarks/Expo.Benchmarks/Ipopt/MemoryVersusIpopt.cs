namespace Expo.Benchmarks.Ipopt;

/// <summary>The peak resident memory of whole solves, each in a process of its own.</summary>
internal sealed class MemoryVersusIpopt : Comparison
{
    public override string Name => "memory-versus-ipopt";

    protected override string Purpose => "the peak memory of whole solves beside Ipopt's";

    protected override void Compare(Trial[] trials, WorkerProcess worker)
    {
        Console.WriteLine("Megabytes: the peak of the process, and what the solve adds to the runtime and the problem.");
        Console.WriteLine($"{"problem",-12} | {"Expo peak",10} {"added",8} | {"Ipopt peak",10} {"added",8} | ratio of added");
        List<double> ratios = [];
        foreach (Trial trial in trials.Select(trial => trial with { MeasuresMemory = true }))
        {
            Outcome expo = WorkerProcess.RunAlone(trial with { Solver = Solver.Expo }), ipopt = WorkerProcess.RunAlone(trial with { Solver = Solver.Ipopt });
            bool comparable = expo.Memory.Added > 0 && ipopt.Memory.Added > 0;
            if (comparable)
                ratios.Add((double)expo.Memory.Added / ipopt.Memory.Added);
            Console.WriteLine($"{trial.Name,-12} | {Cells(expo)} | {Cells(ipopt)} | {(comparable ? $"{ratios[^1]:F2}" : "")}");
        }

        Console.WriteLine($"more than Ipopt on {ratios.Count(ratio => ratio > 1)} of {ratios.Count}");
        Console.WriteLine($"geometric mean memory ratio: {GeometricMean(ratios)}");
    }

    private static string Cells(Outcome outcome) =>
        outcome.IsSolved ? $"{outcome.Memory.Peak / MemoryUse.Megabyte,10:F1} {outcome.Memory.Added / MemoryUse.Megabyte,8:F1}" : $"{outcome.Verdict,19}";
}
