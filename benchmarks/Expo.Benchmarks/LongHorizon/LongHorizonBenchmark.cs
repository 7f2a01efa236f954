using System.Diagnostics;
using Expo.Benchmarks.Ipopt;
using Expo.Tests;

namespace Expo.Benchmarks.LongHorizon;

/// <summary>Expo&lt;float, long&gt; on millions of variables, through callbacks, with the answer checked in double.</summary>
internal sealed class LongHorizonBenchmark : IBenchmark
{
    private const int DefaultVariables = 5_000_000, WarmUpVariables = 2000;
    private const double CheckTolerance = 1e-3;

    public string Name => "long-horizon";

    public string Usage => "[VARIABLES]  a control problem with 5 million variables in single precision, and with a tenth of them";

    public int Run(string[] arguments)
    {
        int variables = DefaultVariables;
        if (arguments.Length > 0 && !(int.TryParse(arguments[0], out variables) && variables >= WarmUpVariables))
        {
            Console.Error.WriteLine($"VARIABLES must be a whole number of at least {WarmUpVariables}.");
            return 2;
        }

        Console.WriteLine("Memory is what the problem, the answer and the solver add to the process at its peak.");
        Console.WriteLine($"{"variables",10} {"status",8} {"iterations",10} {"seconds",8} {"MB",7} {"bytes/variable",14} {"residual",9}");
        Solve(WarmUpVariables / 2);
        var tenth = Measure(variables / 20);
        var full = Measure(variables / 2);
        double growth = full.Seconds / tenth.Seconds;
        Console.WriteLine($"growth: time {growth:F1}, time per iteration {growth * tenth.Iterations / full.Iterations:F1}, "
            + $"memory {(double)full.Bytes / tenth.Bytes:F1}");
        return tenth.Solved && full.Solved ? 0 : 1;
    }

    private static (bool Solved, double Seconds, int Iterations, long Bytes) Measure(int steps)
    {
        Result? result = null;
        long bytes = MemoryUse.Of(() => result = Solve(steps)).Added;

        TrackingProblem<double> exact = new(steps);
        (int[] rows, int[] columns) = exact.JacobianEntries<int>();
        double[] zeros = new double[steps];
        var check = SolutionCheck<double>.Of(exact, rows, columns, zeros, zeros, exact.Lower, exact.Upper, Widen(result!.X), Widen(result.Y), Widen(result.Z));
        Console.WriteLine(
            $"{2 * steps,10} {result.Inform.Status,8} {result.Inform.Iterations,10} {result.Seconds,8:F2} "
            + $"{bytes / MemoryUse.Megabyte,7:F0} {bytes / (2 * steps),14} {check.Worst,9:0.0e0}");
        Timings time = result.Inform.ClockTime;
        Console.WriteLine(
            $"{"",10} seconds to analyse {time.Analyse:F2}, factorise {time.Factorize:F2}, solve {time.Solve:F2}, and in callbacks {time.Callbacks:F2}");
        return (result.Inform.Status == Status.Solved && check.Passes(CheckTolerance), result.Seconds, result.Inform.Iterations, bytes);
    }

    private static Result Solve(int steps)
    {
        TrackingProblem<float> problem = new(steps);
        (long[] rows, long[] columns) = problem.JacobianEntries<long>();
        float[] x = new float[2 * steps], y = new float[steps], z = new float[2 * steps], zeros = new float[steps];

        var clock = Stopwatch.StartNew();
        using Expo<float, long> solver = new(new Control<float>());
        if (solver.Import(2L * steps, steps, JacobianPattern.Coordinate<long>(rows, columns), HessianPattern.Diagonal<long>()) >= 0)
            solver.SolveHessianDirect(zeros, zeros, problem.Lower, problem.Upper, x, y, z, new float[steps], new float[2 * steps], problem);
        return new(solver.Information, clock.Elapsed.TotalSeconds, x, y, z);
    }

    private static double[] Widen(float[] values) => Array.ConvertAll(values, value => (double)value);

    private sealed record Result(Inform<float> Inform, double Seconds, float[] X, float[] Y, float[] Z);
}
