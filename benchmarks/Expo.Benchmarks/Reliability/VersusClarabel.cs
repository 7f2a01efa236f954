using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Expo.Benchmarks.Fitting;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>Linear and quadratic programs beside Clarabel, and the linear ones beside HiGHS's interior point too. All get the same matrices.</summary>
internal sealed class VersusClarabel : IBenchmark
{
    // A short solve is repeated for this long, and the least time counts.
    private const double RepeatSeconds = 0.1;

    // For each file that it is named, it prints the status, objective, iterations and seconds of both peers. Set-up counts, and reading does not.
    private const string Script = """
        import json, sys, time
        import clarabel, highspy, numpy as np, scipy.sparse as sp

        limit, repeat = float(sys.argv[1]), float(sys.argv[2])

        def least(solve):
            times = []
            while sum(times) < repeat:
                *result, seconds = solve()
                times.append(seconds)
            return [*result, min(times)]

        for path in sys.stdin:
            d = {key: np.array([float(v) for v in values]) for key, values in json.load(open(path.strip())).items()}
            n, m = len(d["g"]), len(d["cl"])
            def matrix(name, rows):
                return sp.csc_matrix((d[name], (d[name + "r"].astype(int), d[name + "c"].astype(int))), shape=(rows, n))
            J, P = matrix("j", m), matrix("h", n).T.tocsc()
            rows, lower, upper = sp.vstack([J, sp.eye(n)]).tocsr(), np.r_[d["cl"], d["xl"]], np.r_[d["cu"], d["xu"]]
            same = lower == upper
            above, below = ~same & (upper < 1e19), ~same & (lower > -1e19)
            A, b = sp.vstack([rows[same], rows[above], -rows[below]]).tocsc(), np.r_[upper[same], upper[above], -lower[below]]
            cones = [clarabel.ZeroConeT(int(same.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]

            def by_clarabel():
                settings = clarabel.DefaultSettings()
                settings.verbose, settings.time_limit, settings.max_threads = False, limit, 1
                s = clarabel.DefaultSolver(P, d["g"], A, b, cones, settings).solve()
                return {"Solved": 0, "PrimalInfeasible": -5}.get(str(s.status), -1), s.obj_val, s.iterations, s.solve_time

            def by_highs():
                h, lp = highspy.Highs(), highspy.HighsLp()
                for name, value in dict(output_flag=False, solver="ipm", run_crossover="off", threads=1, time_limit=limit).items():
                    h.setOptionValue(name, value)
                lp.num_col_, lp.num_row_, lp.col_cost_ = n, m, d["g"]
                lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_ = d["xl"], d["xu"], d["cl"], d["cu"]
                lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = J.indptr, J.indices, J.data
                h.passModel(lp)
                start = time.perf_counter()
                h.run()
                seconds, status = time.perf_counter() - start, {"kOptimal": 0, "kInfeasible": -5}.get(h.getModelStatus().name, -1)
                return status, h.getInfo().objective_function_value, h.getInfo().ipm_iteration_count, seconds

            print(*least(by_clarabel), *(least(by_highs) if P.nnz == 0 else [-1, 0, 0, 0]), flush=True)
        """;

