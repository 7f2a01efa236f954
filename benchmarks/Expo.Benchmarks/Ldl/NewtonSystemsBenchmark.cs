using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Sparse;

namespace Expo.Benchmarks.Ldl;

/// <summary>Factorises, beside MUMPS, the last Newton system that the optimiser solves in its first iterations on each problem.</summary>
internal sealed class NewtonSystemsBenchmark : IBenchmark
{
    private const int Iterations = 10;

    private static readonly LdlOptions<double> Options = new() { PivotThreshold = 1e-8, ZeroTolerance = 0 };

    public string Name => "newton-versus-mumps";

    public string Usage => "TABLE [--only NAME,...]   factorises a Newton system of each problem beside MUMPS";

    public int Run(string[] arguments)
    {
        if (arguments is not [string table, ..] || !File.Exists(table))
        {
            Console.Error.WriteLine("Name a table of problems, whose files lie beside it.");
            return 2;
        }

        MumpsComparison.Print(ProblemTable.Read(table, ProblemTable.Option(arguments, "--only")).SelectMany(Capture), Options);
        return 0;
    }

    private static IEnumerable<(string, Entries, double[])> Capture(TableRow row)
    {
        Problem<double> problem = row.Read<double>();
        int n = problem.VariableCount, m = problem.ConstraintCount;
        using var recorder = new Recorder();
        using var solver = new Expo<double, int>(new() { MaxIterations = Iterations }, recorder);
        solver.Import(
            n, m,
            JacobianPattern.Coordinate(problem.JacobianRows.Span, problem.JacobianColumns.Span),
            HessianPattern.Coordinate(problem.HessianRows.Span, problem.HessianColumns.Span));
        solver.SolveHessianDirect(
            problem.ConstraintLower.Span, problem.ConstraintUpper.Span, problem.VariableLower.Span, problem.VariableUpper.Span,
            problem.Start.ToArray(), new double[m], new double[n], new double[m], new double[n], problem);
        return recorder.Solved is { } system ? [(row.Name, system, recorder.Analysed!.Values)] : [];
    }

    private sealed class Recorder : ISymmetricSolver<double, int>
    {
        private readonly SparseLdl<double, int> inner = new(Options);
        private double[] factorized = [];

        public Entries? Analysed { get; private set; }

        public Entries? Solved { get; private set; }

        public Inertia Inertia => inner.Inertia;

        public FactorStatus Analyse(int order, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> typicalValues)
        {
            Analysed = new(order, [.. rows], [.. columns], [.. typicalValues]);
            return inner.Analyse(order, rows, columns, typicalValues);
        }

        public FactorStatus Factorize(ReadOnlySpan<double> values, int maxNegative) => inner.Factorize(factorized = [.. values], maxNegative);

        public double Solve(Span<double> vector, double tolerance)
        {
            Solved = Analysed! with { Values = factorized };
            return inner.Solve(vector, tolerance);
        }

        public bool TryIncreaseStability() => inner.TryIncreaseStability();

        public void Reset() => inner.Reset();

        public void Dispose() => inner.Dispose();
    }
}
