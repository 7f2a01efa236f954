namespace Expo.Modeling;

/// <summary>What a likelihood may be given beyond its formula, data, start and bounds.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed record LikelihoodOptions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How many times each row counts. A weight of 0 leaves a row out.</summary>
    public IReadOnlyList<T>? Weights { get; init; }

    /// <inheritdoc cref="FitOptions{T}.Fixed"/>
    public IReadOnlyList<int>? Fixed { get; init; }

    /// <inheritdoc cref="FitOptions{T}.Constraints"/>
    public Func<Expression<T>[], IEnumerable<Relation<T>>>? Constraints { get; init; }

    /// <summary>Whether the errors are the sandwich estimate, which holds even if the distribution is wrong, and not the inverse of the information.</summary>
    public bool RobustErrors { get; init; }

    /// <inheritdoc cref="FitOptions{T}.Names"/>
    public IReadOnlyList<string>? Names { get; init; }
}