    private static readonly JsonSerializerOptions Json =
        new() { NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public string Name => "versus-clarabel";

    public string Usage => "FOLDER --peers CONDA-ENVIRONMENT [--only A,B] [--seconds S]: linear and quadratic programs beside Clarabel and HiGHS";

    public int Run(string[] arguments)
    {
        if (arguments.Length == 0 || !Directory.Exists(arguments[0]) || ProblemTable.Option(arguments, "--peers") is not { } prefix)
        {
            Console.Error.WriteLine($"Usage: {Name} {Usage}");
            return 2;
        }

        (double seconds, string[]? only) = (ProblemTable.Number(arguments, "--seconds", 60.0), ProblemTable.Option(arguments, "--only")?.Split(','));
        using var peers = new PeerEnvironment(prefix);
        using Process python = PeerEnvironment.Start(peers.Python, peers.Write("peers.py", Script), $"{seconds}", $"{RepeatSeconds}");
        List<(string Kind, Result[] Results)> rows = [];
        Console.WriteLine($"{"",-12} {"Expo",21} {"Clarabel",21} {"HiGHS",21}");
        foreach (KnownCase known in KnownCase.Programs(arguments[0]).Where(known => only?.Contains(known.Name) != false))
        {
            (string file, double constant) = Export(known.Read(), peers);
            python.StandardInput.WriteLine(file);
            double[] said = [.. (python.StandardOutput.ReadLine() ?? throw new InvalidOperationException($"The peers' script failed on {known.Name}."))
                .Split(' ').Select(word => double.TryParse(word, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];
            rows.Add((known.Kind, [
                Solve(known, seconds), .. said.Chunk(4).Select(peer => new Result(known.IsRight((Status)peer[0], peer[1] + constant), peer[2], peer[3]))]));
            Console.WriteLine($"{known.Name,-12} {string.Join(' ', rows[^1].Results.AsEnumerable())}");
        }

        python.StandardInput.Close();
        Summarise(rows);
        return 0;
    }

    private static void Summarise(List<(string Kind, Result[] Results)> rows)
    {
        Console.WriteLine("Expo over each peer, in geometric mean over the problems that both get right:");
        foreach (IGrouping<string, Result[]> kind in rows.GroupBy(row => row.Kind, row => row.Results))
        {
            foreach ((int k, string peer) in new[] { (1, "Clarabel"), (2, "HiGHS") }.Where(peer => kind.Any(row => row[peer.Item1].IsRight)))
            {
                double Ratio(Func<Result, double> cost) =>
                    Math.Exp(kind.Where(row => row[0].IsRight && row[k].IsRight && cost(row[0]) * cost(row[k]) > 0)
                        .Average(row => Math.Log(cost(row[0]) / cost(row[k]))));
                Console.WriteLine($"  {kind.Key,-10} {peer,-8} right {kind.Count(row => row[0].IsRight)} "
                    + $"and {kind.Count(row => row[k].IsRight)} of {kind.Count()}, "
                    + $"iterations {Ratio(result => result.Iterations):0.00}, time {Ratio(result => result.Seconds):0.00}");
            }
        }
    }

    // Each repeat reads the file afresh, so that it pays for its own analysis.
    private static Result Solve(KnownCase known, double limit)
    {
        List<Result> results = [];
        for (var watch = Stopwatch.StartNew(); results.Count == 0 || watch.Elapsed.TotalSeconds < RepeatSeconds;)
        {
            Problem<double> problem = known.Read();
            long start = Stopwatch.GetTimestamp();
            Solution<double> solution = problem.Solve(new() { ClockTimeLimit = limit });
            results.Add(new(known.IsRight(solution.Status, solution.Objective), solution.Inform.Iterations, Stopwatch.GetElapsedTime(start).TotalSeconds));
        }

        return results.MinBy(result => result.Seconds)!;
    }

    private static (string File, double Constant) Export(Problem<double> problem, PeerEnvironment peers)
    {
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        double[] x = new double[n], c = new double[m], g = new double[n];
        double[] j = new double[problem.JacobianRows.Length], h = new double[problem.HessianRows.Length];
        problem.EvalFc(x, out double constant, c);
        problem.EvalGj(x, g, j);
        problem.EvalHl(x, new double[m], h);
        double[] Shifted(ReadOnlyMemory<double> bounds) => [.. bounds.ToArray().Zip(c, (bound, offset) => bound - offset)];
        var data = new
        {
            g,
            j,
            jr = problem.JacobianRows,
            jc = problem.JacobianColumns,
            h,
            hr = problem.HessianRows,
            hc = problem.HessianColumns,
            xl = problem.VariableLower,
            xu = problem.VariableUpper,
            cl = Shifted(problem.ConstraintLower),
            cu = Shifted(problem.ConstraintUpper),
        };
        return (peers.Write("problem.json", JsonSerializer.Serialize(data, Json)), constant);
    }

    private sealed record Result(bool IsRight, double Iterations, double Seconds)
    {
        public override string ToString() => Seconds == 0 ? $"{"",21}" : $"{(IsRight ? "" : "WRONG"),5} {Iterations,4} {1000 * Seconds,7:0.00} ms";
    }
}
