using System.Diagnostics;
using System.Text.Json;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Ipopt;

/// <summary>The process in which trials run, so that a crash or a hang of native code costs one trial only.</summary>
internal sealed class TrialWorker : IBenchmark
{
    public const string Command = "trial-worker";

    /// <summary>Starts each reply, since Fortran code may print too.</summary>
    public const string ReplyMark = "@reply ";

    /// <summary>The request for a description of Ipopt. Every other request is a <see cref="Trial"/> in JSON.</summary>
    public const string DescribeIpopt = "describe";

    // A solve is repeated until it has reached both numbers of one pair, and the median counts.
    private static readonly (int Runs, double Seconds)[] Enough = [(101, 0), (3, 0.05), (1, 2)];

    private (string Path, string Parameters, Problem<double> Problem)? last;

    public string Name => Command;

    public string Usage => "  (started by the comparisons with Ipopt)";

    public int Run(string[] arguments)
    {
        while (Console.ReadLine() is { } request)
            Console.WriteLine(ReplyMark + JsonSerializer.Serialize(Reply(request), Trial.Json));
        return 0;
    }

    private static (Answer Answer, Timing Timing) Time(IContender contender, Problem<double> problem, bool timesCallbacks)
    {
        TimedFunctions functions = new(problem, timesCallbacks);
        long start = Stopwatch.GetTimestamp();
        Answer answer = contender.Solve(functions);
        return (answer, new((double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency, functions.Seconds));
    }

    private static (Answer Answer, Timing Timing) FirstRun(IContender contender, Problem<double> problem)
    {
        GC.Collect();
        (Answer answer, Timing timing) = Time(contender, problem, timesCallbacks: true);
        return (contender.Judge(answer), timing);
    }

    private static Timing MedianTime(IContender contender, Problem<double> problem, Timing first)
    {
        List<Timing> times = [first];
        while (!Enough.Any(enough => times.Count >= enough.Runs && times.Sum(time => time.Seconds) >= enough.Seconds))
            times.Add(Time(contender, problem, timesCallbacks: false).Timing);

        // The callbacks take the share that they had in the first run.
        double median = times.Select(time => time.Seconds).Order().ElementAt((times.Count - 1) / 2);
        return new(median, median * first.CallbackSeconds / first.Seconds);
    }

    private Outcome Reply(string request)
    {
        try
        {
            return request == DescribeIpopt
                ? new(Outcome.Solved) { Configuration = new(IpoptLibrary.Describe(), null) }
                : Measure(JsonSerializer.Deserialize<Trial>(request, Trial.Json)!);
        }
        catch (Exception error) when (error is InputException or DllNotFoundException)
        {
            Console.Error.WriteLine(error.Message);
            return new("unreadable");
        }
    }

    private Outcome Measure(Trial trial)
    {
        Problem<double> problem = Read(trial);
        IContender contender = trial.Solver == Solver.Expo ? new ExpoContender(problem, trial.TimeLimit) : new IpoptContender(problem, trial.TimeLimit);
        Configuration? configuration = contender.WarmUp();
        (Answer answer, Timing first) = FirstRun(contender, problem);
        if (contender.Retries(answer))
            (answer, first) = FirstRun(contender, problem);

        Outcome outcome = new(answer.IsSolved ? Outcome.Solved : answer.Status == 0 ? "wrong" : $"status {answer.Status}")
        {
            Variables = problem.VariableCount,
            Constraints = problem.ConstraintCount,
            Objective = answer.Objective,
            Iterations = answer.Iterations,
            Factorizations = answer.Factorizations,
            Configuration = configuration,
        };
        if (!answer.IsSolved)
            return outcome;
        if (trial.MeasuresMemory)
            return outcome with { Memory = MemoryUse.Of(() => contender.Solve(problem)) };

        (double seconds, double callbackSeconds) = MedianTime(contender, problem, first);
        return seconds < trial.TimeLimit ? outcome with { Seconds = seconds, CallbackSeconds = callbackSeconds } : outcome with { Verdict = "too slow" };
    }

    /// <summary>Both solvers get the very same object.</summary>
    private Problem<double> Read(Trial trial)
    {
        if (last?.Path != trial.Path || last?.Parameters != trial.Parameters)
        {
            last = null;
            last = (trial.Path, trial.Parameters, ProblemFile.Read<double>(trial.Path, Table.Parameters(trial.Parameters)));
        }

        return last!.Value.Problem;
    }

    private readonly record struct Timing(double Seconds, double CallbackSeconds);
}
