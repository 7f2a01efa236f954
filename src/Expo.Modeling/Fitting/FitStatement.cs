namespace Expo.Modeling.Fitting;

/// <summary>The arguments of a fit, checked. All holds every point.</summary>
internal sealed record FitStatement<T>(Curve<T> Curve, Unknowns<T> Unknowns, Observations<T> All, FitOptions<T> Options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the user chose the start, so that it is news if the fit leaves it.</summary>
    public bool HasOwnStart { get; init; } = true;

    public static FitStatement<T> Of(
        Func<Unknowns<T>, Curve<T>> curve, T[][] predictors, IReadOnlyList<T> y,
        IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, FitOptions<T>? options)
    {
        Unknowns<T> unknowns = Read(start, lower, upper, options ??= new());
        T[] observed = Arguments<T>.Finite(y, nameof(y));
        if (predictors.Length == 0)
            throw new ArgumentException("x is empty, but needs a column of values for each predictor.");
        for (int k = 0; k < predictors.Length; k++)
            Arguments<T>.RequireCount(predictors[k].Length, predictors.Length == 1 ? "x" : Invariant($"The predictor x[{k}]"), observed.Length, nameof(y));
        Arguments<T>.NotNegative(options.XErrors, nameof(options.XErrors), observed.Length, nameof(y));

        Observations<T> all = new Observations<T>(predictors, observed, RootWeights(options, observed.Length, nameof(y))).InUnitOf(observed);
        int count = all.Count - all.RootWeights.AsSpan().Count(T.Zero);
        return count >= Math.Max(1, unknowns.FreeCount)
            ? new(curve(unknowns), unknowns, all, options)
            : throw new ArgumentException(
                Invariant($"There are {count} points{(count < all.Count ? " with a weight" : "")} for {unknowns.FreeCount} free parameters; ")
                + "give more points, or fix some parameters.",
                nameof(y));
    }

    public static FitStatement<T> Traced(
        Func<Expression<T>[], Expression<T>[], Expression<T>> formula, T[][] predictors, IReadOnlyList<T> y,
        IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, FitOptions<T>? options) =>
        Of(unknowns => new TracedCurve<T>(formula, unknowns, predictors.Length), predictors, y, start, lower, upper, options);

    /// <summary>Several data sets as one, with a set's number for a second predictor.</summary>
    public static FitStatement<T> Joint(
        Func<Expression<T>[], Expression<T>, Expression<T>[]> formulas, T[][] x, T[][] y,
        IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, FitOptions<T>? options)
    {
        static Expression<T> Choose(Expression<T> set, Expression<T>[] each, int first, int count) => count == 1 ? each[first] : Functions.If(
            set < T.CreateChecked(first + (count / 2)), Choose(set, each, first, count / 2), Choose(set, each, first + (count / 2), count - (count / 2)));
        T[] sets = [.. x.SelectMany((column, k) => Enumerable.Repeat(T.CreateChecked(k), column.Length))];
        return Traced(
            (p, row) => Choose(row[1], formulas(p, row[0]), 0, x.Length), [[.. x.SelectMany(set => set)], sets], [.. y.SelectMany(set => set)],
            start, lower, upper, options);
    }

    public static FitStatement<T> OfResiduals(
        Func<T[], T[]> residuals, Func<T[], T[,]>? jacobian, IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, FitOptions<T>? options)
    {
        Unknowns<T> unknowns = Read(start, lower, upper, options ??= new());
        if (options.XErrors is not null)
            throw new ArgumentException("Residuals have no x, so they cannot have XErrors; use FitFunction.", nameof(options));

        T[] first = residuals([.. unknowns.Box.Start]) is { Length: > 0 } values
            ? [.. values]
            : throw new ArgumentException("residuals must return at least one value.", nameof(residuals));
        Observations<T> all = new Observations<T>([], new T[first.Length], RootWeights(options, first.Length, nameof(residuals))).InUnitOf(first);
        return all.Weighted().Count > 0
            ? new(CodeCurve<T>.OfResiduals(residuals, jacobian, [.. unknowns.Box.Start], first), unknowns, all, options)
            : throw new ArgumentException("No residual has a weight.", nameof(options));
    }

    private static T[]? RootWeights(FitOptions<T> options, int count, string other) =>
        Arguments<T>.NotNegative(options.Weights, nameof(options.Weights), count, other) is { } weights ? Array.ConvertAll(weights, T.Sqrt) : null;

    private static Unknowns<T> Read(IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, FitOptions<T> options)
    {
        if (!Enum.IsDefined(options.Loss))
            throw new ArgumentException($"There is no loss {options.Loss}.", nameof(options));
        if (options.LossScale is { } scale && !(scale > T.Zero && T.IsFinite(scale)))
            throw new ArgumentException(Invariant($"LossScale is {scale}, but must be positive and finite."), nameof(options));
        if (options.Threads < 1)
            throw new ArgumentException(Invariant($"Threads is {options.Threads}, but must be at least 1."), nameof(options));
        return Unknowns<T>.Read(start, lower, upper, options.Fixed, options.Names, options.Constraints);
    }
}
