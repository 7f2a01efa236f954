namespace Expo.Cli.Results;

/// <summary>Writes a result as one line of JSON.</summary>
internal static class ResultJson
{
    public const int Format = 1;

    public static void Write<T>(TextWriter writer, Result<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        void Field(string key, string json) => writer.Write($",\"{key}\":{json}");

        void List(string key, int count, Func<int, string> json)
        {
            Field(key, "[");
            for (int i = 0; i < count; i++)
            {
                writer.Write(i == 0 ? "" : ",");
                writer.Write(json(i));
            }

            writer.Write(']');
        }

        void Vector(string key, ReadOnlyMemory<T> values) => List(key, values.Length, i => Number(values.Span[i]));

        void Indices(string key, IReadOnlyList<int> indices) => List(key, indices.Count, i => Number(indices[i]));

        writer.Write($"{{\"format\":{Number(Format)}");
        Field("name", Text(result.Name));
        if (result.Problem is not null)
        {
            Field("n", Number(result.Problem.VariableCount));
            Field("m", Number(result.Problem.ConstraintCount));
        }

        Field("status", Number((int)result.Status));
        Field("statusName", Text(result.Status.ToString()));
        Field("message", Text(result.Message));
        if (result is { Problem: { } problem, Solution: { Inform: var inform } solution })
        {
            Field("objective", Number(solution.Objective));
            Field("primalInfeasibility", Number(inform.PrimalInfeasibility));
            Field("dualInfeasibility", Number(inform.DualInfeasibility));
            Field("complementarySlackness", Number(inform.ComplementarySlackness));
            Field("accuracy", Number(inform.Accuracy));
            Field("solvedToRounding", inform.SolvedToRounding ? "true" : "false");
            Field("proved", inform.Proved ? "true" : "false");
            Field("notAttained", inform.NotAttained ? "true" : "false");
            Indices("undeterminedVariables", inform.UndeterminedVariables);
            Indices("conflictingConstraints", inform.ConflictingConstraints);
            Indices("conflictingBounds", inform.ConflictingBounds);
            Field("iterations", Number(inform.Iterations));
            Field("restarts", Number(inform.Restarts));
            Field("functionEvaluations", Number(inform.FunctionEvaluations));
            Field("hessianEvaluations", Number(inform.HessianEvaluations));
            Field("factorizations", Number(inform.Factorizations));
            Field("factorPrecision", inform.FactorPrecision == FactorPrecision.Automatic ? "null" : Text(inform.FactorPrecision.Word));
            Field("iterationsInDouble", Number(inform.IterationsInDouble));
            Field("seconds", Number(inform.ClockTime.Total));
            Vector("x", solution.X);
            Vector("y", solution.Y);
            Vector("z", solution.Z);
            Vector("c", solution.C);
            if (solution.Checkpoint is { } last)
            {
                Vector("lastX", last.X);
                Vector("lastY", last.Y);
                Vector("lastZ", last.Z);
                Field("lastBarrier", Number(last.Barrier));
                Field("lastRestoring", last.IsRestoring ? "true" : "false");
            }

            List("variableNames", problem.VariableCount, j => Text(problem.VariableNames[j]));
            List("constraintNames", problem.ConstraintCount, i => Text(problem.ConstraintNames[i]));
        }

        writer.Write("}\n");
    }

    public static string Number<TNumber>(TNumber value)
        where TNumber : INumberBase<TNumber> => TNumber.IsFinite(value) ? NumberText.Format(value) : "null";

    // Printable's \uXXXX is JSON's escape too, and covers more than JSON asks for.
    public static string Text(string text) =>
        $"\"{Printable.Escape(text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal))}\"";
}
