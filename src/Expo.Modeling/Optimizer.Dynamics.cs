using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

// The fit of a differential equation.
public static partial class Optimizer
{
    /// <summary>Fits the parameters of x′ = f(t, x, p) to measurements, by multiple shooting, which tolerates a far start.</summary>
    /// <param name="rates">The equation, whose inputs are the parameters.</param>
    /// <param name="initial">The initial state, from the parameters. So it may be known, or fitted too.</param>
    /// <param name="times">The times of the measurements, in any order, and repeated if need be.</param>
    /// <param name="measurements">For each output, its value at each time, or NaN where it is missing.</param>
    /// <param name="start">Where the parameters start.</param>
    /// <param name="lower">Their lower bounds, if any.</param>
    /// <param name="upper">Their upper bounds, if any.</param>
    /// <param name="options">The outputs, their deviations, and how to integrate.</param>
    /// <param name="control">The solver's options.</param>
    public static OdeFitResult<T> FitOde<T>(
        Rates<T> rates, Func<Expression<T>[], Expression<T>[]> initial, IReadOnlyList<T> times, IReadOnlyList<IReadOnlyList<T>> measurements,
        IReadOnlyList<T> start, IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null, OdeFitOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rates);
        ArgumentNullException.ThrowIfNull(initial);
        options ??= new();
        return new OdeFit<T>(rates, initial, new(times, measurements, options), Arguments<T>.Box(start, lower, upper), options).Solve(control ?? new());
    }
}
