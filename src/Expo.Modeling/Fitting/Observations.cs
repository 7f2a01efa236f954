namespace Expo.Modeling.Fitting;

/// <summary>The data of a fit. The arrays may be the user's own, and only a prepared fit writes to them, which has its own.</summary>
/// <param name="Predictors">A column for each predictor. Bare residuals have none, and zeros for their observed values.</param>
/// <param name="Y">The observed values.</param>
/// <param name="RootWeights">The factor on each residual; null for 1.</param>
internal sealed record Observations<T>(T[][] Predictors, T[] Y, T[]? RootWeights)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Count => Y.Length;

    /// <summary>A power of two, in which the weighted residuals are measured so that their squares stay in range.</summary>
    public T Unit { get; set; } = T.One;

    /// <summary>Where each point is among those that the user gave; null if these are all of them.</summary>
    public int[]? Rows { get; private init; }

    public int RowOf(int point) => Rows?[point] ?? point;

    /// <summary>The factor that takes a point's residual to the unit.</summary>
    public T FactorOf(int point) => (RootWeights?[point] ?? T.One) / Unit;

    /// <summary>Takes the unit from the largest of some values, weighted.</summary>
    public Observations<T> InUnitOf(T[] values)
    {
        T largest = RootWeights is null ? Scalar.MaxNorm<T>(values) : T.Zero;
        for (int i = 0; i < RootWeights?.Length; i++)
            largest = T.Max(largest, RootWeights[i] * T.Abs(values[i]));
        Unit = Scalar.UnitOf(largest);
        return this;
    }

    /// <summary>Tells later whether the user has written to the arrays.</summary>
    public int Fingerprint()
    {
        var hash = new HashCode();
        foreach (T[] column in (T[][])[Y, .. Predictors])
            hash.Add(Vectors<T>.Dot(column.AsSpan(Math.Min(1, Count)), column) + column[0]);
        return hash.ToHashCode();
    }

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
    public Observations<T> Sample(int most) => Predictors.Length == 0 ? this : Resample(Subset(new int[Math.Min(most, Count)]));

    /// <summary>Fills a sample again, without allocating.</summary>
    public Observations<T> Resample(Observations<T> sample)
    {
        // One point at random from each stretch: an even stride could be in step with a period of the data.
        (Noise noise, int[] chosen) = (new(0), sample.Rows!);
        for (int k = 0; k < chosen.Length; k++)
        {
            long first = (long)k * Count / chosen.Length, next = (k + 1L) * Count / chosen.Length;
            chosen[k] = (int)(first + (long)((noise.Next<double>() + 1) / 2 * (next - first)));
            sample.Y[k] = Predictors[0][chosen[k]];
        }

        Array.Sort(sample.Y, chosen);
        return Fill(sample);
    }

    private Observations<T> Subset(int[] points) => Fill(
        new(Array.ConvertAll(Predictors, _ => new T[points.Length]), new T[points.Length], RootWeights is null ? null : new T[points.Length])
        { Rows = points });

    // Its rows are places in these observations at first, and in the user's afterwards.
    private Observations<T> Fill(Observations<T> subset)
    {
        for (int k = 0; k < subset.Count; k++)
        {
            int point = subset.Rows![k];
            for (int axis = 0; axis < Predictors.Length; axis++)
                subset.Predictors[axis][k] = Predictors[axis][point];
            (subset.Y[k], subset.Rows[k]) = (Y[point], RowOf(point));
            subset.RootWeights?[k] = RootWeights![point];
        }

        subset.Unit = Unit;
        return subset;
    }
}
