using Expo.Method.Termination;
using Expo.Sparse;
using static System.FormattableString;

namespace Expo.Method.Restarts;

/// <summary>Turns an ending into a status and one sentence: what happened, where, and what to try.</summary>
internal sealed class Diagnosis<T>(UserProblem<T> user, BestPoint<T> best)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A constraint is in the conflict if its violation is at least this share of the largest.
    private const double ConflictShare = 1e-4;
    private const int MostNamed = 5;

    /// <summary>Words the ending; <paramref name="pulling"/> are the constraints whose multipliers were large at a minimum of the violation.</summary>
    public Inform<T> Explain(Halt ending, EvaluationFault fault, List<int> pulling)
    {
        if (ending == Halt.Unbounded || (ending == Halt.Diverged && !best.Verdict.Passes))
            return Unbounded();
        if (best.Verdict.Passes)
            return new() { Status = Status.Solved, Message = "The point meets the stopping test." };
        if (!best.Exists || ending == Halt.NoEvaluation)
            return NoEvaluation(fault);

        return ending switch
        {
            Halt.Infeasible when !best.Verdict.IsUsable => Infeasible(pulling),
            Halt.NoFactorization => Failure(Status.IllConditioned, $"The Newton system is too ill-conditioned to factorise, with {Obstacle()}; rescale the problem or use a higher precision."),
            Halt.NoSolution => Failure(Status.SolveFailed, $"The Newton system has no accurate solution, with {Obstacle()}; rescale the problem or use a higher precision."),
            _ => Failure(Status.StepTooSmall, $"The steps are too small to go on, with {Obstacle()}; {AdviceOnStall(best.Verdict.Error)}."),
        };
    }

    private static Inform<T> Failure(Status status, FormattableString message) => new() { Status = status, Message = Invariant(message) };

    private static int IndexOfLargest(IEnumerable<T> values) => values.Index().MaxBy(entry => T.Abs(entry.Item)).Index;

    private static string AdviceOnStall(T error) =>
        error < Precision<T>.EpsilonTo(0.2)
            ? Invariant($"rounding allows no better, so loosen the tolerance to {T.Exp10(T.Ceiling(T.Log10(error))):0e+0} or use a higher precision")
            : "check the derivatives, and that the functions are smooth there, or start elsewhere";

    private Inform<T> NoEvaluation(EvaluationFault fault)
    {
        string what = fault.Describe(user.Names);
        return Failure(Status.EvaluationFailed, $"The functions cannot be evaluated at or near the start, where {what}; start elsewhere, or add bounds that keep x in their domain.") with { BadEvaluation = what };
    }

    private Inform<T> Unbounded()
    {
        int j = IndexOfLargest(best.Point.X);
        return Failure(Status.Unbounded, $"The objective is unbounded: it reached {best.Verdict.Objective:0.##e+0} at a feasible point where {user.Names.Variable(j)} is {best.Point.X[j]:0.##e+0}; add the missing bound or constraint, or check the objective's sign.");
    }

    private Inform<T> Infeasible(List<int> pulling)
    {
        T[] violations = Violations();
        int worstIndex = IndexOfLargest(violations);
        T worst = violations[worstIndex];
        IEnumerable<int> violated = Enumerable.Range(0, user.M).Where(i => violations[i] >= ConflictShare * worst);
        int[] conflict = [.. violated.Union(pulling.Contains(worstIndex) ? pulling : []).OrderByDescending(i => violations[i])];
        string named = string.Join(", ", conflict.Take(MostNamed).Select(user.Names.ConstraintLabel)) + (conflict.Length > MostNamed ? Invariant($" and {conflict.Length - MostNamed} more") : "");
        string subject = conflict.Length == 1 ? $"constraint {named} cannot be met" : $"constraints {named} cannot be met together";
        string within = Enumerable.Range(0, user.N).Any(j => !user.IsFixed(j) && (T.IsFinite(user.Lower[j]) || T.IsFinite(user.Upper[j]))) ? " within the variables' bounds" : "";
        return Failure(Status.Infeasible, $"The problem is locally infeasible: {subject}{within}, and the returned point has the least violation found, {worst:0.##e+0}; relax or correct {(conflict.Length == 1 ? "it" : "one of them")}, or start elsewhere.") with { ConflictingConstraints = conflict };
    }

    private T[] Violations() => [.. best.Point.C.Select((c, i) => T.Abs(c - T.Clamp(c, user.Lower[user.N + i], user.Upper[user.N + i])))];

    /// <summary>The residual that keeps the point from passing, and where it is.</summary>
    private string Obstacle()
    {
        Verdict<T> verdict = best.Verdict;
        if (!verdict.IsFeasible)
            return Invariant($"{user.Names.Constraint(IndexOfLargest(Violations()))} still violated by {Violations().Max():0.##e+0}");

        return verdict.Dual >= verdict.Complementarity
            ? Invariant($"a dual residual of {verdict.Dual:0.##e+0} at {user.Names.Variable(IndexOfLargest(best.Point.Gl.Zip(best.Point.Z, (gl, z) => gl - z)))}")
            : Invariant($"a complementarity of {verdict.Complementarity:0.##e+0} at {user.NameOf(verdict.SlackestBound)}");
    }
}
