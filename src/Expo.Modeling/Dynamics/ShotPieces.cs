namespace Expo.Modeling.Dynamics;

/// <summary>The integration from each measured time to the next, in units in which the states and the parameters are near 1.</summary>
internal sealed class ShotPieces<T>(Rates<T> rates, T[] times, T[] stateUnits, T[] parameterUnits, OdeFitOptions<T> options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An equation that needs more steps in a piece is stiff, or has too few measurements.</summary>
    public const int MostSteps = 256;

    // What a piece may make of the gap before it, in units of the integration's tolerance.
    private const int Growth = 100;

    private readonly Dictionary<int, Integrator<T>> integrators = [];

    public T[] StateUnits => stateUnits;

    public T[] ParameterUnits => parameterUnits;

    /// <summary>The steps of each piece.</summary>
    public int[] Steps { get; } = [.. Enumerable.Repeat(2, times.Length - 1)];

    /// <summary>The end of a piece. All is in the units.</summary>
    public Expression<T>[] Call(int k, Variable<T>[] state, Variable<T>[] p) => IntegratorOf(Steps[k]).Call(state, p, times[k + 1] - times[k], times[k]);

    /// <summary>The state at a time in a piece. All is in the user's own units.</summary>
    public T[] Evaluate(int k, T[] state, T[] p, T time, int multiple = 1) =>
    [
        .. IntegratorOf(multiple * Steps[k])
            .Evaluate([.. state.Zip(stateUnits, (x, unit) => x / unit)], [.. p.Zip(parameterUnits, (x, unit) => x / unit)], time - times[k], times[k])
            .Zip(stateUnits, (x, unit) => x * unit),
    ];

    /// <summary>Doubles the steps of each piece until doubling them again changes little, or they exceed a limit. False if none had to change.</summary>
    public bool Refine(T[][] states, T[] p, int most)
    {
        (T[] sizes, bool hasChanged) = (Sizes(states), false);
        for (int k = 0; k < Steps.Length; k++)
        {
            while (Steps[k] <= most && !Agree(Evaluate(k, states[k], p, times[k + 1]), Evaluate(k, states[k], p, times[k + 1], 2), sizes, options.Tolerance))
                (Steps[k], hasChanged) = (2 * Steps[k], true);
        }

        return hasChanged;
    }

    /// <summary>
    /// Whether the pieces are one solution. An equation can be so sensitive that gaps within the solver's tolerance steer it
    /// through the noise, so each piece is run from the end of the one before, and must still arrive.
    /// </summary>
    public bool AreJoined(T[][] states, T[] p, T[] initial)
    {
        T[] sizes = Sizes(states);
        return Enumerable.Range(0, Steps.Length).All(k => Agree(
            Evaluate(k, k == 0 ? initial : Evaluate(k - 1, states[k - 1], p, times[k]), p, times[k + 1]), states[k + 1], sizes, Growth * options.Tolerance));
    }

    /// <summary>The largest size of each state. One that is nothing beside the others has theirs.</summary>
    public static T[] Sizes(T[][] states)
    {
        T[] sizes = [.. states[0].Select((_, j) => states.Max(state => T.Abs(state[j])))];
        T largest = sizes.Max() is var most && most > T.Zero && T.IsFinite(most) ? most : T.One;
        return Array.ConvertAll(sizes, size => size > Precision<T>.EpsilonTo(0.75) * largest && T.IsFinite(size) ? size : largest);
    }

    private static bool Agree(T[] one, T[] other, T[] sizes, T share) => one.Zip(other, sizes).All(end => T.Abs(end.First - end.Second) <= share * end.Third);

    private Integrator<T> IntegratorOf(int count)
    {
        Expression<T>[] Scaled(Expression<T> time, Expression<T>[] x, Expression<T>[] p)
        {
            Expression<T>[] slopes = rates(time, [.. x.Zip(stateUnits, (v, unit) => unit * v)], [.. p.Zip(parameterUnits, (v, unit) => unit * v)]);
            Arguments<T>.RequireCount(Arguments<T>.RequireItems(slopes, nameof(rates)).Count, nameof(rates), x.Length, "the initial state");
            return [.. slopes.Zip(stateUnits, (slope, unit) => slope / unit)];
        }

        lock (integrators)
        {
            return integrators.GetValueOrDefault(count) ?? (integrators[count] = options.IsStiff
                ? Integrator.Radau<T>(stateUnits.Length, parameterUnits.Length, Scaled, steps: count)
                : Integrator.RungeKutta<T>(stateUnits.Length, parameterUnits.Length, Scaled, steps: count));
        }
    }
}
