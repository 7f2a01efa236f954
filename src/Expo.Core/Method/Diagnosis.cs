using Expo.Sparse;
using static System.FormattableString;

namespace Expo.Method;

/// <summary>Turns an ending into a status and one sentence: what happened, where, and what to try.</summary>
internal sealed class Diagnosis<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A constraint is in the conflict if its violation is at least this share of the largest.
    private const double ConflictShare = 1e-4;
    private const int MostNamed = 5;

    private readonly UserProblem<T> user = state.Problem.User;
    private readonly List<int> scaledConflict = [];

    /// <summary>
    /// Notes the constraints in conflict at the end of the first run. In the user's units, one with a
    /// large scale would win so completely that it would not seem to be part of the conflict.
    /// </summary>
    public void NoteConflict(bool isInfeasible)
    {
        scaledConflict.Clear();
        T[] y = state.Point.Y;
        T least = ConflictShare * Scalar.MaxNorm<T>(y);
        for (int i = 0; i < y.Length && isInfeasible; i++)
        {
            if (T.Abs(y[i]) >= least)
                scaledConflict.Add(i);
        }
    }

    public Inform<T> Explain(Ending ending, EvaluationFault fault)
    {
        UserPoint<T>? point = state.Best.Point;
        if (point is not null && (ending == Ending.Unbounded || (ending == Ending.Diverged && !point.Passes)))
            return Unbounded(point);
        if (point is { Passes: true })
            return new() { Status = Status.Solved, Message = "The point meets the stopping test." };
        if (point is null || ending == Ending.NoEvaluation)
            return NoEvaluation(fault);

        return ending switch
        {
            Ending.Infeasible when !point.IsUsable => Infeasible(point),
            Ending.NoFactorization => Failure(Status.IllConditioned, $"The Newton system is too ill-conditioned to factorise, with {Obstacle(point)}; rescale the problem or use a higher precision."),
            Ending.NoSolution => Failure(Status.SolveFailed, $"The Newton system has no accurate solution, with {Obstacle(point)}; rescale the problem or use a higher precision."),
            _ => Failure(Status.StepTooSmall, $"The steps are too small to go on, with {Obstacle(point)}; {AdviceOnStall(point)}."),
        };
    }

    private static Inform<T> Failure(Status status, FormattableString message) => new() { Status = status, Message = Invariant(message) };

    private static int IndexOfLargest(int count, Func<int, T> size) => Enumerable.Range(0, count).MaxBy(size);

    private static string AdviceOnStall(UserPoint<T> point) =>
        point.Error < Precision<T>.EpsilonTo(0.2)
            ? Invariant($"rounding allows no better, so loosen the tolerance to {T.Exp10(T.Ceiling(T.Log10(point.Error))):0e+0} or use a higher precision")
            : "check the derivatives, and that the functions are smooth there, or start elsewhere";

    private Inform<T> NoEvaluation(EvaluationFault fault)
    {
        string what = fault.Describe(user.Names);
        return Failure(Status.EvaluationFailed, $"The functions cannot be evaluated at or near the start, where {what}; start elsewhere, or add bounds that keep x in their domain.") with { BadEvaluation = what };
    }

    private Inform<T> Unbounded(UserPoint<T> point)
    {
        int j = IndexOfLargest(user.N, k => T.Abs(point.X[k]));
        return Failure(Status.Unbounded, $"The objective is unbounded: it reached {point.Objective:0.##e+0} at a feasible point where {user.Names.Variable(j)} is {point.X[j]:0.##e+0}; add the missing bound or constraint, or check the objective's sign.");
    }

    private Inform<T> Infeasible(UserPoint<T> point)
    {
        int worstIndex = IndexOfLargest(user.M, i => Violation(point, i));
        T worst = Violation(point, worstIndex);
        IEnumerable<int> violated = Enumerable.Range(0, user.M).Where(i => Violation(point, i) >= ConflictShare * worst);
        int[] conflict = [.. violated.Union(scaledConflict.Contains(worstIndex) ? scaledConflict : []).OrderByDescending(i => Violation(point, i))];
        string named = string.Join(", ", conflict.Take(MostNamed).Select(user.Names.ConstraintLabel)) + (conflict.Length > MostNamed ? Invariant($" and {conflict.Length - MostNamed} more") : "");
        string subject = conflict.Length == 1 ? $"constraint {named} cannot be met" : $"constraints {named} cannot be met together";
        string within = state.Bounds.List is [var first, ..] && first.Index < user.N ? " within the variables' bounds" : "";
        return Failure(Status.Infeasible, $"The problem is locally infeasible: {subject}{within}, and the returned point has the least violation found, {worst:0.##e+0}; relax or correct {(conflict.Length == 1 ? "it" : "one of them")}, or start elsewhere.") with { ConflictingConstraints = conflict };
    }

    private T Violation(UserPoint<T> point, int i) => T.Abs(point.C[i] - T.Clamp(point.C[i], user.Lower[user.N + i], user.Upper[user.N + i]));

    /// <summary>The residual that keeps the point from passing, and where it is.</summary>
    private string Obstacle(UserPoint<T> point)
    {
        if (!point.IsFeasible)
        {
            int i = IndexOfLargest(user.M, k => Violation(point, k));
            return Invariant($"{user.Names.Constraint(i)} still violated by {Violation(point, i):0.##e+0}");
        }

        return point.Dual >= point.Complementarity
            ? Invariant($"a dual residual of {point.Dual:0.##e+0} at {user.Names.Variable(IndexOfLargest(user.N, j => T.Abs(point.Gl[j] - point.Z[j])))}")
            : Invariant($"a complementarity of {point.Complementarity:0.##e+0} at {user.NameOf(point.SlackestBound)}");
    }
}
