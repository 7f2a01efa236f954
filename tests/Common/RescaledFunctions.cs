namespace Expo.Tests;

/// <summary>A problem's functions in other units, with the conversions of its bounds, start and answer.</summary>
internal sealed class RescaledFunctions<T>(
    IProblemFunctions<T> functions, Units<T> units, ReadOnlyMemory<T> xLower, ReadOnlyMemory<T> xUpper,
    ReadOnlyMemory<int> jacobianRows, ReadOnlyMemory<int> jacobianColumns, ReadOnlyMemory<int> hessianRows, ReadOnlyMemory<int> hessianColumns) : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T Absent = new Control<T>().Infinity;

    private readonly T[] originalX = new T[units.Variables.Length];
    private readonly T[] originalY = new T[units.Constraints.Length];

    /// <summary>A point or its bounds, in the new units.</summary>
    public T[] Variables(ReadOnlySpan<T> original) => Rescale(original, units.Variables);

    /// <summary>The constraints' bounds, in the new units.</summary>
    public T[] Constraints(ReadOnlySpan<T> original) => Rescale(original, units.Constraints);

    /// <summary>Puts an answer back into the original units.</summary>
    public void Restore(Span<T> x, Span<T> y, Span<T> z)
    {
        OriginalX(x).CopyTo(x);
        OriginalY(y).CopyTo(y);
        for (int j = 0; j < z.Length; j++)
            z[j] *= units.Variables[j] / units.Objective;
    }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        bool evaluated = functions.EvalFc(OriginalX(x), out f, c);
        f *= units.Objective;
        for (int i = 0; i < c.Length; i++)
            c[i] *= units.Constraints[i];
        return evaluated;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        bool evaluated = functions.EvalGj(OriginalX(x), g, j);
        ReadOnlySpan<int> rows = jacobianRows.Span, columns = jacobianColumns.Span;
        for (int k = 0; k < g.Length; k++)
            g[k] *= units.Objective / units.Variables[k];
        for (int k = 0; k < j.Length; k++)
            j[k] *= units.Constraints[rows[k]] / units.Variables[columns[k]];
        return evaluated;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        bool evaluated = functions.EvalHl(OriginalX(x), OriginalY(y), h);
        ReadOnlySpan<int> rows = hessianRows.Span, columns = hessianColumns.Span;
        for (int k = 0; k < h.Length; k++)
            h[k] *= units.Objective / (units.Variables[rows[k]] * units.Variables[columns[k]]);
        return evaluated;
    }

    // An absent bound stays absent in smaller units.
    private static T[] Rescale(ReadOnlySpan<T> values, T[] factors) =>
        [.. values.ToArray().Select((value, k) => value * (T.Abs(value) < Absent ? factors[k] : T.PositiveInfinity))];

    // The division may round a point on a bound to just outside it.
    private T[] OriginalX(ReadOnlySpan<T> x)
    {
        for (int j = 0; j < x.Length; j++)
            originalX[j] = T.Min(T.Max(x[j] / units.Variables[j], xLower.Span[j]), xUpper.Span[j]);
        return originalX;
    }

    private T[] OriginalY(ReadOnlySpan<T> y)
    {
        for (int i = 0; i < y.Length; i++)
            originalY[i] = y[i] * units.Constraints[i] / units.Objective;
        return originalY;
    }
}
