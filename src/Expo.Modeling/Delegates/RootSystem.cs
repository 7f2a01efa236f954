namespace Expo.Modeling.Delegates;

/// <summary>Solves equations of plain code, as the constraints of a problem without an objective.</summary>
internal sealed class RootSystem<T>(Func<T[], T[]> equations, Func<T[], T[,]>? jacobian, Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Solution<T> Solve(Control<T> control)
    {
        (int n, int m) = (box.Count, equations([.. box.Start])?.Length ?? 0);
        if (m == 0)
            throw new ArgumentException("equations must return at least one value.");

        var names = new Names
        {
            AreCode = true,
            Variables = new NameList(n, j => Invariant($"x[{j}]")),
            Constraints = new NameList(m, i => Invariant($"equations[{i}]")),
        };
        return DenseCallbacks<T>.Solve(control, names, box, (new T[m], new T[m]), jacobian is null ? Supply.Values : Supply.Gradients, functions =>
            (functions.Fc, functions.Gj) = (EvalFc, jacobian is null ? functions.Gj : EvalGj));
    }

    private bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        (T[] values, f) = (equations([.. x]), T.Zero);
        Arguments<T>.RequireCount(values?.Length ?? 0, nameof(equations), c.Length, "its first call");
        values.CopyTo(c);
        return true;
    }

    private bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        if (jacobian!([.. x]) is not { } matrix || matrix.GetLength(1) != x.Length || matrix.Length != j.Length)
            throw new ArgumentException(Invariant($"jacobian must return {j.Length / x.Length} rows, each with a slope for the {x.Length} unknowns."));

        g.Clear();
        for (int k = 0; k < j.Length; k++)
            j[k] = matrix[k / x.Length, k % x.Length];
        return true;
    }
}
