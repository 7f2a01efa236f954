namespace Expo.Tests;

/// <summary>
/// The stopping test, recomputed from a problem's own functions. It shares no code with the solver,
/// so that it can catch a false success.
/// </summary>
internal sealed record SolutionCheck<T>(T Objective, T Primal, T Dual, T Complementarity)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T Absent = T.CreateChecked(1e19);

    /// <summary>The largest of the three residuals; NaN if the point cannot be evaluated.</summary>
    public T Worst => T.Max(Primal, T.Max(Dual, Complementarity));

    public bool Passes(double tolerance) => Worst <= T.CreateChecked(tolerance);

    /// <summary>The residuals of a point. With an allowance, one that passes is solved to rounding.</summary>
    public static SolutionCheck<T> Of(
        IProblemFunctions<T> functions, ReadOnlySpan<int> jacobianRows, ReadOnlySpan<int> jacobianColumns,
        ReadOnlySpan<T> cLower, ReadOnlySpan<T> cUpper, ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper,
        ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> z, RoundingAllowance<T>? rounding = null)
    {
        T[] c = new T[y.Length], g = new T[x.Length], jacobian = new T[jacobianRows.Length];
        if (!functions.EvalFc(x, out T f, c) || !functions.EvalGj(x, g, jacobian))
            return new(T.NaN, T.NaN, T.NaN, T.NaN);

        T[] primalAllowance = rounding?.OfConstraints(jacobianRows, jacobianColumns, jacobian, x, c.Length) ?? new T[c.Length];
        T[] dualAllowance = rounding?.OfDualEntries(functions, x, y) ?? new T[x.Length];
        T scale = g.Aggregate(T.One, (largest, entry) => T.Max(largest, T.Abs(entry)));
        for (int k = 0; k < jacobian.Length; k++)
            g[jacobianColumns[k]] -= jacobian[k] * y[jacobianRows[k]];

        T primal = T.Zero, dual = T.Zero, complementarity = T.Zero;
        for (int j = 0; j < x.Length; j++)
        {
            primal = T.Max(primal, Violation(x[j], xLower[j], xUpper[j], T.Zero));
            dual = T.Max(dual, T.Abs(g[j] - z[j]) - dualAllowance[j]);
            complementarity = T.Max(complementarity, Slackness(x[j], xLower[j], xUpper[j], z[j]));
        }

        for (int i = 0; i < c.Length; i++)
        {
            primal = T.Max(primal, Violation(c[i], cLower[i], cUpper[i], primalAllowance[i]));
            complementarity = T.Max(complementarity, Slackness(c[i], cLower[i], cUpper[i], y[i]));
        }

        return new(f, primal, dual / scale, complementarity / scale);
    }

    // Whether a lower bound counts. A very low one does so only below an upper bound that is very low too.
    private static bool Binds(T lower, T upper) => T.IsFinite(lower) && (lower > -Absent || upper <= -Absent);

    private static T Violation(T value, T lower, T upper, T allowance)
    {
        T below = Binds(lower, upper) ? (lower - value - allowance) / T.Max(T.One, T.Abs(lower)) : T.Zero;
        T above = Binds(-upper, -lower) ? (value - upper - allowance) / T.Max(T.One, T.Abs(upper)) : T.Zero;
        return T.Max(T.Zero, T.Max(below, above));
    }

    private static T Slackness(T value, T lower, T upper, T multiplier)
    {
        if (lower == upper)
            return T.Zero;

        (T bound, T distance, bool binds) = multiplier > T.Zero ? (lower, value - lower, Binds(lower, upper)) : (upper, upper - value, Binds(-upper, -lower));
        T weight = binds ? T.Min(T.One, T.Max(T.Zero, distance) / T.Max(T.One, T.Abs(bound))) : T.One;
        return T.Abs(multiplier) * weight;
    }
}
