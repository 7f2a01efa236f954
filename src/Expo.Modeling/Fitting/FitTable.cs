namespace Expo.Modeling.Fitting;

/// <summary>Writes a fit for a person to read.</summary>
internal static class FitTable
{
    public static string Of<T>(FitResult<T> fit, Box<T> box, string[] names)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        IReadOnlyList<(T Lower, T Upper)> intervals = fit.ConfidenceIntervals();
        List<string[]> rows = [["parameter", "value", "standard error", "95% interval"]];
        for (int j = 0; j < box.Count; j++)
        {
            string? remark = box.IsFixed(j) ? "fixed"
                : fit.Undetermined.Contains(j) ? "undetermined"
                : box.IsAtBound(j, fit.Parameters[j]) ? "on a bound"
                : T.IsNaN(fit.StandardErrors[j]) ? "unknown" : null;
            rows.Add([names[j], Invariant($"{fit.Parameters[j]:G7}"), remark ?? Invariant($"{fit.StandardErrors[j]:G3}"),
                remark is null ? Invariant($"{intervals[j].Lower:G6} to {intervals[j].Upper:G6}") : ""]);
        }

        return string.Join(Environment.NewLine, [
            $"{fit.Status}: {fit.Message}",
            .. TextTable.Lines(rows),
            Invariant($"{fit.Residuals.Count} points, {fit.DegreesOfFreedom} degrees of freedom, sum of squares {fit.SumOfSquares:G6}, R² {fit.RSquared:G6}")]);
    }
}
