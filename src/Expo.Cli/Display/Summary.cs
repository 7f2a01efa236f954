namespace Expo.Cli.Display;

/// <summary>Tells a person how a solve ended.</summary>
internal sealed class Summary<T>(Screen screen, Control<T> control)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A screenful.
    private const int MostRows = 20;

    // All of a tiny box is within the tolerance of both bounds, so only this share of it counts as being at one.
    private static readonly T EdgeOfBox = T.CreateChecked(0.01);

    public void PrintLine(Result<T> result) => screen.Line(
        Printable.Escape($"{result.Name}: {result.Verdict}" + (result.Solution is { } solution
            ? $", objective {Full(solution.Objective)}, {Figures.Count(solution.Inform.Iterations, "iteration")}" : "")),
        ToneOf(result));

    public void Print(Result<T> result)
    {
        if (result is not { Problem: { } problem, Solution: { Inform: var inform } solution })
            return;

        screen.Line();
        screen.Line(Printable.Escape($"{result.Name}: {result.Verdict}"), ToneOf(result));
        screen.Line($"  {Printable.Escape(result.Message)}");
        if (T.IsNaN(solution.Objective))
            return;

        screen.Line($"  objective  {Full(solution.Objective)}");
        screen.Line($"  residuals  primal {Figures.Short(inform.PrimalInfeasibility)}, "
            + $"dual {Figures.Short(inform.DualInfeasibility)}, complementarity {Figures.Short(inform.ComplementarySlackness)}");
        screen.Line(
            $"  work       {Figures.Count(inform.Iterations, "iteration")}, {Figures.Count(inform.FunctionEvaluations, "evaluation")}, "
            + Invariant($"{Figures.Count(inform.Factorizations, "factorisation")}, {inform.ClockTime.Total:0.000} s"));
        if (inform.FactorPrecision != FactorPrecision.Automatic && (inform.FactorPrecision != FactorPrecision.Of<T>() || inform.IterationsInDouble > 0))
            screen.Line($"  precision  {inform.FactorPrecision.Word} "
                + $"factor{(inform.IterationsInDouble > 0 ? $", the first {Figures.Count(inform.IterationsInDouble, "iteration")} in double" : "")}");

        PrintEntries("variable", new(problem.VariableNames, solution.X, solution.Z, problem.VariableLower, problem.VariableUpper), activeOnly: false);
        PrintEntries(
            "active constraint", new(problem.ConstraintNames, solution.C, solution.Y, problem.ConstraintLower, problem.ConstraintUpper), activeOnly: true);
    }

    private static Tone ToneOf(Result<T> result) => result.Status == Status.Solved ? Tone.Good : Tone.Bad;

    private static string Full(T value) => NumberText.Format(value).Replace('E', 'e');

    private void PrintEntries(string noun, Entries entries, bool activeOnly)
    {
        // The violated entries come first, so that the cut does not hide them.
        List<int> violated = [], others = [];
        for (int i = 0; i < entries.Values.Length; i++)
        {
            Position position = PositionOf(entries, i);
            if (position != Position.Inside || !activeOnly)
                (position is Position.Below or Position.Above ? violated : others).Add(i);
        }

        violated.AddRange(others);
        if (violated.Count == 0)
            return;

        List<string[]> rows = [[noun, "value", "multiplier", "state"]];
        foreach (int i in violated.GetRange(0, Math.Min(violated.Count, MostRows)))
        {
            Position position = PositionOf(entries, i);
            rows.Add([entries.Names[i], Full(entries.Values.Span[i]), position == Position.Inside ? "" : Full(entries.Multipliers.Span[i]), position switch
            {
                Position.Below => $"violated: below {Full(entries.Lower.Span[i])}",
                Position.Above => $"violated: above {Full(entries.Upper.Span[i])}",
                Position.Fixed => activeOnly ? "equality" : "fixed",
                Position.AtLower => "at lower bound",
                Position.AtUpper => "at upper bound",
                _ => "",
            }]);
        }

        screen.Line();
        Figures.Table(screen, rows);
        if (violated.Count > MostRows)
            screen.Line($"  and {Figures.Count(violated.Count - MostRows, $"more {noun}")}; --json and --output give them all");
    }

    private Position PositionOf(Entries entries, int i)
    {
        T value = entries.Values.Span[i], multiplier = entries.Multipliers.Span[i];
        (T lower, T upper) = StatedBounds.InForce(entries.Lower.Span[i], entries.Upper.Span[i], control.Infinity);
        if (lower - value > Accuracy(lower))
            return Position.Below;
        if (value - upper > Accuracy(upper))
            return Position.Above;
        if (lower == upper)
            return Position.Fixed;

        (T bound, Position position) = value - lower < upper - value ? (lower, Position.AtLower) : (upper, Position.AtUpper);

        // An interior point stops short of an active bound, by about the complementarity over the multiplier.
        T distance = T.Abs(value - bound);
        bool isActive = distance <= Accuracy(bound) || (distance < T.Abs(multiplier) && distance * distance <= Accuracy(bound));
        return T.IsFinite(bound) && isActive && distance <= EdgeOfBox * (upper - lower) ? position : Position.Inside;
    }

    private T Accuracy(T bound) => control.AllowedViolation(bound);

    private enum Position
    {
        Inside,
        AtLower,
        AtUpper,
        Fixed,
        Below,
        Above,
    }

    private sealed record Entries(
        IReadOnlyList<string> Names, ReadOnlyMemory<T> Values, ReadOnlyMemory<T> Multipliers, ReadOnlyMemory<T> Lower, ReadOnlyMemory<T> Upper);
}
