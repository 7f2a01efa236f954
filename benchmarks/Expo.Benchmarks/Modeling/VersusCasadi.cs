using System.Diagnostics;
using System.Globalization;
using Expo.Benchmarks.Fitting;
using Expo.Benchmarks.Ipopt;
using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Modeling;

/// <summary>Traced functions, tables, sums over data and reverse sweeps, beside CasADi and statsmodels.</summary>
internal sealed class VersusCasadi : IBenchmark
{
    private const int Knots = 20_000, Rows = 100_000, Columns = 50, SimulationSteps = 20_000, Edits = 20_000;

    public string Name => "versus-casadi";

    public string Usage => "[PREFIX]  functions, tables and sums over data, beside a conda environment's casadi and statsmodels, which need gcc";

    public int Run(string[] arguments)
    {
        using PeerEnvironment? peers = arguments is [string prefix] ? new(prefix) : null;
        string script = Path.Combine(AppContext.BaseDirectory, "Modeling", "peer_functions.py");
        double[] Peer(params string[] words) => peers is null
            ? [double.NaN, double.NaN, double.NaN]
            : [.. PeerEnvironment.Run(peers.Python, [script, peers.PathOf(""), .. words]).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

        Console.WriteLine($"{"",-44} {"Expo, ms",10} {"peer, ms",10} {"ratio",6}");
        bool agrees = true;
        foreach (Plant plant in Plant.All)
            agrees &= Compare(plant, Peer(plant.Name));

        double[] knots = [.. Enumerable.Range(0, Knots).Select(k => k / 100.0)], values = Array.ConvertAll(knots, Math.Sin);
        Row("a cubic table of 20,000 knots", Least(() => LookupTable.Cubic(knots, values)), Peer("table")[0]);
        return CompareRegression(peers?.PathOf("rows.bin"), () => Peer("logistic")) & Simulate() & Edit() && agrees ? 0 : 1;
    }

    private static void Row(string what, double own, double peer) => Console.WriteLine($"{what,-44} {1e3 * own,10:F3} {1e3 * peer,10:F3} {own / peer,6:F2}");

    private static double Least(Action work, int runs = 5) => Enumerable.Range(0, runs).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });

    private static (double Seconds, double Megabytes) Cost(Action work)
    {
        double seconds = 0, megabytes = MemoryUse.Of(() => seconds = Least(work, runs: 1)).Added / MemoryUse.Megabyte;
        return (seconds, megabytes);
    }

    private static bool Compare(Plant plant, double[] peer)
    {
        Row($"{plant.Name}: build, with second derivatives", Least(() => _ = plant.Trajectory(plant.Steps).ToProblem().HessianRows), peer[0]);
        Problem<double> problem = plant.Trajectory(plant.Steps).ToProblem();
        (double[] x, double[] c, double[] g) = (problem.Start.ToArray(), new double[problem.ConstraintCount], new double[problem.VariableCount]);
        (double[] j, double[] h, double[] y) = (new double[problem.JacobianRows.Length], new double[problem.HessianRows.Length], [.. c.Select(_ => 1.0)]);
        Row($"{plant.Name}: values and both derivatives", Least(runs: 300, work: () =>
        {
            x[^1] += 1e-3;
            _ = problem.EvalFc(x, out _, c) && problem.EvalGj(x, g, j) && problem.EvalHl(x, y, h);
        }), peer[1]);

        // Both must have stated the same plant.
        double sum = plant.Step(plant.Time / plant.Steps).Evaluate([.. Enumerable.Range(1, plant.States + plant.Controls).Select(k => k / 20.0)]).Sum();
        return !(Math.Abs(sum - peer[2]) > 1e-10);
    }

    private static bool CompareRegression(string? file, Func<double[]> runPeer)
    {
        (double[][] data, Solution<double>? fit, double seconds) = ([], null, 0);
        Regress(Sample(1000));
        double megabytes = Cost(() =>
        {
            data = Sample(Rows);
            seconds = Least(() => fit = Regress(data), runs: 1);
        }).Megabytes;
        if (file is not null)
            File.WriteAllBytes(file, [.. data.SelectMany(column => column.SelectMany(BitConverter.GetBytes))]);

        double[] peer = runPeer();
        Row("logistic regression, 100,000 rows of 50", Math.Min(seconds, Least(() => Regress(data), runs: 2)), peer[0]);
        Console.WriteLine($"  its peak memory, data included, is {megabytes * MemoryUse.Megabyte / (8.0 * Rows * data.Length):F1} times the data's");
        return fit!.Status == Status.Solved && !(Math.Abs(fit.Objective - peer[1]) > 1e-9 * fit.Objective);
    }

    private static double[][] Sample(int rows)
    {
        var random = new Random(1);
        double[][] x = [.. Enumerable.Range(0, Columns).Select(_ => Enumerable.Range(0, rows).Select(_ => (2 * random.NextDouble()) - 1).ToArray())];
        return [.. x, [.. Enumerable.Range(0, rows).Select(i => random.NextDouble() * (1 + Math.Exp(x[0][i] - x[1][i] - (2 * x[2][i]))) < 1 ? 1.0 : 0)]];
    }

    private static Solution<double> Regress(double[][] data)
    {
        var model = new Model<double>();
        Variable<double>[] weights = model.AddVariables(Columns);
        model.Minimize(model.SumOverRows(data, row =>
        {
            Expression<double> z = Dot<double>(weights, row[..Columns]);
            return Softplus(z) - (row[Columns] * z);
        }));
        return model.Solve();
    }

    /// <summary>A pendulum is swung to an angle by a torque in each step, with no states as variables.</summary>
    private static bool Simulate()
    {
        Solution<double> Solve(int steps)
        {
            (var model, double h) = (new Model<double>(), 2.0 / steps);
            VectorFunction<double> step = VectorFunction.Trace<double>(3, v => [v[0] + (h * v[1]), v[1] + (h * (v[2] - Sin(v[0]) - (0.1 * v[1])))]);
            Variable<double>[] torque = model.AddVariables(steps);
            Expression<double>[] last = torque.Aggregate((Expression<double>[])[0, 0], (state, u) => step.Call([.. state, u]));
            model.Minimize((h * SquaredNorm(torque)) + (100 * SquaredNorm(last - [1.0, 0])));
            return model.Solve(new() { HessianAvailable = false });
        }

        bool isSolved = Solve(SimulationSteps / 10).Status == Status.Solved;
        (double Seconds, double Megabytes) Measure(int steps)
        {
            Inform<double> inform = default;
            (double seconds, double megabytes) = Cost(() => inform = Solve(steps).Inform);
            Console.WriteLine($"a simulation of {steps} steps: {inform.Status}, {inform.Iterations} iterations, {seconds:F2} s, {megabytes:F0} MB");
            isSolved &= inform.Status == Status.Solved;
            return (seconds, megabytes);
        }

        var (tenth, full) = (Measure(SimulationSteps / 10), Measure(SimulationSteps));
        Console.WriteLine($"  growth: time {full.Seconds / tenth.Seconds:F1}, memory {full.Megabytes / tenth.Megabytes:F1}");
        return isSolved;
    }

    private static bool Edit()
    {
        bool isSolved = true;
        double Seconds(bool isFresh) => Least(runs: 1, work: () =>
        {
            var model = new Model<double>();
            for (int k = 0; k < Edits; k++)
            {
                model = isFresh ? new() : model;
                IReadOnlyList<Variable<double>> x = model.Variables.Count > 0 ? model.Variables : model.AddVariables(5);
                model.Minimize(Sum(x, variable => Square(variable - k - (variable.Index / 7.0))));
                isSolved &= model.Solve().Status == Status.Solved;
            }
        });
        Console.WriteLine($"20,000 objectives in turn: {Seconds(isFresh: false):F2} s in one model, {Seconds(isFresh: true):F2} s in fresh ones");
        return isSolved;
    }
}
