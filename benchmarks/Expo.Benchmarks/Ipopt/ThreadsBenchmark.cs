using System.Diagnostics;
using System.Runtime.InteropServices;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Ipopt;

/// <summary>Whole solves on two threads beside the same on one.</summary>
internal sealed class ThreadsBenchmark : IBenchmark
{
    private const int Runs = 3;
    private const double LongSeconds = 1;

    public string Name => "threads";

    public string Usage => "TABLE FOLDER [NAME]...  the time of whole solves on two threads beside one";

    public int Run(string[] arguments)
    {
        Trial[] trials;
        try
        {
            trials = arguments is [string table, string folder, .. string[] names] ? Trial.FromTable(table, folder, names) : throw new IOException($"Usage: {Name} {Usage}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(error.Message);
            return 2;
        }

        Console.WriteLine($"{"problem",-22} {"ms on one",10} {"on two",10} {"speed-up",9} {"analysis",9} {"factors",9} {"solves",9} {"formulas",9}  bits");
        (double Seconds, double SpeedUp, bool Agrees)[] results = [.. trials.Select(Measure)];
        double[] slow = [.. results.Where(result => result.Seconds > LongSeconds).Select(result => result.SpeedUp)];
        Console.WriteLine($"geometric mean speed-up: {Comparison.GeometricMean([.. results.Select(result => result.SpeedUp)])}; on the {slow.Length} that take over a second: {Comparison.GeometricMean(slow)}");
        return results.All(result => result.Agrees) ? 0 : 1;
    }

    private static (double Seconds, double SpeedUp, bool Agrees) Measure(Trial trial)
    {
        Problem<double> problem = ProblemFile.Read<double>(trial.Path, Table.Parameters(trial.Parameters));
        Control<double> control = new Control<double> { ClockTimeLimit = trial.TimeLimit }.WithTolerance(IContender.Tolerance);
        problem.Solve(control with { MaxIterations = 1, Threads = 2 });

        // The two take turns, and the best run of each counts.
        (Timed One, Timed Two)[] runs = [.. Enumerable.Range(0, Runs).Select(_ => (Time(problem, control), Time(problem, control with { Threads = 2 })))];
        (Timed one, Timed two) = (runs.MinBy(run => run.One.Seconds).One, runs.MinBy(run => run.Two.Seconds).Two);
        (Timings a, Timings b) = (one.Solution.Inform.ClockTime, two.Solution.Inform.ClockTime);
        bool agrees = runs.All(run => MemoryMarshal.AsBytes(run.Two.Solution.X.Span).SequenceEqual(MemoryMarshal.AsBytes(one.Solution.X.Span)));
        Console.WriteLine(
            $"{trial.Name,-22} {1e3 * one.Seconds,10:F1} {1e3 * two.Seconds,10:F1} {one.Seconds / two.Seconds,9:F2} {a.Analyse / b.Analyse,9:F2} "
            + $"{a.Factorize / b.Factorize,9:F2} {a.Solve / b.Solve,9:F2} {a.Callbacks / b.Callbacks,9:F2}  {(agrees ? "same" : "DIFFER")}");
        return (one.Seconds, one.Seconds / two.Seconds, agrees);
    }

    private static Timed Time(Problem<double> problem, Control<double> control)
    {
        long start = Stopwatch.GetTimestamp();
        Solution<double> solution = problem.Solve(control);
        return new(solution, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private readonly record struct Timed(Solution<double> Solution, double Seconds);
}
