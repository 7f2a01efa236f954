using Expo.Benchmarks.Ipopt;
using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Precisions;

/// <summary>One problem solved in one precision with 64-bit indices, and what the independent check made of it.</summary>
/// <param name="Status">The solver's own verdict.</param>
/// <param name="Check">The check, with the functions read in double, or in quad for quad.</param>
/// <param name="ObjectiveError">The distance from the table's reference, relative to it unless that is zero.</param>
/// <param name="Iterations">The steps.</param>
/// <param name="Seconds">The CPU time of a first solve, with import and analysis, without reading.</param>
/// <param name="Bytes">What the solve added to the process at its peak.</param>
/// <param name="Phases">Where the time went.</param>
/// <param name="Notes">The precisions that it used.</param>
internal sealed record PrecisionRun(
    Status Status, Judgement Check, double ObjectiveError, int Iterations, double Seconds, long Bytes, Timings Phases, string Notes)
{
    public static PrecisionRun Of<T, TJudge>(TableRow row, Control<T> control, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TJudge : unmanaged, IFloatingPointIeee754<TJudge>
    {
        Problem<T> problem = row.Read<T>();
        _ = problem.HessianRows;
        _ = problem.Evaluator.Slots;

        (Solution<T>? solution, double seconds) = (null, 0);
        long bytes = MemoryUse.Of(() =>
        {
            TimeSpan before = Environment.CpuUsage.TotalTime;
            solution = problem.Solve<long>(control);
            seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        }).Added;

        Inform<T> inform = solution!.Inform;
        T[] Minimising(ReadOnlyMemory<T> multipliers) => Array.ConvertAll(multipliers.ToArray(), value => problem.Maximize ? -value : value);
        Judgement check = new Answer<T>(inform, solution.X.ToArray(), Minimising(solution.Y), Minimising(solution.Z))
            .Judge(problem as Problem<TJudge> ?? row.Read<TJudge>(), tolerance);
        double reference = row.Number("reference_objective");
        return new(
            inform.Status, check, (check.Objective - reference) / (reference == 0 ? 1 : Math.Abs(reference)), inform.Iterations, seconds, bytes, inform.CpuTime,
            $"{inform.FactorPrecision} factor{(inform.IterationsInDouble > 0 ? $", {inform.Iterations - inform.IterationsInDouble} in quad" : "")}");
    }

    public override string ToString() =>
        $"{(int)Status,6} {(Check.Solved ? "passes" : "-"),-6} {Check.Residual,8:0.0e+00} "
        + $"{ObjectiveError,9:+0.0e+00;-0.0e+00} {Iterations,5} {Seconds,8:0.000} {Bytes / MemoryUse.Megabyte,7:0.0}"
        + $" {Phases.Analyse / Phases.Total,7:0%} {Phases.Factorize / Phases.Total,6:0%} "
        + $"{Phases.Solve / Phases.Total,5:0%} {Phases.Callbacks / Phases.Total,5:0%}  {Notes}";
}
