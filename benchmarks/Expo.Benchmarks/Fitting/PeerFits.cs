using System.Globalization;
using System.Runtime.InteropServices;
using Expo.Benchmarks.Ldl;
using Expo.Tests;
using MathNet.Numerics.Optimization;
using Column = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Expo.Benchmarks.Fitting;

/// <summary>The best time of a fit in seconds, or its calls, and the parameters that it found.</summary>
internal sealed record TimedFit(double Cost, double[] Parameters);

/// <summary>Fits cases with Ceres, SciPy and Math.NET, on one thread. Each times itself, without its start-up or the reading of the data.</summary>
internal sealed class PeerFits
{
    // One block of all the residuals with a fixed number of parameters, which is Ceres's quickest form.
    private const string CeresDriver = """
        #include <ceres/ceres.h>
        #include <chrono>
        #include <cstdio>
        using namespace ceres;
        static FILE *input; static int rounds; static double tolerance; static bool with_errors;
        static std::vector<double> take() {
            double count; if (fread(&count, 8, 1, input) != 1) exit(1);
            std::vector<double> values(count); if (fread(values.data(), 8, count, input) != count) exit(1);
            return values;
        }
        template <class F, int K> struct Residuals {
            const std::vector<double> *columns; const std::vector<double> &y;
            template <class T> bool operator()(const T *p, T *r) const {
                for (size_t i = 0; i < y.size(); i++) {
                    double x[K]; for (int k = 0; k < K; k++) x[k] = columns[k][i];
                    r[i] = F::at(p, x) - y[i];
                }
                return true;
            }
        };
        template <class F, int N, int K> void fit() {
            std::vector<double> start = take(), y = take(), columns[K], p;
            for (auto &column : columns) column = take();
            double best = 1e9;
            for (int round = 0; round < rounds; round++) {
                auto begin = std::chrono::steady_clock::now();
                p = start;
                Problem problem;
                problem.AddResidualBlock(new AutoDiffCostFunction<Residuals<F, K>, DYNAMIC, N>(new Residuals<F, K>{columns, y}, y.size()), nullptr, p.data());
                Solver::Options options; Solver::Summary summary;
                options.linear_solver_type = DENSE_QR; options.logging_type = SILENT;
                if (tolerance > 0) {
                    options.function_tolerance = options.gradient_tolerance = options.parameter_tolerance = tolerance;
                    options.max_num_iterations = 10000;
                }
                Solve(options, &problem, &summary);
                if (with_errors) {
                    Covariance::Options settings; settings.algorithm_type = DENSE_SVD; settings.min_reciprocal_condition_number = 1e-30;
                    Covariance covariance(settings); double matrix[N * N];
                    if (covariance.Compute(std::vector<const double *>{p.data()}, &problem)) covariance.GetCovarianceBlock(p.data(), p.data(), matrix);
                }
                best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count());
            }
            printf("%g", best); for (double value : p) printf(" %.17g", std::isfinite(value) ? value : 0); puts("");
        }
        """;

    private const string SciPyDriver = """
        import sys, time, warnings, numpy
        from numpy import exp, log, sqrt, sin, cos, arctan as atan, power as pow
        from scipy.optimize import curve_fit
        warnings.simplefilter("ignore")
        file, rounds, tolerance = open(sys.argv[1], "rb"), int(sys.argv[2]), float(sys.argv[3])
        options = dict(ftol=tolerance, xtol=tolerance, gtol=tolerance, maxfev=100000) if tolerance else {}
        def take(): return numpy.fromfile(file, count=int(numpy.fromfile(file, count=1)[0]))
        def fit(formula, predictors):
            start, y, x, times = take(), take(), numpy.array([take() for _ in range(predictors)]), []
            for _ in range(rounds):
                begin = time.perf_counter()
                try: p = curve_fit(formula, x, y, start, **options)[0]
                except RuntimeError: p = start
                times.append(time.perf_counter() - begin)
            print(min(times), *numpy.nan_to_num(p))
        """;

