namespace Expo.Modeling;

/// <summary>Writes a model or a solution for a person to read. A long list is cut short.</summary>
internal static class Summaries
{
    private const int MostLines = 20;

    public static string Of<T>(Solution<T> solution)
        where T : unmanaged, IFloatingPointIeee754<T> => Lines(
        $"{solution.Status}: {solution.Message}",
        Invariant($"objective = {solution.Objective:G10} after {solution.Inform.Iterations} iterations"),
        List(solution.X.Length, "variables", j => Invariant($"{solution.Model?.Variables[j].Name ?? Invariant($"x[{j}]")} = {solution[j]:G10}")));

    public static string Of<T>(Model<T> model, Expression<T> objective)
        where T : unmanaged, IFloatingPointIeee754<T> => Lines(
        Invariant($"{model.Name}: {model.Variables.Count} variables, {model.Constraints.Count} constraints"),
        $"{(model.IsMaximized ? "maximize" : "minimize")} {objective}" + (model.Residuals is { } sum ? Invariant($" + the loss of {sum.Count} residuals") : ""),
        List(model.Constraints.Count, "constraints", i => $"{model.Constraints[i].Name}: "
            + $"{Range(model.Constraints[i].Lower, new Expression<T>(model, model.Constraints[i].Node), model.Constraints[i].Upper)}"),
        List(model.Variables.Count, "variables",
            j => Invariant($"{Range(model.Variables[j].Lower, model.Variables[j], model.Variables[j].Upper)}, from {model.Variables[j].Start}")),
        List(model.Parameters.Count, "parameters", k => Invariant($"{model.Parameters[k].Name} = {model.Parameters[k].Value}")));

    private static string Range<T>(T lower, Expression<T> body, T upper)
        where T : unmanaged, IFloatingPointIeee754<T> => (T.IsNegativeInfinity(lower), T.IsPositiveInfinity(upper)) switch
        {
            (true, true) => $"{body} free",
            (true, false) => Invariant($"{body} <= {upper}"),
            (false, true) => Invariant($"{body} >= {lower}"),
            _ => lower == upper ? Invariant($"{body} == {lower}") : Invariant($"{lower} <= {body} <= {upper}"),
        };

    private static string List(int count, string what, Func<int, string> line) =>
        Lines([.. Enumerable.Range(0, Math.Min(count, MostLines)).Select(line), count > MostLines ? Invariant($"… and {count - MostLines} more {what}") : ""]);

    private static string Lines(params string[] lines) => string.Join(Environment.NewLine, lines.Where(line => line.Length > 0));
}
