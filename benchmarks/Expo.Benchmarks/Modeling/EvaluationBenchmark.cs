using System.Diagnostics;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Modeling;

internal sealed class EvaluationBenchmark : IBenchmark
{
    public string Name => "evaluation";

    public string Usage => "TABLE SIF_FOLDER [NAME]...: the time and memory to read each problem, and the time of its callbacks";

    public int Run(string[] arguments)
    {
        if (arguments.Length < 2)
            return Help.Show(this);

        List<double> totals = [];
        Console.WriteLine($"{"problem",-11} {"n",7} {"Jacobian",9} {"Hessian",9} {"read ms",8} "
            + $"{"MB kept",8} {"MB made",8} {"f, c µs",10} {"+ g, J µs",10} {"+ H µs",10}");
        foreach (IReadOnlyDictionary<string, string> row in Table.Read(arguments[0]).Where(row => arguments.Length == 2 || arguments.Contains(row["name"])))
            totals.Add(Measure(Path.Combine(arguments[1], row["name"] + ".SIF"), Table.Parameters(row.GetValueOrDefault("parameters"))));
        Console.WriteLine($"geometric mean of a whole evaluation: {1e6 * Math.Exp(totals.Average(Math.Log)):F2} µs");
        return 0;
    }

    private static double Measure(string path, Dictionary<string, string> parameters)
    {
        const double Budget = 0.01;
        (long kept, long made) = (GC.GetTotalMemory(forceFullCollection: true), GC.GetTotalAllocatedBytes());
        var clock = Stopwatch.StartNew();
        Problem<double> problem = ProblemFile.Read<double>(path, parameters);
        int hessianCount = problem.HessianRows.Length;
        double read = clock.Elapsed.TotalSeconds;
        (kept, made) = (GC.GetTotalMemory(forceFullCollection: true) - kept, GC.GetTotalAllocatedBytes() - made);

        var work = new Workload(problem);
        double[] times = [.. Enumerable.Range(0, 3).Select(order => Workload.Seconds(() => work.Evaluate(work.NextPoint(), order), Budget))];
        Console.WriteLine($"{problem.Name,-11} {problem.VariableCount,7} {problem.JacobianRows.Length,9} {hessianCount,9} "
            + $"{1e3 * read,8:F1} {kept / 1e6,8:F1} {made / 1e6,8:F1} {1e6 * times[0],10:F2} {1e6 * times[1],10:F2} {1e6 * times[2],10:F2}");
        return times[2];
    }
}
