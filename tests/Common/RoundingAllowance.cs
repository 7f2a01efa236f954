namespace Expo.Tests;

/// <summary>
/// Makes <see cref="SolutionCheck{T}"/> forgive what the last bits of x could cause: a share of Σⱼ|Jᵢⱼxⱼ| in each
/// violation, and of Σₖ|Hⱼₖxₖ| in each dual entry.
/// </summary>
internal sealed record RoundingAllowance<T>(ReadOnlyMemory<int> HessianRows, ReadOnlyMemory<int> HessianColumns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A quarter more than the solver allows itself: 320 ε, or 30 ε in single precision.</summary>
    public static T DefaultShare { get; } = T.CreateChecked(typeof(T) == typeof(float) ? 30 : 320) * (T.BitIncrement(T.One) - T.One);

    public T Share { get; init; } = DefaultShare;

    public T[] OfConstraints(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, T[] jacobian, ReadOnlySpan<T> x, int m)
    {
        var terms = new T[m];
        for (int k = 0; k < jacobian.Length; k++)
            terms[rows[k]] += T.Abs(jacobian[k] * x[columns[k]]);
        return SharesOf(terms);
    }

    public T[] OfDualEntries(IProblemFunctions<T> functions, ReadOnlySpan<T> x, ReadOnlySpan<T> y)
    {
        ReadOnlySpan<int> rows = HessianRows.Span, columns = HessianColumns.Span;
        T[] hessian = new T[rows.Length], terms = new T[x.Length];
        if (!functions.EvalHl(x, y, hessian))
            return terms;

        for (int k = 0; k < hessian.Length; k++)
        {
            terms[rows[k]] += T.Abs(hessian[k] * x[columns[k]]);
            if (rows[k] != columns[k])
                terms[columns[k]] += T.Abs(hessian[k] * x[rows[k]]);
        }

        return SharesOf(terms);
    }

    // An infinite derivative excuses nothing.
    private T[] SharesOf(T[] terms) => Array.ConvertAll(terms, sum => T.IsFinite(sum) ? Share * sum : T.Zero);
}
