namespace Expo.Cli.Display;

/// <summary>Prints a problem's sizes, sparsity and scaling.</summary>
internal sealed class ProblemProfile<T>(Screen screen, Problem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = problem.VariableCount, m = problem.ConstraintCount;
    private readonly T infinity = new Control<T>().Infinity;

    public void Print()
    {
        screen.Heading("Sizes");
        Figures.Table(screen,
        [
            ["", "all", "free", "one bound", "two bounds", "fixed"],
            ["variables", .. CountBounds(problem.VariableLower.Span, problem.VariableUpper.Span)],
            ["constraints", .. CountBounds(problem.ConstraintLower.Span, problem.ConstraintUpper.Span)],
        ]);

        screen.Heading("Sparsity");
        Figures.Table(screen,
        [
            ["", "entries", "density", "longest row", "longest column"],
            ["Jacobian", .. Density(problem.JacobianRows.Length, (double)m * n),
                Longest(problem.JacobianRows.Span, problem.ConstraintNames), Longest(problem.JacobianColumns.Span, problem.VariableNames)],
            ["Hessian, lower triangle", .. Density(problem.HessianRows.Length, n * (n + 1.0) / 2),
                Longest(problem.HessianRows.Span, problem.VariableNames), Longest(problem.HessianColumns.Span, problem.VariableNames)],
        ]);

        screen.Heading("Scaling at the start, as sizes of nonzero entries");
        PrintScaling();
    }

    private void PrintScaling()
    {
        T[] x = problem.Start.ToArray(), c = new T[m], g = new T[n], j = new T[problem.JacobianRows.Length];
        for (int k = 0; k < n; k++)
            x[k] = T.Min(T.Max(x[k], problem.VariableLower.Span[k]), problem.VariableUpper.Span[k]);
        problem.EvalFc(x, out T f, c);
        problem.EvalGj(x, g, j);

        Figures.Table(screen,
        [
            ["", "smallest", "largest", ""],
            ["x", .. Extremes(x, k => problem.VariableNames[k])],
            ["objective", .. Extremes([f], _ => "f")],
            ["constraints", .. Extremes(c, i => problem.ConstraintNames[i])],
            ["gradient", .. Extremes(g, k => problem.VariableNames[k])],
            ["Jacobian",
                .. Extremes(j, k => $"{problem.ConstraintNames[problem.JacobianRows.Span[k]]}, {problem.VariableNames[problem.JacobianColumns.Span[k]]}")],
        ]);
    }

    private string[] CountBounds(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        const int Fixed = 3;
        int[] counts = new int[Fixed + 1];
        for (int i = 0; i < lower.Length; i++)
        {
            (T low, T high) = StatedBounds.InForce(lower[i], upper[i], infinity);
            counts[low == high ? Fixed : (T.IsFinite(low) ? 1 : 0) + (T.IsFinite(high) ? 1 : 0)]++;
        }

        return [NumberText.Format(lower.Length), .. counts.Select(NumberText.Format)];
    }

    private static string[] Density(int entries, double places) =>
        [NumberText.Format(entries), places > 0 ? Invariant($"{100 * (entries / places):0.####}%") : "-"];

    private static string Longest(ReadOnlySpan<int> indices, IReadOnlyList<string> names)
    {
        if (indices.IsEmpty)
            return "-";

        int[] counts = new int[names.Count];
        foreach (int index in indices)
            counts[index]++;
        int most = counts.Max();
        return Invariant($"{most} ({names[Array.IndexOf(counts, most)]})");
    }

    private static string[] Extremes(T[] values, Func<int, string> name)
    {
        int[] sized = [.. Enumerable.Range(0, values.Length).Where(k => T.IsFinite(values[k]) && !T.IsZero(values[k]))];
        int bad = Array.FindIndex(values, value => !T.IsFinite(value));
        string Describe(int k) => $"{Figures.Short(T.Abs(values[k]))} ({name(k)})";
        return
        [
            sized.Length == 0 ? "-" : Describe(sized.MinBy(k => T.Abs(values[k]))),
            sized.Length == 0 ? "-" : Describe(sized.MaxBy(k => T.Abs(values[k]))),
            bad < 0 ? "" : $"not finite ({name(bad)})",
        ];
    }
}
