namespace Expo.Verdicts;

/// <summary>Puts the judge's verdict into one sentence: what happened, where, and what to try.</summary>
internal sealed class Messages<T>(Box<T> box, Names names)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostNamed = 5;

    // The last success that named variables, so that a repeated solve allocates nothing.
    private (Inform<T> Inform, IReadOnlyList<string>? Names, int Origin) named;

    private static string Wider => Precision<T>.HasFewDigits ? "double, since single precision cannot reach the answer" : "a higher precision";

    public Inform<T> Explain(in Outcome<T> outcome) => outcome.Status switch
    {
        Status.Solved when outcome.Evidence.Leaving is [_, ..] leaving => Solved(outcome.Accuracy.IsToRounding, outcome.Evidence.Variables) with
        {
            NotAttained = true,
            Message = $"The point meets the stopping test, but the objective's limit is not attained: it is approached as {Variables(leaving)} "
                + $"leave{(leaving.Count == 1 ? "s" : "")} for infinity; add bounds or a penalty if the values matter.",
        },
        Status.Solved => Solved(outcome.Accuracy.IsToRounding, outcome.Evidence.Variables),
        Status.Infeasible => Infeasible(outcome.Point!, outcome.Evidence),
        Status.EvaluationFailed => new()
        {
            Status = Status.EvaluationFailed,
            Message = $"The functions cannot be evaluated at or near the start, where {outcome.Evidence.Fault}; "
                + "start elsewhere, or add bounds that keep x in their domain.",
            BadEvaluation = outcome.Evidence.Fault,
        },
        Status.Unbounded => new() { Status = Status.Unbounded, Message = Unbounded(outcome) },
        var status => new() { Status = status, Message = Failure(outcome) },
    };

    private static int IndexOfLargest(IEnumerable<T> values) => values.Index().MaxBy(entry => T.Abs(entry.Item)).Index;

    private static string Listed(IReadOnlyList<int> indices, Func<int, string> label) =>
        string.Join(", ", indices.Take(MostNamed).Select(label)) + (indices.Count > MostNamed ? Invariant($" and {indices.Count - MostNamed} more") : "");

    private static string Brief(T value) => Invariant($"{value:0.##e+0}");

    private string Variables(List<int> variables) => names.Noun("variable", variables.Count) + Listed(variables, names.VariableLabel);

    private Inform<T> Solved(bool isToRounding, List<int> undetermined)
    {
        var plain = new Inform<T>
        {
            Status = Status.Solved,
            SolvedToRounding = isToRounding,
            Message = isToRounding
                ? "The point is right to rounding: where a residual exceeds its tolerance, the last bits of x or the functions' noise account for it."
                : "The point meets the stopping test.",
        };
        if (undetermined.Count == 0)
            return plain;

        IReadOnlyList<int> last = named.Inform.UndeterminedVariables;
        bool isSame = last.Count == undetermined.Count && named.Inform.SolvedToRounding == isToRounding
            && named.Names == names.Variables && named.Origin == names.Origin;
        for (int k = 0; isSame && k < last.Count; k++)
            isSame = last[k] == undetermined[k];
        if (!isSame)
        {
            string message = $"{plain.Message[..^1]}, but other values are as good: the problem does not determine {Variables(undetermined)}.";
            named = (plain with { Message = message, UndeterminedVariables = [.. undetermined] }, names.Variables, names.Origin);
        }

        return named.Inform;
    }

    private string Failure(in Outcome<T> outcome) => (outcome.Accuracy.Flaw, outcome.Stop, outcome.Evidence.Variables) switch
    {
        (Flaw.Diverging, _, _) when outcome.Evidence.Leaving is [_, ..] far =>
            $"The objective falls ever more slowly as {Variables(far)} runs off, to {Brief(outcome.Point!.X[far[0]])} so far, "
            + "and seems to have no minimiser that way; start elsewhere, or bound that variable.",
        (Flaw.NoRoot, _, _) =>
            $"The violation only tends to zero with {Variables(outcome.Evidence.Leaving)} on the way to infinity, so there is no root that way; "
            + "start elsewhere, or check the equations.",
        (Flaw.Plateau, _, [_, ..] loose) =>
            $"The solve stopped with {Variables(loose)} unsettled, on a plateau, at a kink or on the way to infinity; "
            + "give bounds or a better start, or simplify the formula.",
        (Flaw.Constant, _, _) => "The function has the same value at every point that was tried; start where it varies.",
        (Flaw.Multipliers, _, _) => "The multipliers of the constraints do not settle; remove any constraint that has no slope where it holds.",
        (_, StopReason.Kink, _) when outcome.Evidence.Kink is { } kink =>
            $"The steps have stopped at the kink of {kink}, where slopes cannot confirm a minimum; "
            + "smooth it, or state its pieces as constraints on a variable of its own.",
        (Flaw.Kink or Flaw.Plateau, _, _) =>
            "Slopes cannot confirm the best point found, as at a kink, a jump or the edge of a domain; "
            + "smooth the function, add bounds, or write it as a model with Abs and Max.",
        (_, StopReason.RoundingLimited, _) =>
            "Single precision cannot reach the answer: its rounding alone leaves the objective uncertain, or a residual above the tolerance; use double.",
        (_, StopReason.NoFactorization, _) =>
            $"The Newton system is too ill-conditioned to factorise, with {Obstacle(outcome)}; rescale the problem or use {Wider}.",
        (_, StopReason.NoSolution, _) => $"The Newton system has no accurate solution, with {Obstacle(outcome)}; rescale the problem or use {Wider}.",
        _ => $"The steps are too small to go on, with {Obstacle(outcome)}; {AdviceOnStall(outcome.Accuracy, outcome.Evidence)}.",
    };

    private static string AdviceOnStall(in Accuracy<T> point, Evidence evidence)
    {
        if (point is { IsFeasible: true, MeetsTest: false } && point.Error < Judge<T>.ClearShare)
            return Invariant($"rounding allows no better, so loosen the tolerance to {T.Exp10(T.Ceiling(T.Log10(point.Error))):0e+0} or use {Wider}");

        string advice = $"check {(evidence.HasWrittenDerivatives ? "the derivatives, and " : "")}that the functions are smooth there, or start elsewhere";
        return Precision<T>.HasFewDigits ? $"single precision may be unable to reach the answer, so use double, or else {advice}" : advice;
    }

    private string Unbounded(in Outcome<T> outcome)
    {
        (Accuracy<T> accuracy, UserPoint<T> point) = (outcome.Accuracy, outcome.Point!);

        // On the way to a pole no variable need be large.
        int j = IndexOfLargest(accuracy.Reach < T.One ? point.Gl : point.X);
        string witness = outcome.Evidence.Pole is var (variable, place)
            ? $"from a feasible point it falls without limit as {names.Variable(variable)} tends to "
                + (double.IsFinite(place) ? Invariant($"{place:g6}") : place > 0 ? "infinity" : "-infinity")
            : $"it reached {Brief(accuracy.Objective)} at a feasible point where {names.Variable(j)} is {Brief(point.X[j])}";
        return $"The objective is unbounded: {witness}; add the missing bound or constraint, or check the objective's sign.";
    }

    private Inform<T> Infeasible(UserPoint<T> point, Evidence conflict)
    {
        T[] violations = Violations(point);
        int worst = IndexOfLargest(violations);
        bool isSameConflict = conflict.Constraints.Contains(worst);
        IEnumerable<int> violated = Enumerable.Range(0, violations.Length).Where(i => violations[i] >= Evidence.ConflictShare * violations[worst]);
        int[] constraints = [.. violated.Union(isSameConflict ? conflict.Constraints : []).OrderByDescending(i => violations[i])];
        Dictionary<int, bool> isLower = isSameConflict ? conflict.Bounds.ToDictionary() : [];
        int[] bounds = [.. isLower.Keys.Order()];
        string Bound(int j) => Invariant($"{names.Variable(j)} {(box.IsFixed(j) ? "=" : isLower[j] ? ">=" : "<=")} {(isLower[j] ? box.Lower : box.Upper)[j]}");
        string subject = names.Noun("constraint", constraints.Length) + Listed(constraints, names.ConstraintLabel);
        string within = bounds.Length == 0 ? "" : $" within the bound{(bounds.Length > 1 ? "s" : "")} {Listed(bounds, Bound)}";
        return new()
        {
            Status = Status.Infeasible,
            Message = $"The problem is {(conflict.IsProved ? "" : "locally ")}infeasible: "
                + $"{subject} cannot be met{(constraints.Length > 1 ? " together" : "")}{within}, "
                + $"and the returned point has the least violation found, {Brief(violations[worst])}; "
                + $"relax or correct {(constraints.Length + bounds.Length == 1 ? "it" : "one of them")}{(conflict.IsProved ? "" : ", or start elsewhere")}.",
            ConflictingConstraints = constraints,
            ConflictingBounds = bounds,
        };
    }

    private T[] Violations(UserPoint<T> point) => [.. point.C.Select((c, i) => T.Abs(c - box.Clamp(box.Count + i, c)))];

    /// <summary>The residual that keeps the point from passing, and where it is.</summary>
    private string Obstacle(in Outcome<T> outcome)
    {
        (Accuracy<T> accuracy, UserPoint<T> point) = (outcome.Accuracy, outcome.Point!);
        if (!accuracy.IsFeasible)
            return $"{names.Constraint(IndexOfLargest(Violations(point)))} still violated by {Brief(Violations(point).Max())}";
        if (accuracy.MeetsTest || accuracy.IsUnbounded)
            return $"the objective still falling in {names.Variable(IndexOfLargest(point.Gl.Zip(point.X, (gl, x) => gl * x)))}";
        return accuracy.Dual >= accuracy.Complementarity
            ? $"a dual residual of {Brief(accuracy.Dual)} at {names.Variable(IndexOfLargest(point.Gl.Zip(point.Z, (gl, z) => gl - z)))}"
            : $"a complementarity of {Brief(accuracy.Complementarity)} at {names.Of(accuracy.WorstComplementarity, box.Count)}";
    }
}
