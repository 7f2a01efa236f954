using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>Counts the false and the missing verdicts on generated problems whose outcomes are known by construction.</summary>
internal sealed class VerdictsBenchmark : IBenchmark
{
    public string Name => "verdicts";

    public string Usage => "[--count N] [--seed FIRST] [--kind NAME] [--way NAME] [--precision single|double|quad] [--list N] [--off HEURISTIC+...] "
        + "[--jobs N] [--log LEVEL]: false and missing verdicts on generated problems";

    public int Run(string[] arguments) => ProblemTable.Option(arguments, "--precision") switch
    {
        "single" => Run<float>(arguments),
        "quad" => Run<Float128>(arguments),
        _ => Run<double>(arguments),
    };

    private static int Run<T>(string[] arguments)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var control = new Control<T>
        {
            PrintLevel = ProblemTable.Number(arguments, "--log", 0),
            SwitchedOff = ProblemTable.Option(arguments, "--off") is { } off ? HeuristicsBenchmark.Mask(off) : 0,
        };
        (int first, int count) = (ProblemTable.Number(arguments, "--seed", 0), ProblemTable.Number(arguments, "--count", control.PrintLevel > 0 ? 1 : 10_000));
        (string? only, Way? way) =
            (ProblemTable.Option(arguments, "--kind"), Enum.TryParse(ProblemTable.Option(arguments, "--way"), out Way named) ? named : null);
        if (control.PrintLevel > 0)
            Console.WriteLine(Generator.Draw(first, typeof(T) == typeof(float), only));

        Dictionary<string, (int Count, int False, int Missing, long Iterations)> kinds = Generator.Names.ToDictionary(name => name, _ => (0, 0, 0, 0L));
        int listed = ProblemTable.Number(arguments, "--list", 3);
        foreach (GeneratedCase result in ParallelEnumerable.Range(first, count).WithDegreeOfParallelism(Jobs.Count(arguments))
            .Select(seed => GeneratedCase.Solve(seed, control, only, way)))
        {
            string kind = result.Problem.Kind.Split('@')[0];
            (int seen, int wrong, int missing, long iterations) = kinds[kind];
            if ((result.Fault is not null && wrong++ < listed) || (result.LacksVerdict && missing++ < listed))
                Console.WriteLine(result);
            kinds[kind] = (seen + 1, wrong, missing, iterations + result.Iterations);
        }

        Console.WriteLine($"{"kind",-18} {"problems",9} {"false",6} {"none",6} {"iterations",10}");
        foreach ((string kind, (int seen, int wrong, int missing, long iterations)) in kinds.Where(kind => kind.Value.Count > 0))
            Console.WriteLine($"{kind,-18} {seen,9} {wrong,6} {missing,6} {(double)iterations / seen,10:F1}");
        (int allWrong, int allMissing) = (kinds.Values.Sum(kind => kind.False), kinds.Values.Sum(kind => kind.Missing));
        Console.WriteLine($"{"all",-18} {count,9} {allWrong,6} {allMissing,6} {(double)kinds.Values.Sum(kind => kind.Iterations) / count,10:F1}");
        return allWrong > 0 ? 1 : 0;
    }
}
