namespace Expo.Modeling.Domains;

/// <summary>Asks the problem itself, which has the last word: a file's own derivatives may fail where its functions do not.</summary>
internal static class Outputs<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>In place of a variable, for a row's value.</summary>
    public const int Value = -1;

    /// <summary>The values, and then the first derivatives, that are not finite. Row 0 is the objective. Fixed variables do not count.</summary>
    public static List<(int Row, int Variable)> NotFinite(Problem<T> problem, Trace<T> trace)
    {
        T[] rows = new T[problem.ConstraintCount + 1], g = new T[problem.VariableCount], jacobian = new T[problem.JacobianRows.Length];
        problem.EvalFc(trace.X, out rows[0], rows.AsSpan(1));
        problem.EvalGj(trace.X, g, jacobian);

        static IEnumerable<int> In(T[] values) => Enumerable.Range(0, values.Length).Where(k => !T.IsFinite(values[k]));
        IEnumerable<(int Row, int Variable)> slopes = In(g).Select(j => (0, j))
            .Concat(In(jacobian).Select(k => (problem.JacobianRows.Span[k] + 1, problem.JacobianColumns.Span[k])));
        return [.. In(rows).Select(row => (row, Value)), .. slopes.Where(entry => trace.Varies(entry.Variable))];
    }
}
