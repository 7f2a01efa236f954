using Expo.Modeling;

namespace Expo.Benchmarks.Modeling;

internal sealed class AslBenchmark : IBenchmark
{
    public string Name => "versus-asl";

    public string Usage =>
        "NL_FOLDER [COUNT]: one evaluation of functions, Jacobian and Hessian on the COUNT (20) largest .nl files, beside the AMPL Solver Library";

    public int Run(string[] arguments)
    {
        if (arguments.Length == 0)
            return Help.Show(this);

        var asl = new Asl();
        List<double> ratios = [];
        Console.WriteLine($"{"problem",-12} {"n",6} {"m",6} {"Expo µs",10} {"ASL µs",10} {"ASL/Expo",9}");
        foreach (FileInfo file in new DirectoryInfo(arguments[0]).GetFiles("*.nl")
            .OrderByDescending(file => file.Length).ThenBy(file => file.Name, StringComparer.Ordinal)
            .Take(arguments.Length > 1 ? int.Parse(arguments[1], null) : 20))
        {
            Problem<double> problem = ProblemFile.Read<double>(file.FullName);
            var work = new Workload(problem);
            AslProblem peer = asl.Open(file.FullName);
            double[] x = work.NextPoint();
            (double ours, double theirs) = (work.Evaluate(x), peer.Evaluate(x, work.Y, work.C, work.G));
            if (!(Math.Abs(ours - theirs) <= 1e-9 * Math.Max(1, Math.Abs(theirs))))
                throw new InvalidOperationException($"{problem.Name}: the objective is {ours} here and {theirs} in the AMPL Solver Library.");

            ours = Workload.Seconds(() => work.Evaluate(work.NextPoint()));
            theirs = Workload.Seconds(() => peer.Evaluate(work.NextPoint(), work.Y, work.C, work.G));
            ratios.Add(theirs / ours);
            Console.WriteLine(
                $"{problem.Name,-12} {problem.VariableCount,6} {problem.ConstraintCount,6} {1e6 * ours,10:F2} {1e6 * theirs,10:F2} {ratios[^1],9:F1}");
        }

        Console.WriteLine($"geometric mean of ASL's time over Expo's: {Math.Exp(ratios.Average(Math.Log)):F1}; least: {ratios.Min():F1}");
        return 0;
    }
}
