using System.Diagnostics;
using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Modeling;

/// <summary>The time of a controller's solves in a new process with .NET's default settings, with and without <see cref="Warmup"/>.</summary>
internal sealed class WarmupBenchmark : IBenchmark
{
    private const int Horizon = 60, Periods = 100, LaterSolves = 10_000;
    private const double TimeStep = 0.15, LargestTorque = 0.6;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(5);

    public string Name => "warm-up";

    public string Usage => " the first solves of a controller, with and without Warmup.Run";

    public int Run(string[] arguments)
    {
        if (arguments is [string mode])
            return Control(warmsUp: mode == "with");

        Console.WriteLine($"Milliseconds. The medians are of {Periods} periods: the first, and those after {LaterSolves} more solves.");
        Console.WriteLine($"{"Warmup.Run",-10} {"the call",9} {"first",9} {"median",9} {"later",9} {"ratio",6}");
        return Math.Max(RunAlone("without"), RunAlone("with"));
    }

    private static int Control(bool warmsUp)
    {
        var model = new Model<double>();
        Parameter<double> angle = model.AddParameter(Math.PI + 0.3);
        BuildPendulum(model, angle);
        Solution<double> plan = model.Solve();

        long start = Stopwatch.GetTimestamp();
        if (warmsUp)
            Warmup.Run(() => Solve(Random.Shared.Next(Periods)));
        double call = Stopwatch.GetElapsedTime(start).TotalMilliseconds;

        double[] early = TimePeriods();
        for (int solve = 0; solve < LaterSolves; solve++)
            Solve(solve);
        (double median, double later) = (Median(early), Median(TimePeriods()));
        Console.WriteLine($"{(warmsUp ? "with" : "without"),-10} {call,9:F0} {early[0],9:F3} {median,9:F3} {later,9:F3} {median / later,6:F2}");
        return 0;

        void Solve(int period)
        {
            angle.Value = Math.PI + (0.3 * Math.Cos(period));
            if (model.Solve(start: plan).Status != Status.Solved)
                throw new InvalidOperationException($"Period {period} is not solved.");
        }

        double[] TimePeriods()
        {
            double[] times = new double[Periods];
            for (int period = 0; period < Periods; period++)
            {
                Thread.Sleep(Period);
                long begun = Stopwatch.GetTimestamp();
                Solve(period);
                times[period] = Stopwatch.GetElapsedTime(begun).TotalMilliseconds;
            }

            return times;
        }
    }

    private static void BuildPendulum(Model<double> model, Expression<double> angle)
    {
        Expression<double> speed = model.AddParameter(0);
        List<Expression<double>> costs = [];
        for (int k = 0; k < Horizon; k++)
        {
            Variable<double> torque = model.AddVariable(lower: -LargestTorque, upper: LargestTorque);
            Variable<double> nextSpeed = model.AddVariable(), nextAngle = model.AddVariable(start: Math.PI);
            model.AddConstraint(nextSpeed == speed + (TimeStep * (torque - Sin(angle))));
            model.AddConstraint(nextAngle == angle + (TimeStep * nextSpeed));
            costs.Add(Square(nextAngle - Math.PI) + (0.1 * Square(nextSpeed)) + (0.1 * Square(torque)));
            (angle, speed) = (nextAngle, nextSpeed);
        }

        model.Minimize(costs.Sum());
    }

    private static double Median(double[] times) => times.Order().ElementAt(times.Length / 2);

    private int RunAlone(string mode)
    {
        string host = Environment.ProcessPath!;
        ProcessStartInfo start = new(
            host, Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(WarmupBenchmark).Assembly.Location, Name, mode] : [Name, mode]);

        // This program turns tiered compilation off, and a user's has it on.
        start.Environment["DOTNET_TieredCompilation"] = "1";
        using Process process = Process.Start(start)!;
        process.WaitForExit();
        return process.ExitCode;
    }
}
