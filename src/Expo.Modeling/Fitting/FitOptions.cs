namespace Expo.Modeling;

/// <summary>What a fit may be given beyond its formula, data, start and bounds.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed record FitOptions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The factor on each point's squared residual, such as 1/σ². A weight of 0 leaves a point out.</summary>
    public IReadOnlyList<T>? Weights { get; init; }

    /// <summary>Whether the weights are exactly 1/σ². If not, only their ratios count, and the errors are scaled by the scatter of the residuals.</summary>
    public bool AbsoluteWeights { get; init; }

    /// <summary>
    /// The standard deviation of each x, or of the first predictor, where each weight is 1/σ² of its y. The fit then minimises the weighted distances
    /// of the points from the curve: orthogonal distance regression.
    /// </summary>
    public IReadOnlyList<T>? XErrors { get; init; }

    /// <summary>The indices of the parameters that keep their starting values.</summary>
    public IReadOnlyList<int>? Fixed { get; init; }

    /// <summary>Relations that the parameters must meet, as in <c>p => [p[0] + p[1] == 1]</c>.</summary>
    public Func<Expression<T>[], IEnumerable<Relation<T>>>? Constraints { get; init; }

    /// <summary>What is summed over the residuals.</summary>
    public Loss Loss { get; init; }

    /// <summary>The weighted residual at which Huber's or Cauchy's loss departs from a square. Null chooses it from the median residual.</summary>
    public T? LossScale { get; init; }

    /// <summary>The parameters' names in the table and in messages. Null gives p[0], p[1] and so on.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The threads on which plain code may be called at once, for its differences. The result is the same for any number.</summary>
    public int Threads { get; init; } = 1;
}
