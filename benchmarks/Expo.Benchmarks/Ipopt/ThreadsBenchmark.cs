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
            trials = arguments is [string table, string folder, .. string[] names]
                ? Trial.FromTable(table, folder, names)
                : throw new IOException($"Usage: {Name} {Usage}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(error.Message);
            return 2;
        }

        Console.WriteLine($"{"problem",-22} {"ms on one",10} {"on two",10} {"speed-up",9} "
            + $"{"ceiling",9} {"analysis",9} {"factors",9} {"solves",9} {"formulas",9}  bits");
        Result[] results = [.. trials.Select(Measure)], slow = [.. results.Where(result => result.Seconds > LongSeconds)];
        Console.WriteLine($"geometric mean speed-up: {Means(results)}; on the {slow.Length} that take over a second: {Means(slow)}");
        return results.All(result => result.Agrees) ? 0 : 1;
    }

    private static string Means(Result[] results) =>
        $"{Comparison.GeometricMean([.. results.Select(result => result.SpeedUp)])} (ceiling "
        + $"{Comparison.GeometricMean([.. results.Select(result => result.Ceiling)])})";

    private static Result Measure(Trial trial)
    {
        Problem<double> problem = Read(trial), twin = Read(trial);
        Control<double> control = new Control<double> { ClockTimeLimit = trial.TimeLimit }.WithTolerance(IContender.Tolerance);
        problem.Solve(control with { MaxIterations = 1, Threads = 2 });

        // They take turns, and the best run of each counts.
        (Timed One, Timed Two, double Pair)[] runs =
            [.. Enumerable.Range(0, Runs).Select(_ => (Time(problem, control), Time(problem, control with { Threads = 2 }), TimePair(problem, twin, control)))];
        (Timed one, Timed two) = (runs.MinBy(run => run.One.Seconds).One, runs.MinBy(run => run.Two.Seconds).Two);
        (Timings a, Timings b) = (one.Solution.Inform.ClockTime, two.Solution.Inform.ClockTime);
        bool agrees = runs.All(run => MemoryMarshal.AsBytes(run.Two.Solution.X.Span).SequenceEqual(MemoryMarshal.AsBytes(one.Solution.X.Span)));
        Result result = new(one.Seconds, one.Seconds / two.Seconds, 2 * one.Seconds / runs.Min(run => run.Pair), agrees);
        Console.WriteLine(
            $"{trial.Name,-22} {1e3 * one.Seconds,10:F1} {1e3 * two.Seconds,10:F1} {result.SpeedUp,9:F2} {result.Ceiling,9:F2} {a.Analyse / b.Analyse,9:F2} "
            + $"{a.Factorize / b.Factorize,9:F2} {a.Solve / b.Solve,9:F2} {a.Callbacks / b.Callbacks,9:F2}  {(agrees ? "same" : "DIFFER")}");
        return result;
    }

    private static Problem<double> Read(Trial trial) => ProblemFile.Read<double>(trial.Path, Table.Parameters(trial.Parameters));

    /// <summary>Two independent solves at once show the most that the second core can give, which is less than 2 if it shares a cache or its units.</summary>
    private static double TimePair(Problem<double> problem, Problem<double> twin, Control<double> control)
    {
        long start = Stopwatch.GetTimestamp();
        Parallel.Invoke(() => problem.Solve(control), () => twin.Solve(control));
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static Timed Time(Problem<double> problem, Control<double> control)
    {
        long start = Stopwatch.GetTimestamp();
        Solution<double> solution = problem.Solve(control);
        return new(solution, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private readonly record struct Result(double Seconds, double SpeedUp, double Ceiling, bool Agrees);

    private readonly record struct Timed(Solution<double> Solution, double Seconds);
}
