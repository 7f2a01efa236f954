using Expo.Modeling;

namespace Expo.Tests;

/// <summary>A problem in other units.</summary>
internal sealed class RescaledProblem<T>(Problem<T> problem, Units<T> units) : IProblemFunctions<T>, IFormulas<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] originalX = new T[problem.VariableCount];
    private readonly T[] originalY = new T[problem.ConstraintCount];

    public T[] Start => [.. problem.Start.ToArray().Zip(units.Variables, (value, unit) => value * unit)];

    public (T[] Lower, T[] Upper) VariableBounds => Rescale(problem.VariableLower.Span, problem.VariableUpper.Span, units.Variables);

    public (T[] Lower, T[] Upper) ConstraintBounds => Rescale(problem.ConstraintLower.Span, problem.ConstraintUpper.Span, units.Constraints);

    public bool HasAutomaticDerivatives => Formulas.HasAutomaticDerivatives;

    private IFormulas<T> Formulas => problem;

    public string? DescribeFault(ReadOnlySpan<T> x) => Formulas.DescribeFault(OriginalX(x));

    public bool TryEnterDomain(Span<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Action? checkLimits)
    {
        T[] low = [.. OriginalX(lower)], high = [.. OriginalX(upper)], point = OriginalX(x);
        if (!Formulas.TryEnterDomain(point, low, high))
            return false;

        for (int j = 0; j < x.Length; j++)
            x[j] = T.Clamp(point[j] * units.Variables[j], lower[j], upper[j]);
        return true;
    }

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
        bool evaluated = problem.EvalFc(OriginalX(x), out f, c);
        f *= units.Objective;
        for (int i = 0; i < c.Length; i++)
            c[i] *= units.Constraints[i];
        return evaluated;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        bool evaluated = problem.EvalGj(OriginalX(x), g, j);
        ReadOnlySpan<int> rows = problem.JacobianRows.Span, columns = problem.JacobianColumns.Span;
        for (int k = 0; k < g.Length; k++)
            g[k] *= units.Objective / units.Variables[k];
        for (int k = 0; k < j.Length; k++)
            j[k] *= units.Constraints[rows[k]] / units.Variables[columns[k]];
        return evaluated;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        bool evaluated = problem.EvalHl(OriginalX(x), OriginalY(y), h);
        ReadOnlySpan<int> rows = problem.HessianRows.Span, columns = problem.HessianColumns.Span;
        for (int k = 0; k < h.Length; k++)
            h[k] *= units.Objective / (units.Variables[rows[k]] * units.Variables[columns[k]]);
        return evaluated;
    }

    // An absent bound stays absent in smaller units.
    private static (T[] Lower, T[] Upper) Rescale(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, T[] factors)
    {
        T infinity = new Control<T>().Infinity;
        (T[] Lower, T[] Upper) rescaled = (new T[factors.Length], new T[factors.Length]);
        for (int k = 0; k < factors.Length; k++)
        {
            (T low, T high) = StatedBounds.InForce(lower[k], upper[k], infinity);
            (rescaled.Lower[k], rescaled.Upper[k]) = (low * factors[k], high * factors[k]);
        }

        return rescaled;
    }

    // The division may round a point on a bound to just outside it.
    private T[] OriginalX(ReadOnlySpan<T> x)
    {
        for (int j = 0; j < x.Length; j++)
            originalX[j] = T.Min(T.Max(x[j] / units.Variables[j], problem.VariableLower.Span[j]), problem.VariableUpper.Span[j]);
        return originalX;
    }

    private T[] OriginalY(ReadOnlySpan<T> y)
    {
        for (int i = 0; i < y.Length; i++)
            originalY[i] = y[i] * units.Constraints[i] / units.Objective;
        return originalY;
    }
}
