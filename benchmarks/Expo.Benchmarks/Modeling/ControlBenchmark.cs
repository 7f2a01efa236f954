using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Expo.Benchmarks.Fitting;
using Expo.Benchmarks.Ldl;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Tests;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Modeling;

/// <summary>Trajectories and a closed loop beside CasADi with Ipopt and with fatrop, and a controller under its limits.</summary>
internal sealed class ControlBenchmark : IBenchmark
{
    private const int Steps = 400, Leg = 100;
    private const double Hover = 9.81 / 4, Period = 0.05, Gust = 0.05;

    private static readonly string[] Peers = ["ipopt", "fatrop"];
    private static readonly (double X, double Y, double Radius)[] Pillars = [(1.5, 1.3, 0.6), (3, 3.3, 0.7), (4, 3.6, 0.4)];

    public string Name => "control";

    public string Usage => "[--peers CONDA-ENVIRONMENT]: trajectories and a quadrotor's closed loop, beside CasADi with Ipopt and with fatrop";

    public int Run(string[] arguments)
    {
        using PeerEnvironment? peers = ProblemTable.Option(arguments, "--peers") is { } prefix ? new(prefix) : null;
        IEnumerable<(string Name, double[] Figures)> Ask(params string[] words) => peers is null ? [] : Peers.Select(name => (name, PeerEnvironment
            .Run(peers.Python, ["-B", Path.Combine(AppContext.BaseDirectory, "Modeling", "peer_control.py"), peers.PathOf(""), name, .. words])
            .Select(line => line == "nan" ? double.NaN : double.Parse(line, CultureInfo.InvariantCulture)).ToArray()));

        foreach ((string name, OptimalControl<double> problem, Transcription mesh) in Trajectories())
        {
            // As for the peers, the model is built once.
            Model<double> model = problem.ToModel(mesh);
            Solution<double> own = model.Solve();
            Warmup.Run(() => model.Solve(), TimeSpan.FromSeconds(2));
            double seconds = Stopwatches.Best(7, () => model.Solve())[0], whole = Stopwatches.Best(7, () => problem.Solve(mesh))[0];
            Console.WriteLine($"{name}: {own.Status} at {own.Objective:G10} in {own.Inform.Iterations} iterations, "
                + $"{1e3 * seconds:F2} ms; {1e3 * whole:F1} ms with tracing and analysis");
            foreach ((string peer, double[] figures) in Ask(name))
            {
                Console.WriteLine($"  {peer}: {figures[2]:G10} in {figures[3]} iterations, {1e3 * figures[0]:F2} ms, "
                    + $"of which {1e3 * figures[1]:F2} in the functions; Expo takes {seconds / figures[0]:F2} of that");
            }
        }

        var random = new Random(1);
        double[][] winds = [new double[3 * Steps], [.. Enumerable.Range(0, 3 * Steps).Select(_ => Gust * random.Normal())]];
        Control<double> control = new Control<double>().WithTolerance(1e-6);
        (double Median, double Worst)[] times = [Fly("calm", control, winds[0]), Fly("gusts", control, winds[1])];
        for (int k = 0; k < winds.Length && peers is not null; k++)
            File.WriteAllBytes(peers.PathOf($"wind{k}"), MemoryMarshal.AsBytes<double>(winds[k]));
        foreach ((string peer, double[] all) in Ask("loop", "wind0", "wind1"))
        {
            foreach ((int k, double[] figures) in all.Chunk(4).Index())
            {
                Console.WriteLine($"  {peer}, {(k == 0 ? "calm" : "gusts")}: cost {figures[3]:F1}; median {1e3 * figures[0]:F2} ms, "
                    + $"of which {1e3 * figures[2]:F2} in the functions; worst {1e3 * figures[1]:F1} ms; "
                    + $"Expo takes {times[k].Median / figures[0]:F2} and {times[k].Worst / figures[1]:F2} of these");
            }
        }

        Fly("3 iterations", control with { MaxIterations = 3 }, winds[0]);
        Fly("1 iteration", control with { MaxIterations = 1 }, winds[0]);
        Fly("a deadline of 5 ms, in gusts", control with { ClockTimeLimit = 0.005 }, winds[1]);
        Console.WriteLine($"ten times the horizon takes {IterationTime(600) / IterationTime(60):F1} times as long for an iteration");
        return 0;
    }

