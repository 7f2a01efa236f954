namespace Expo.Modeling;

/// <summary>What the fit of a differential equation may be given beyond the equation, the data, a start and bounds.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed record OdeFitOptions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What is measured, from the time, the states and the parameters. Null if it is the first states themselves.</summary>
    public Rates<T>? Outputs { get; init; }

    /// <summary>The standard deviation of each output. Only their ratios count, since the errors are scaled by the residuals' scatter.</summary>
    public IReadOnlyList<T>? Deviations { get; init; }

    /// <summary>The time of the initial state; null for the first of the times.</summary>
    public T? InitialTime { get; init; }

    /// <summary>Whether to integrate by Radau collocation, and not by the classical Runge–Kutta method.</summary>
    public bool IsStiff { get; init; }

    /// <summary>The error that the integration may make from one time to the next, over the largest size of each state.</summary>
    public T Tolerance { get; init; } = Precision<T>.HasFewDigits ? Precision<T>.EpsilonTo(0.6) : T.CreateChecked(1e-6);

    /// <summary>The parameters' names in the table and in messages. Null gives p[0], p[1] and so on.</summary>
    public IReadOnlyList<string>? Names { get; init; }
}
