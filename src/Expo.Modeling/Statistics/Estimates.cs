namespace Expo.Modeling.Statistics;

/// <summary>Estimated parameters and their uncertainty to first order: what fits and likelihoods report alike.</summary>
/// <param name="Unknowns">The parameters as they were stated.</param>
/// <param name="Values">The estimates.</param>
/// <param name="Covariance">For residuals of unit deviation; null after a failure.</param>
/// <param name="Deviation">The residuals' deviation.</param>
/// <param name="Freedom">The degrees of freedom with which that is known; null if it is exact.</param>
internal sealed record Estimates<T>(Unknowns<T> Unknowns, T[] Values, Covariance<T>? Covariance, T Deviation, int? Freedom)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A band asks for one quantile many times.
    private Tuple<double, T>? lastQuantile;

    public T[] Errors { get; } = [.. Values.Select((_, j) => Covariance?.Error(j, Deviation) ?? T.NaN)];

    public int[] Undetermined { get; } = [.. Covariance?.Undetermined ?? []];

    public T[,] Correlations() => Matrix((i, j) => Covariance?.Correlation(i, j) ?? T.NaN);

    public T[,] Covariances() => Matrix((i, j) => Errors[i] * Errors[j] * (Covariance?.Correlation(i, j) ?? T.NaN));

    /// <summary>The standard errors within which the truth lies with a given probability.</summary>
    public T Quantile(double level)
    {
        if (!(level > 0 && level < 1))
            throw new ArgumentOutOfRangeException(nameof(level), level, "The level must lie between 0 and 1, such as 0.95.");
        if (lastQuantile is not { } last || last.Item1 != level)
            lastQuantile = last = new(level, Quantiles.TwoSided(T.CreateChecked(level), Freedom));
        return last.Item2;
    }

    public (T Lower, T Upper) Interval(T value, T error, double level) => (value - (Quantile(level) * error), value + (Quantile(level) * error));

    public (T Lower, T Upper)[] Intervals(double level) => [.. Values.Zip(Errors, (value, error) => Interval(value, error, level))];

    /// <summary>The delta method.</summary>
    public T ErrorOf(T[] gradient) => Covariance?.Error(gradient, Deviation) ?? T.NaN;

    public Quantity<T> Derive(Func<Expression<T>[], Expression<T>> formula, double level)
    {
        ArgumentNullException.ThrowIfNull(formula);
        VectorFunction<T> function = VectorFunction.Trace<T>(Values.Length, p => [formula(p)]);
        (T value, T error) = (function.Evaluate(Values)[0], ErrorOf([.. function.Jacobian(Values).Cast<T>()]));
        (T lower, T upper) = Interval(value, error, level);
        return new(value, error, lower, upper);
    }

    /// <summary>The verdict, a row for each parameter, and a summary.</summary>
    public string Table(Inform<T> inform, string summary)
    {
        (Box<T> box, (T Lower, T Upper)[] intervals) = (Unknowns.Box, Intervals(0.95));
        List<string[]> rows = [["parameter", "value", "standard error", "95% interval"]];
        for (int j = 0; j < box.Count; j++)
        {
            string? remark = box.IsFixed(j) ? "fixed"
                : Undetermined.Contains(j) ? "undetermined"
                : box.IsAtBound(j, Values[j]) ? "on a bound"
                : T.IsNaN(Errors[j]) ? "unknown" : null;
            rows.Add([Unknowns.Names[j], Invariant($"{Values[j]:G7}"), remark ?? Invariant($"{Errors[j]:G3}"),
                remark is null ? Invariant($"{intervals[j].Lower:G6} to {intervals[j].Upper:G6}") : ""]);
        }

        return string.Join(Environment.NewLine, [$"{inform.Status}: {inform.Message}", .. TextTable.Lines(rows), summary]);
    }

    private T[,] Matrix(Func<int, int, T> entry)
    {
        var matrix = new T[Values.Length, Values.Length];
        for (int i = 0; i < Values.Length; i++)
        {
            for (int j = 0; j <= i; j++)
                matrix[i, j] = matrix[j, i] = entry(i, j);
        }

        return matrix;
    }
}
