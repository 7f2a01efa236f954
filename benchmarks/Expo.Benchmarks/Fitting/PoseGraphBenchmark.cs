using System.Globalization;
using Expo.Benchmarks.Ldl;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Tests;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Fitting;

/// <summary>A pose graph in the plane with Huber's loss, stated with residuals, beside Ceres. Both times include stating the problem.</summary>
internal sealed class PoseGraphBenchmark : IBenchmark
{
    private const int Poses = 3500, Side = 30, Rounds = 7;
    private const double PlaceError = 0.05, AngleError = 0.02, Scale = 3;

    private const string CeresProgram = """
        #include <ceres/ceres.h>
        #include <array>
        #include <chrono>
        #include <fstream>
        using namespace ceres;
        struct Edge {
            double x, y, t;
            template <class T> bool operator()(const T *p, const T *q, T *r) const {
                T c = cos(p[2]), s = sin(p[2]), dx = q[0] - p[0], dy = q[1] - p[1], dt = q[2] - p[2] - t;
                r[0] = (c * dx + s * dy - x) / 0.05; r[1] = (c * dy - s * dx - y) / 0.05; r[2] = atan2(sin(dt), cos(dt)) / 0.02;
                return true;
            }
        };
        int main(int, char **words) {
            std::vector<std::array<double, 5>> edges; std::ifstream file(words[1]); size_t count = 0;
            for (std::array<double, 5> e; file >> e[0] >> e[1] >> e[2] >> e[3] >> e[4];) { edges.push_back(e); count = std::max<size_t>(count, e[1] + 1); }
            double best = 1e9; Solver::Summary summary;
            for (int round = 0; round < atoi(words[3]); round++) {
                auto begin = std::chrono::steady_clock::now();
                std::vector<std::array<double, 3>> poses(count); Problem problem; auto *loss = new HuberLoss(3);
                for (auto &e : edges) {
                    double *p = poses[e[0]].data(), *q = poses[e[1]].data(), c = cos(p[2]), s = sin(p[2]);
                    if (e[1] == e[0] + 1) { q[0] = p[0] + c * e[2] - s * e[3]; q[1] = p[1] + s * e[2] + c * e[3]; q[2] = p[2] + e[4]; }
                    problem.AddResidualBlock(new AutoDiffCostFunction<Edge, 3, 3, 3>(new Edge{e[2], e[3], e[4]}), loss, p, q);
                }
                problem.SetParameterBlockConstant(poses[0].data());
                Solver::Options options; options.linear_solver_type = SPARSE_NORMAL_CHOLESKY; options.logging_type = SILENT;
                options.function_tolerance = atof(words[2]); options.max_num_iterations = 500;
                Solve(options, &problem, &summary);
                best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count());
            }
            printf("%g\n%.12g\n%zu\n", best, 2 * summary.final_cost, summary.iterations.size() - 1);
        }
        """;

    public string Name => "pose-graph";

    public string Usage => "[--peers CONDA-ENVIRONMENT] [--edges FILE]: a robust pose graph beside Ceres. A file has lines of: from to dx dy angle";

    public int Run(string[] arguments)
    {
        double[][] edges = ProblemTable.Option(arguments, "--edges") is { } path
            ? [.. File.ReadLines(path).Select(line => Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture)))]
            : Walk();
        Model<double> model = State(edges);
        Solution<double> solution = model.Solve();
        (double seconds, double again) = (Stopwatches.Best(Rounds, () => State(edges).Solve())[0], Stopwatches.Best(Rounds, () => model.Solve())[0]);
        Console.WriteLine($"{edges.Length} edges");
        Console.WriteLine(
            $"Expo: {solution.Status} at {solution.Objective:G12} in {solution.Inform.Iterations} iterations, {seconds:F3} s; {again:F3} s again");
        if (ProblemTable.Option(arguments, "--peers") is { } prefix)
        {
            using var peers = new PeerEnvironment(prefix);
            string file = peers.Write("edges.txt", string.Join('\n', edges.Select(edge => string.Join(' ', edge))));
            foreach (string tolerance in (string[])["1e-6", "1e-12"])
            {
                string[] lines = PeerEnvironment.Run(peers.CompileWithCeres(CeresProgram), file, tolerance, $"{Rounds}");
                double peer = double.Parse(lines[0], CultureInfo.InvariantCulture);
                Console.WriteLine($"Ceres, tolerance {tolerance}: {lines[1]} in {lines[2]} iterations, {peer:F3} s; Expo takes {seconds / peer:F2} of that");
            }
        }

        return solution.Status == Status.Solved ? 0 : 1;
    }

    private static Model<double> State(double[][] edges)
    {
        VectorFunction<double> misfit = VectorFunction.Trace<double>(9, v =>
        {
            Expression<double> c = Cos(v[2]), s = Sin(v[2]), dx = v[3] - v[0], dy = v[4] - v[1], turn = v[5] - v[2] - v[8];
            return [((c * dx) + (s * dy) - v[6]) / PlaceError, ((c * dy) - (s * dx) - v[7]) / PlaceError, Atan2(Sin(turn), Cos(turn)) / AngleError];
        });
        var model = new Model<double>();
        Variable<double>[][] poses = [.. Enumerable.Range(0, (int)edges.Max(edge => edge[1]) + 1).Select(_ => model.AddVariables(3))];
        Array.ForEach(poses[0], variable => variable.Fix(0));
        foreach (double[] edge in edges)
        {
            (Variable<double>[] p, Variable<double>[] q) = (poses[(int)edge[0]], poses[(int)edge[1]]);
            (double sine, double cosine) = Math.SinCos(p[2].Start);
            if (edge[1] == edge[0] + 1)
                q.SetStarts([p[0].Start + (cosine * edge[2]) - (sine * edge[3]), p[1].Start + (sine * edge[2]) + (cosine * edge[3]), p[2].Start + edge[4]]);

            model.AddResiduals(misfit.Call([.. p, .. q, edge[2], edge[3], edge[4]]), Loss.Huber, Scale);
        }

        return model;
    }

    /// <summary>A random walk on a grid, with an edge for each step, and one back to the last visit of a place.</summary>
    private static double[][] Walk()
    {
        (Random random, List<(int X, int Y, int Heading)> path, List<double[]> edges) = (new(1), [(0, 0, 0)], []);
        void Measure(int from, int to)
        {
            (double dx, double dy, (double s, double c)) =
                (path[to].X - path[from].X, path[to].Y - path[from].Y, Math.SinCos(path[from].Heading * Math.PI / 2));
            edges.Add([from, to, (c * dx) + (s * dy) + (PlaceError * random.Normal()), (c * dy) - (s * dx) + (PlaceError * random.Normal()),
                ((path[to].Heading - path[from].Heading) * Math.PI / 2) + (AngleError * random.Normal())]);
        }

        while (path.Count < Poses)
        {
            int heading = path[^1].Heading + (random.Next(3) == 0 ? random.Next(-1, 2) : 0);
            (int x, int y) = (path[^1].X + (int)Math.Round(Math.Cos(heading * Math.PI / 2)), path[^1].Y + (int)Math.Round(Math.Sin(heading * Math.PI / 2)));
            if (Math.Max(Math.Abs(x), Math.Abs(y)) > Side / 2)
                continue;

            int visit = path.FindLastIndex(pose => (pose.X, pose.Y) == (x, y));
            path.Add((x, y, heading));
            Measure(path.Count - 2, path.Count - 1);
            if (visit >= 0)
                Measure(visit, path.Count - 1);
        }

        return [.. edges];
    }
}
