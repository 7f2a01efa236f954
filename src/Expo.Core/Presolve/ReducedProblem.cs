namespace Expo.Presolve;

/// <summary>What presolve has left. Its linear rows are its own, and all else comes from the stated functions, within the stated bounds.</summary>
internal sealed class ReducedProblem<T>(Structure stated, UserProblem<T> user, LinearPart<T> part, FullEvaluation<T> full)
    : IProblemFunctions<T>, IGradient<T>, IFormulas<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Removed = -1;

    private readonly int[] places = new int[stated.Order];
    private readonly Term<T>[] buffer = new Term<T>[stated.N];
    private readonly T[] multipliers = new T[stated.M];
    private readonly List<int> lines = [], rowEnds = [], nonlinearEntries = [], hessianEntries = [];
    private readonly List<int> jacobianRows = [], jacobianColumns = [], hessianRows = [], hessianColumns = [];

    // The Jacobian starts with the linear rows' entries.
    private readonly List<T> coefficients = [];

    /// <summary>The line of the stated problem that each variable, and then each constraint, is.</summary>
    public ReadOnlySpan<int> Lines => CollectionsMarshal.AsSpan(lines);

    public int N { get; private set; }

    /// <summary>Its patterns. This is the same object for as long as they stay the same.</summary>
    public Structure Structure { get; private set; } = new(0, 0, Coordinates.Empty, Coordinates.Empty);

    public bool HasAutomaticDerivatives => !user.HasWrittenDerivatives;

    /// <summary>Takes in what is left of the linear part.</summary>
    public void Load()
    {
        ReadOnlySpan<List<int>> all = [lines, rowEnds, nonlinearEntries, hessianEntries, jacobianRows, jacobianColumns, hessianRows, hessianColumns];
        foreach (List<int> list in all)
            list.Clear();
        coefficients.Clear();
        N = part.IsRemoved.AsSpan(0, stated.N).Count(false);
        for (int line = 0; line < places.Length; line++)
        {
            places[line] = part.IsRemoved[line] ? Removed : lines.Count - (line < stated.N ? 0 : N);
            if (places[line] != Removed)
                lines.Add(line);
        }

        foreach (int row in Lines[N..])
        {
            foreach ((int j, T value) in part.Matrix.Read(row, buffer))
            {
                Keep(row, j, jacobianRows, jacobianColumns);
                coefficients.Add(value);
            }

            rowEnds.Add(coefficients.Count);
        }

        for (int k = 0; k < full.Jacobian.Count; k++)
        {
            if (stated.N + full.Jacobian.Rows[k] is var row && !part.IsLinear[row] && Keep(row, full.Jacobian.Columns[k], jacobianRows, jacobianColumns))
                nonlinearEntries.Add(k);
        }

        for (int k = 0; k < stated.Hessian!.Count; k++)
        {
            if (Keep(stated.Hessian.Rows[k], stated.Hessian.Columns[k], hessianRows, hessianColumns))
                hessianEntries.Add(k);
        }

        if (Structure.N != N || Structure.Order != lines.Count
            || !IsSame(Structure.Jacobian!, jacobianRows, jacobianColumns) || !IsSame(Structure.Hessian!, hessianRows, hessianColumns))
        {
            Structure = new(N, lines.Count - N, new([.. jacobianRows], [.. jacobianColumns]), new([.. hessianRows], [.. hessianColumns]));
        }
    }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        bool evaluated = full.TryEvaluateFunctions(Expanded(x));
        ReadOnlySpan<int> kept = Lines, columns = Structure.Jacobian!.Columns, ends = CollectionsMarshal.AsSpan(rowEnds);
        ReadOnlySpan<T> values = CollectionsMarshal.AsSpan(coefficients), added = part.AddedCost;
        T sum = part.AddedConstant;
        for (int j = 0; j < x.Length; j++)
            sum += added[kept[j]] * x[j];
        f = full.F + sum;
        for (int i = 0, k = 0; i < c.Length; i++)
        {
            for (sum = part.IsLinear[kept[N + i]] ? T.Zero : full.C[kept[N + i] - stated.N]; k < ends[i]; k++)
                sum += values[k] * x[columns[k]];
            c[i] = sum;
        }

        return evaluated;
    }

    public bool EvalG(ReadOnlySpan<T> x, Span<T> g) => EvalGj(x, g, []);

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        bool evaluated = full.TryEvaluateGradients(Expanded(x), withJacobian: nonlinearEntries.Count > 0);
        ReadOnlySpan<int> kept = Lines;
        for (int k = 0; k < g.Length; k++)
            g[k] = full.G[kept[k]] + part.AddedCost[kept[k]];
        if (j.IsEmpty)
            return evaluated;

        coefficients.CopyTo(j);
        Gather(full.J, nonlinearEntries, j[coefficients.Count..]);
        return evaluated;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        for (int i = 0; i < multipliers.Length; i++)
            multipliers[i] = part.IsLinear[stated.N + i] ? T.Zero : y[places[stated.N + i]];
        bool evaluated = full.TryEvaluateHessian(Expanded(x), multipliers);
        Gather(full.H, hessianEntries, h);
        return evaluated;
    }

    public ProblemTraits Traits(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => user.Traits;

    // A solve that fails is made again on the stated problem, whose formulas then say why.
    public string? DescribeFault(ReadOnlySpan<T> x) => null;

    public bool TryEnterDomain(Span<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Action? checkLimits = null) => false;

    public void Share(Team? team) => user.Formulas?.Share(team);

    /// <summary>The stated problem's variables, of which those that were substituted are not yet right.</summary>
    public T[] Expanded(ReadOnlySpan<T> x)
    {
        T[] whole = part.X;
        ReadOnlySpan<int> kept = Lines;
        for (int j = 0; j < x.Length; j++)
            whole[kept[j]] = x[j];
        return whole;
    }

    private static bool IsSame(Coordinates pattern, List<int> rows, List<int> columns) =>
        CollectionsMarshal.AsSpan(rows).SequenceEqual(pattern.Rows) && CollectionsMarshal.AsSpan(columns).SequenceEqual(pattern.Columns);

    private static void Gather(T[] source, List<int> entries, Span<T> target)
    {
        ReadOnlySpan<int> from = CollectionsMarshal.AsSpan(entries);
        for (int k = 0; k < from.Length; k++)
            target[k] = source[from[k]];
    }

    private bool Keep(int row, int column, List<int> rows, List<int> columns)
    {
        if (places[row] == Removed || places[column] == Removed)
            return false;

        rows.Add(places[row]);
        columns.Add(places[column]);
        return true;
    }
}
