using System.Diagnostics;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Mumps;
using Expo.Sparse;

namespace Expo.Benchmarks.Distributed;

/// <summary>Takes a few steps on a SIF problem of size N, or only analyses it. Each rank reports its peak memory.</summary>
internal sealed class RanksBenchmark : IBenchmark
{
    public string Name => "mumps-ranks";

    public string Usage => "FILE N[,N...] [--iterations 1] [--built-in | --estimate | --out-of-core FOLDER]    under mpirun: "
        + "time and each rank's peak memory, or MUMPS's estimates";

    public int Run(string[] arguments)
    {
        if (arguments is not [string file, string sizes, ..])
        {
            Console.Error.WriteLine($"{Name} {Usage}");
            return 2;
        }

        var control = new Control<double> { MaxIterations = ProblemTable.Number(arguments, "--iterations", 1) };
        bool leads = false, estimates = arguments.Contains("--estimate");
        int Lead(MumpsSession? mumps)
        {
            leads = true;
            foreach (string size in sizes.Split(','))
            {
                Problem<double> problem = ProblemFile.Read<double>(file, new Dictionary<string, string> { ["N"] = size });
                Console.Write($"N = {size}, n = {problem.VariableCount}, m = {problem.ConstraintCount}, {mumps?.Name ?? "built in"}: ");
                Inform<double> inform = problem.Solve<long>(control with { LinearSolver = estimates ? new Estimator(mumps!) : mumps }).Inform;
                if (!estimates)
                    Console.WriteLine(
                        $"{inform.Status}, objective {inform.Objective:0.000000000e+00}, {inform.Factorizations} factorisations, {inform.ClockTime}");
            }

            return 0;
        }

        _ = arguments.Contains("--built-in") ? Lead(null) : MumpsSession.Run(Lead, new() { OutOfCoreFolder = ProblemTable.Option(arguments, "--out-of-core") });
        using Process self = Process.GetCurrentProcess();
        if (leads || !estimates)
            Console.WriteLine($"{(leads ? "rank 0" : "another rank")}: peak {self.PeakWorkingSet64 / 1e6:0} MB");
        return 0;
    }

    private sealed class Estimator(MumpsSession mumps) : ISymmetricSolverFactory
    {
        public string Name => mumps.Name;

        public ISymmetricSolver<T, TInt>? Create<T, TInt>(LdlOptions<T> options)
            where T : unmanaged, IFloatingPointIeee754<T>
            where TInt : unmanaged, IBinaryInteger<TInt> => new AnalysisOnly<T, TInt>((MumpsSolver<T, TInt>)mumps.Create<T, TInt>(options)!);
    }

    /// <summary>Prints what the analysis expects, and ends the solve there.</summary>
    private sealed class AnalysisOnly<T, TInt>(MumpsSolver<T, TInt> solver) : ISymmetricSolver<T, TInt>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        public Inertia Inertia => default;

        public FactorStatus Analyse(TInt order, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns, ReadOnlySpan<T> typicalValues = default)
        {
            FactorStatus status = solver.Analyse(order, rows, columns, typicalValues);
            Console.WriteLine(
                status == FactorStatus.Success ? $"{solver.Factor!.Estimate}, rank 0 holds {Environment.WorkingSet / 1e6:0} MB" : $"{status} {solver.Failure}");
            return FactorStatus.Failed;
        }

        public FactorStatus Factorize(ReadOnlySpan<T> values, int maxNegative = int.MaxValue) => FactorStatus.Failed;

        public T Solve(Span<T> vector, T tolerance = default) => T.NaN;

        public bool TryIncreaseStability() => false;

        public void Reset() => solver.Reset();

        public void Dispose() => solver.Dispose();
    }
}