    // Its own count leaves out the calls for differences.
    private const string CallsDriver = """
        from scipy.optimize import least_squares
        def fit(formula, predictors):
            start, y, x, calls = take(), take(), numpy.array([take() for _ in range(predictors)]), []
            def residuals(p): calls.append(p); return formula(x, *p) - y
            p = least_squares(residuals, start, ftol=tolerance, xtol=tolerance, gtol=tolerance, max_nfev=100000, **options).x
            print(len(calls), *numpy.nan_to_num(p))
        """;

    private readonly PeerEnvironment environment;
    private readonly CurveCase[] cases;
    private readonly FormulaSource[] formulas;
    private readonly string data;

    public PeerFits(PeerEnvironment environment, CurveCase[] cases)
    {
        (this.environment, this.cases, formulas, data) =
            (environment, cases, Array.ConvertAll(cases, curve => new FormulaSource(curve)), environment.PathOf("data"));
        using FileStream file = File.Create(data);
        foreach (double[] values in cases.SelectMany(curve => (double[][])[curve.Start, curve.Y, .. curve.X]))
            file.Write(MemoryMarshal.AsBytes<double>([values.Length, .. values]));
    }

    /// <summary>With automatic derivatives and dense QR. A tolerance of 0 stands for the peer's defaults, here and below.</summary>
    public TimedFit[] Ceres(int rounds, double tolerance, bool withErrors = false) => Run(CompileCeres(), [withErrors ? "1" : "0"], rounds, tolerance);

    public TimedFit[] SciPy(int rounds, double tolerance) => RunSciPy([SciPyDriver], rounds, tolerance);

    /// <summary>The calls of least_squares with a method and a kind of differences, at tolerances of 1e-15.</summary>
    public TimedFit[] SciPyCalls(string[] settings) =>
        RunSciPy([SciPyDriver, CallsDriver, $"options = dict(method='{settings[0]}', jac='{settings[1]}')"], 1, 1e-15);

    /// <summary>With its own differences, and its tolerances, which are 1e-15 by default.</summary>
    public TimedFit[] MathNet(int rounds) => [.. cases.Select((curve, k) =>
    {
        Func<double[], double[], double> formula = formulas[k].Compile();
        double[][] points = [.. curve.Y.Select((_, i) => Array.ConvertAll(curve.X, column => column[i]))];
        Column y = Column.Build.Dense(curve.Y);
        Column Model(Column p, Column _) => p.ToArray() is var values ? Column.Build.Dense(points.Length, i => formula(values, points[i])) : p;
        double[] found = curve.Start;
        double seconds = Stopwatches.Best(rounds - 1, () =>
        {
            try
            {
                found = [.. new LevenbergMarquardtMinimizer().FindMinimum(ObjectiveFunction.NonlinearModel(Model, y, y), [.. curve.Start]).MinimizingPoint];
            }
            catch (Exception error) when (error is ArgumentException or global::MathNet.Numerics.NonConvergenceException)
            {
                found = curve.Start;
            }
        })[0];
        return new TimedFit(seconds, found);
    })];

    private TimedFit[] RunSciPy(string[] driver, int rounds, double tolerance)
    {
        string script = string.Join('\n', [.. driver, .. cases.Select((curve, k) => $"fit(lambda x, *p: {formulas[k].Text}, {curve.X.Length})")]);
        return Run(environment.Python, [environment.Write("fits.py", script)], rounds, tolerance);
    }

    private TimedFit[] Run(string program, string[] arguments, int rounds, double tolerance) =>
        [.. PeerEnvironment.Run(program, [.. arguments, data, $"{rounds}", $"{tolerance}"])
            .Select(line => Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture)))
            .Select(numbers => new TimedFit(numbers[0], numbers[1..]))];

    private string CompileCeres()
    {
        List<string> distinct = [.. formulas.Select(formula => formula.Text).Distinct()];
        string source = string.Join('\n', [
            CeresDriver,
            .. distinct.Select((text, k) => $"struct F{k} {{ template <class T> static T at(const T *p, const double *x) {{ return {text}; }} }};"),
            "int main(int, char **words) { with_errors = atoi(words[1]); input = fopen(words[2], \"rb\"); rounds = atoi(words[3]); tolerance = atof(words[4]);",
            .. cases.Select((curve, k) => $"fit<F{distinct.IndexOf(formulas[k].Text)}, {curve.Start.Length}, {curve.X.Length}>();"),
            "}"]);
        return environment.CompileWithCeres(source);
    }
}
