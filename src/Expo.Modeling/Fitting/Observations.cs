namespace Expo.Modeling.Fitting;

/// <summary>The data of a fit. The arrays may be the user's own, and are never written to.</summary>
/// <param name="Predictors">A column for each predictor.</param>
/// <param name="Y">The observed values.</param>
/// <param name="RootWeights">The factor on each residual; null for 1.</param>
/// <param name="Unit">A power of two, in which the weighted residuals are measured so that their squares stay in range.</param>
internal sealed record Observations<T>(T[][] Predictors, T[] Y, T[]? RootWeights, T Unit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Count => Y.Length;

    /// <summary>The factor that takes a point's residual to the unit.</summary>
    public T FactorOf(int point) => (RootWeights?[point] ?? T.One) / Unit;

    public void FactorsOf(int start, Span<T> factors)
    {
        if (RootWeights is null)
            factors.Fill(T.One / Unit);
        else
            TensorPrimitives.Divide(RootWeights.AsSpan(start, factors.Length), Unit, factors);
    }

    /// <summary>The points that have a weight.</summary>
    public Observations<T> Weighted() => RootWeights is { } weights && Array.IndexOf(weights, T.Zero) >= 0
        ? Subset([.. Enumerable.Range(0, Count).Where(point => !T.IsZero(weights[point]))])
        : this;

    /// <summary>At most so many points from all over the data, in the order of the first predictor.</summary>
    public Observations<T> Sample(int most)
    {
        // One point at random from each stretch: an even stride could be in step with a period of the data.
        var noise = new Noise(0);
        var chosen = new int[Math.Min(most, Count)];
        for (int k = 0; k < chosen.Length; k++)
        {
            long first = (long)k * Count / chosen.Length, next = (k + 1L) * Count / chosen.Length;
            chosen[k] = (int)(first + (long)((noise.Next<double>() + 1) / 2 * (next - first)));
        }

        Array.Sort(Pick(Predictors[0], chosen), chosen);
        return Subset(chosen);
    }

    private static T[] Pick(T[] column, int[] points) => Array.ConvertAll(points, point => column[point]);

    private Observations<T> Subset(int[] points) =>
        new(Array.ConvertAll(Predictors, column => Pick(column, points)), Pick(Y, points), RootWeights is null ? null : Pick(RootWeights, points), Unit);
}