    private static IEnumerable<(string Name, OptimalControl<double> Problem, Transcription Mesh)> Trajectories()
    {
        var cart = new OptimalControl<double>(2);
        (Variable<double>[] x, Variable<double>[] u) = (cart.AddStates("x", new double[4], [1, Math.PI, 0, 0]), cart.AddControls("u", 1, -20, 20));
        cart.SetRates(x, Plant.Cart(x, u));
        (x[0].Lower, x[0].Upper) = (-2, 2);
        cart.Minimize(running: Square(u[0]));
        yield return ("cart", cart, Shooting(100) with { Substeps = 4 });
        yield return ("quadrotor", Crossing(60), Shooting(60));

        var arm = new OptimalControl<double>(2);
        (x, u) = (arm.AddStates("x", new double[6], [1, 1, 1, 0, 0, 0]), arm.AddControls("u", 3));
        arm.SetRates(x, Plant.Arm(x, u));
        arm.Minimize(stage: 2.0 / 40 * (SquaredNorm(u) + SquaredNorm(x[3..])));
        yield return ("arm", arm, Shooting(40));
    }

    private static Transcription Shooting(int intervals) => new() { Method = TranscriptionMethod.MultipleShooting, Intervals = intervals };

    private static (OptimalControl<double> Problem, Variable<double>[] X, Expression<double> Effort) Quadrotor(double duration, double tilt, double[]? goal)
    {
        var problem = new OptimalControl<double>(duration);
        Variable<double>[] x = problem.AddStates("x", new double[12], goal), u = problem.AddControls("u", 4, 0, 5, Hover);
        problem.SetRates(x, Plant.Quadrotor(x, u));
        x[6..8].SetBounds([-tilt, -tilt], [tilt, tilt]);
        Array.ForEach(Pillars, pillar => problem.AddPathConstraint(Square(x[0] - pillar.X) + Square(x[1] - pillar.Y) >= pillar.Radius * pillar.Radius));
        return (problem, x, u.Select(thrust => Square(thrust - Hover)).Sum());
    }

    private static OptimalControl<double> Crossing(int intervals)
    {
        (OptimalControl<double> problem, Variable<double>[] x, Expression<double> effort) = Quadrotor(3, 1, [5, 5, 1, .. new double[9]]);
        problem.Minimize(stage: 3.0 / intervals * (effort + (0.1 * SquaredNorm(x[9..]))));
        return problem;
    }

    private static double IterationTime(int intervals)
    {
        Model<double> model = Crossing(intervals).ToModel(Shooting(intervals));
        return Stopwatches.Best(3, () => model.Solve())[0] / model.Solve().Inform.Iterations;
    }

    private static (double Median, double Worst) Fly(string name, Control<double> control, double[] wind)
    {
        (OptimalControl<double> problem, Variable<double>[] x, Expression<double> effort) = Quadrotor(20 * Period, 0.6, null);
        double[] far = [5, 5, 1], state = new double[12], thrusts = new double[4], times = new double[Steps];
        Expression<double>[] goal = [.. far.Select((value, j) => problem.AddReference($"goal[{j}]", value))];
        problem.Minimize(stage: SquaredNorm(x[..3] - goal) + (0.1 * (SquaredNorm(x[3..]) + effort)));
        using var controller = new Controller<double>(problem, Shooting(20), control);
        Integrator<double> plant = Integrator.RungeKutta<double>(12, 4, (_, states, inputs) => Plant.Quadrotor(states, inputs));
        (double cost, long bytes, int solved, int most, int all) = (0, 0, 0, 0, 0);
        for (int k = 0; k < Steps; k++)
        {
            double[] target = k / Leg % 2 == 0 ? far : new double[3];
            (long before, long begun) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
            StepReport<double> report = controller.Step(state, target, thrusts);
            (times[k], bytes) = (Stopwatch.GetElapsedTime(begun).TotalSeconds, bytes + GC.GetAllocatedBytesForCurrentThread() - before);
            (solved, most, all) = (solved + (report.Status == Status.Solved ? 1 : 0), Math.Max(most, report.Inform.Iterations), all + report.Inform.Iterations);
            state = plant.Evaluate(state, thrusts, Period);
            for (int j = 0; j < 3; j++)
                (state[3 + j], cost) = (state[3 + j] + wind[(3 * k) + j], cost + Math.Pow(state[j] - target[j], 2));
        }

        (double median, double worst) = (times.Order().ElementAt(Steps / 2), times.Max());
        Console.WriteLine($"loop, {name}: cost {cost:F1}; {solved} of {Steps} solved, in {all} iterations and at most {most}; "
            + $"first {1e3 * times[0]:F2} ms, median {1e3 * median:F2}, worst {1e3 * worst:F1}; {bytes} bytes in all");
        return (median, worst);
    }
}
