using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

/// <summary>The right-hand side of x′ = f(t, x, u).</summary>
/// <param name="time">The time.</param>
/// <param name="states">The states.</param>
/// <param name="inputs">Whatever else it depends on, such as controls or parameters.</param>
/// <typeparam name="T">The floating-point type.</typeparam>
public delegate Expression<T>[] Rates<T>(Expression<T> time, Expression<T>[] states, Expression<T>[] inputs)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>Makes integrators of differential equations, which serve for expressions and for numbers alike.</summary>
public static class Integrator
{
    /// <summary>An explicit Runge–Kutta method: Euler's, the midpoint rule, Kutta's, the classical one, or Dormand and Prince's.</summary>
    /// <param name="states">The number of states.</param>
    /// <param name="inputs">The number of inputs, which are constant over a call.</param>
    /// <param name="rates">The equation. It is traced once.</param>
    /// <param name="order">From 1 to 5.</param>
    /// <param name="steps">The equal steps that each call takes.</param>
    public static Integrator<T> RungeKutta<T>(int states, int inputs, Rates<T> rates, int order = 4, int steps = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, Dynamics.RungeKutta<T>.HighestOrder);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        return new RungeKutta<T>(Trace(states, inputs, rates), order, steps);
    }

    /// <summary>Radau collocation, of order 2·stages − 1, for stiff equations and those with algebraic parts.</summary>
    /// <param name="states">The number of states, with the algebraic ones.</param>
    /// <param name="inputs">The number of inputs, which are constant over a call.</param>
    /// <param name="rates">The equation. It is traced once.</param>
    /// <param name="stages">From 1, which is the implicit Euler method, to 9.</param>
    /// <param name="steps">The equal steps that each call takes.</param>
    /// <param name="algebraic">So many of the last rates are residuals that must be 0. They determine as many of the last states.</param>
    public static Integrator<T> Radau<T>(int states, int inputs, Rates<T> rates, int stages = 3, int steps = 1, int algebraic = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(stages);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(stages, RadauRule<T>.MostStages);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        ArgumentOutOfRangeException.ThrowIfNegative(algebraic);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(algebraic, states);
        return new Radau<T>(Trace(states, inputs, rates), new(stages), steps, states - algebraic);
    }

    /// <summary>The rates as a function of the time, the states and the inputs, in that order.</summary>
    private static VectorFunction<T> Trace<T>(int states, int inputs, Rates<T> rates)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(states);
        ArgumentOutOfRangeException.ThrowIfNegative(inputs);
        ArgumentNullException.ThrowIfNull(rates);
        VectorFunction<T> traced = VectorFunction.Trace<T>(1 + states + inputs, v => rates(v[0], v[1..(1 + states)], v[(1 + states)..]), "rates");
        Arguments<T>.RequireCount(traced.OutputCount, nameof(rates), states, "the state");
        return traced;
    }
}

/// <summary>Takes a state over a span of time. It never changes, so any number of threads may use it.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public abstract class Integrator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected Integrator(int states, int arguments, int order) => (StateCount, InputCount, Order) = (states, arguments - 1 - states, order);

    /// <summary>The number of states.</summary>
    public int StateCount { get; }

    /// <summary>The number of inputs.</summary>
    public int InputCount { get; }

    /// <summary>The error falls as this power of the steps' length.</summary>
    public int Order { get; }

    /// <summary>The state at the end of the span, as expressions. Radau collocation adds its own variables and equations to their model.</summary>
    /// <param name="state">The state at the start of the span.</param>
    /// <param name="inputs">The inputs.</param>
    /// <param name="length">The span's length.</param>
    /// <param name="time">The time at its start; null for 0.</param>
    /// <exception cref="InvalidOperationException">Radau collocation is called within a function that is being traced.</exception>
    public Expression<T>[] Call(IReadOnlyList<Expression<T>> state, IReadOnlyList<Expression<T>> inputs, Expression<T> length, Expression<T>? time = null)
    {
        RequireCounts(Arguments<T>.RequireItems(state, nameof(state)).Count, Arguments<T>.RequireItems(inputs, nameof(inputs)).Count);
        ArgumentNullException.ThrowIfNull(length);
        return Advance([time ?? T.Zero, .. state, .. inputs, length]);
    }

    /// <summary>The state at the end of the span, as numbers. It is NaN where an implicit step finds no solution; then take shorter steps.</summary>
    /// <param name="state">The state at the start of the span. Algebraic states need only be near their values.</param>
    /// <param name="inputs">The inputs.</param>
    /// <param name="length">The span's length.</param>
    /// <param name="time">The time at its start.</param>
    public T[] Evaluate(ReadOnlySpan<T> state, ReadOnlySpan<T> inputs, T length, T time = default)
    {
        RequireCounts(state.Length, inputs.Length);
        return Advance((T[])[time, .. state, .. inputs, length]);
    }

    /// <summary>The arguments are the time, the state, the inputs and the length.</summary>
    private protected abstract Expression<T>[] Advance(Expression<T>[] arguments);

    private protected abstract T[] Advance(T[] arguments);

    private void RequireCounts(int state, int inputs)
    {
        Arguments<T>.RequireCount(state, nameof(state), StateCount, "the integrator");
        Arguments<T>.RequireCount(inputs, nameof(inputs), InputCount, "the integrator");
    }
}
