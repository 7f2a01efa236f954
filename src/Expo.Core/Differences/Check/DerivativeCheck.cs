using Expo.Differences.Check;

namespace Expo;

/// <summary>
/// Compares a problem's derivatives with finite differences, and names the entries that are wrong or
/// missing from a pattern. It evaluates only inside the bounds, and the same input gives the same report.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first parameters.")]
public static class DerivativeCheck
{
    /// <summary>Checks the gradient, the Jacobian and, unless its pattern is absent, the Hessian.</summary>
    /// <param name="functions">The callbacks.</param>
    /// <param name="m">The number of constraints.</param>
    /// <param name="jacobian">The Jacobian's pattern.</param>
    /// <param name="hessian">The Hessian's pattern.</param>
    /// <param name="xLower">The variables' lower bounds.</param>
    /// <param name="xUpper">The variables' upper bounds.</param>
    /// <param name="x">The point near which to check.</param>
    /// <param name="options">The options; null for the defaults.</param>
    /// <exception cref="ArgumentException">A pattern, a bound, the point or an option is not valid.</exception>
    public static DerivativeReport<T> Run<T, TInt>(
        IProblemFunctions<T> functions, int m, JacobianPattern<TInt> jacobian, HessianPattern<TInt> hessian,
        ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper, ReadOnlySpan<T> x, DerivativeCheckOptions<T>? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        ArgumentNullException.ThrowIfNull(functions);
        ArgumentNullException.ThrowIfNull(jacobian);
        ArgumentNullException.ThrowIfNull(hessian);
        ArgumentOutOfRangeException.ThrowIfNegative(m);
        options ??= new();
        RequireValid(xLower, xUpper, x);
        if (!(options.Tolerance > T.Zero && options.Perturbation >= T.Zero && options.MaxFaults > 0))
            throw new ArgumentException("Tolerance and MaxFaults must be positive, and Perturbation must not be negative.", nameof(options));

        Coordinates? jacobianEntries, hessianEntries;
        try
        {
            jacobianEntries = PatternReader<TInt>.ForJacobian(x.Length, m, options.OneBasedIndexing).Read(jacobian.Stated);
            hessianEntries = PatternReader<TInt>.ForHessian(x.Length, options.OneBasedIndexing).Read(hessian.Stated);
        }
        catch (SolveFailureException failure)
        {
            throw new ArgumentException(failure.Message.Replace("Control.", "DerivativeCheckOptions.", StringComparison.Ordinal));
        }

        if (jacobianEntries is null && m > 0)
            throw new ArgumentException("The Jacobian's pattern is absent, so it has no entries to check; state the pattern.", nameof(jacobian));

        CheckedProblem<T> problem = new(functions, x.Length, m, jacobianEntries ?? Coordinates.Empty, hessianEntries);
        return new DerivativeAudit<T>(problem, new(x.ToArray(), xLower.ToArray(), xUpper.ToArray()), options).Run(x);
    }

    /// <summary>The same check of three separate callbacks. With an absent Hessian, <paramref name="evalHl"/> may be null.</summary>
    public static DerivativeReport<T> Run<T, TInt>(
        EvalFc<T> evalFc, EvalGj<T> evalGj, EvalHl<T>? evalHl, int m, JacobianPattern<TInt> jacobian, HessianPattern<TInt> hessian,
        ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper, ReadOnlySpan<T> x, DerivativeCheckOptions<T>? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        ArgumentNullException.ThrowIfNull(evalFc);
        ArgumentNullException.ThrowIfNull(evalGj);
        return Run(new DelegateFunctions<T> { Fc = evalFc, Gj = evalGj, Hl = evalHl }, m, jacobian, hessian, xLower, xUpper, x, options);
    }

    private static void RequireValid<T>(ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper, ReadOnlySpan<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (x.IsEmpty || xLower.Length != x.Length || xUpper.Length != x.Length)
            throw new ArgumentException(
                $"x, xLower and xUpper have {x.Length}, {xLower.Length} and {xUpper.Length} entries; each needs one for every variable.", nameof(x));

        for (int j = 0; j < x.Length; j++)
        {
            if (!(xLower[j] <= xUpper[j]) || !T.IsFinite(T.Clamp(x[j], xLower[j], xUpper[j])))
                throw new ArgumentException(
                    Invariant($"x[{j}] is {x[j]} with the bounds {xLower[j]} and {xUpper[j]}; it must be finite, and they must be in order."), nameof(x));
        }
    }
}
