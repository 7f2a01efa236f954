namespace Expo.Modeling;

/// <summary>
/// The rates at which a solution changes with one parameter, while the same bounds stay active.
/// Those of the variables and multipliers are NaN if the solution does not move smoothly.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Sensitivity<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Solution<T> solution;

    internal Sensitivity(Solution<T> solution, (T Objective, T[] X, T[] Y) rates) =>
        (this.solution, Objective, X, Y) = (solution, rates.Objective, rates.X, rates.Y);

    /// <summary>df/dp, the rate of the optimal objective.</summary>
    public T Objective { get; }

    /// <summary>dx/dp, for each variable.</summary>
    public IReadOnlyList<T> X { get; }

    /// <summary>dy/dp, for each constraint's multiplier.</summary>
    public IReadOnlyList<T> Y { get; }

    /// <summary>The rate of one variable.</summary>
    /// <param name="variable">The variable.</param>
    public T this[Variable<T> variable] => X[solution.IndexOf(variable)];
}
