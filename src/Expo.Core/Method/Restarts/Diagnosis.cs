using Expo.Method.Termination;
using Expo.Sparse;
using static System.FormattableString;

namespace Expo.Method.Restarts;

/// <summary>Turns an ending into a status and one sentence: what happened, where, and what to try.</summary>
internal sealed class Diagnosis<T>(UserProblem<T> user, BestPoint<T> best, Conflict<T> conflict)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostNamed = 5;

    // The last success that named variables, so that a repeated solve allocates nothing.
    private (Inform<T> Inform, int[] Variables, IReadOnlyList<string>? Names, int Origin) named = (default, [], null, 0);

    private static string Wider => Precision<T>.HasFewDigits ? "double, since single precision cannot reach the answer" : "a higher precision";

    public Inform<T> Explain(Halt ending, EvaluationFault fault)
    {
        if (ending == Halt.Unbounded || (ending == Halt.Diverged && !best.Verdict.Passes))
            return Unbounded();
        if (best.Verdict.Passes)
            return Solved();
        if (!best.Exists || ending == Halt.NoEvaluation)
            return NoEvaluation(fault);

        return (best.Refusal, ending) switch
        {
            ({ Flaw: Flaw.Staircase } stair, _) => Failure(Status.StepTooSmall, $"The objective is rounded, so differences see no slope: it is flat in {user.Names.Variable(stair.Variable)}, then jumps by {stair.Size:0.##e+0}; return it with all its digits, or supply its gradient."),
            ({ } astray, _) => Failure(Status.StepTooSmall, $"The objective falls ever more slowly as {user.Names.Variable(astray.Variable)} runs off, to {astray.Size:0.##e+0} so far, and seems to have no minimiser that way; start elsewhere, or bound that variable."),
            (_, Halt.Infeasible) when !best.Verdict.IsUsable => Infeasible(),
            (_, Halt.Blurred) => Failure(Status.StepTooSmall, $"Single precision cannot reach the answer: its rounding alone leaves the objective uncertain, or a residual above the tolerance; use double."),
            (_, Halt.NoFactorization) => Failure(Status.IllConditioned, $"The Newton system is too ill-conditioned to factorise, with {Obstacle()}; rescale the problem or use {Wider}."),
            (_, Halt.NoSolution) => Failure(Status.SolveFailed, $"The Newton system has no accurate solution, with {Obstacle()}; rescale the problem or use {Wider}."),
            _ => Failure(Status.StepTooSmall, $"The steps are too small to go on, with {Obstacle()}; {AdviceOnStall()}."),
        };
    }

    private static Inform<T> Failure(Status status, FormattableString message) => new() { Status = status, Message = Invariant(message) };

    private static int IndexOfLargest(IEnumerable<T> values) => values.Index().MaxBy(entry => T.Abs(entry.Item)).Index;

    private static string Listed(int[] indices, Func<int, string> label) =>
        string.Join(", ", indices.Take(MostNamed).Select(label)) + (indices.Length > MostNamed ? Invariant($" and {indices.Length - MostNamed} more") : "");

    private Inform<T> Solved()
    {
        bool isToRounding = best.Verdict.IsToRounding;
        var plain = new Inform<T>
        {
            Status = Status.Solved,
            SolvedToRounding = isToRounding,
            Message = isToRounding ? "The point is right to rounding: where a residual exceeds its tolerance, the last bits of x account for it." : "The point meets the stopping test.",
        };
        ReadOnlySpan<int> variables = best.SortedUndetermined();
        if (variables.IsEmpty)
            return plain;
        if (variables.SequenceEqual(named.Variables) && named.Inform.SolvedToRounding == isToRounding && named.Names == user.Names.Variables && named.Origin == user.Names.Origin)
            return named.Inform;

        int[] list = variables.ToArray();
        string message = $"{plain.Message[..^1]}, but the problem does not determine variable{(list.Length > 1 ? "s" : "")} {Listed(list, user.Names.VariableLabel)}: other values are as good.";
        return (named = (plain with { Message = message, UndeterminedVariables = Array.AsReadOnly(list) }, list, user.Names.Variables, user.Names.Origin)).Inform;
    }

    private string AdviceOnStall()
    {
        T error = best.Verdict.Error;
        if (error < Precision<T>.EpsilonTo(0.2) && best.Verdict is { IsFeasible: true, MeetsTest: false })
            return Invariant($"rounding allows no better, so loosen the tolerance to {T.Exp10(T.Ceiling(T.Log10(error))):0e+0} or use {Wider}");
        string advice = user.HasWrittenDerivatives ? "check the derivatives, and that the functions are smooth there, or start elsewhere"
            : user.HasDifferences ? "check that the functions are smooth and free of noise there, or start elsewhere"
            : "check that the functions are smooth there, or start elsewhere";
        return Precision<T>.HasFewDigits ? $"single precision may be unable to reach the answer, so use double, or else {advice}" : advice;
    }

    private Inform<T> NoEvaluation(EvaluationFault fault)
    {
        string what = user.Formulas?.DescribeFault(best.Exists ? best.Point.X : user.Start) ?? fault.Describe(user.Names, user.Formulas is not null);
        return Failure(Status.EvaluationFailed, $"The functions cannot be evaluated at or near the start, where {what}; start elsewhere, or add bounds that keep x in their domain.") with { BadEvaluation = what };
    }

    private Inform<T> Unbounded()
    {
        // On the way to a pole no variable need be large.
        (Verdict<T> verdict, UserPoint<T> point) = (best.Verdict, best.Point);
        int j = IndexOfLargest(verdict.Reach < T.One ? point.Gl : point.X);
        return Failure(Status.Unbounded, $"The objective is unbounded: it reached {verdict.Objective:0.##e+0} at a feasible point where {user.Names.Variable(j)} is {point.X[j]:0.##e+0}; add the missing bound or constraint, or check the objective's sign.");
    }

    private Inform<T> Infeasible()
    {
        T[] violations = Violations();
        int worstIndex = IndexOfLargest(violations);
        T worst = violations[worstIndex];
        bool isSameConflict = conflict.Constraints.Contains(worstIndex);
        IEnumerable<int> violated = Enumerable.Range(0, user.M).Where(i => violations[i] >= Conflict<T>.Share * worst);
        int[] constraints = [.. violated.Union(isSameConflict ? conflict.Constraints : []).OrderByDescending(i => violations[i])];
        Dictionary<int, bool> isLower = isSameConflict ? conflict.Bounds.ToDictionary() : [];
        int[] bounds = [.. isLower.Keys.Order()];

        string Bound(int j) => Invariant($"{user.Names.Variable(j)} {(user.IsFixed(j) ? "=" : isLower[j] ? ">=" : "<=")} {(isLower[j] ? user.Lower[j] : user.Upper[j])}");
        string list = Listed(constraints, user.Names.ConstraintLabel), subject = constraints.Length == 1 ? $"constraint {list} cannot be met" : $"constraints {list} cannot be met together";
        string within = bounds.Length == 0 ? "" : $" within the bound{(bounds.Length > 1 ? "s" : "")} {Listed(bounds, Bound)}";
        Inform<T> inform = Failure(Status.Infeasible, $"The problem is locally infeasible: {subject}{within}, and the returned point has the least violation found, {worst:0.##e+0}; relax or correct {(constraints.Length + bounds.Length == 1 ? "it" : "one of them")}, or start elsewhere.");
        return inform with { ConflictingConstraints = constraints, ConflictingBounds = bounds };
    }

    private T[] Violations() => [.. best.Point.C.Select((c, i) => T.Abs(c - T.Clamp(c, user.Lower[user.N + i], user.Upper[user.N + i])))];

    /// <summary>The residual that keeps the point from passing, and where it is.</summary>
    private string Obstacle()
    {
        Verdict<T> verdict = best.Verdict;
        if (!verdict.IsFeasible)
            return Invariant($"{user.Names.Constraint(IndexOfLargest(Violations()))} still violated by {Violations().Max():0.##e+0}");
        if (verdict.MeetsTest)
            return $"the objective still falling in {user.Names.Variable(IndexOfLargest(best.Point.Gl.Zip(best.Point.X, (gl, x) => gl * x)))}";
        return verdict.Dual >= verdict.Complementarity
            ? Invariant($"a dual residual of {verdict.Dual:0.##e+0} at {user.Names.Variable(IndexOfLargest(best.Point.Gl.Zip(best.Point.Z, (gl, z) => gl - z)))}")
            : Invariant($"a complementarity of {verdict.Complementarity:0.##e+0} at {user.NameOf(verdict.SlackestBound)}");
    }
}
