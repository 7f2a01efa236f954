namespace Expo.Differences.Check;

/// <summary>
/// One function's slope along a direction, from one-sided differences with ever shorter steps. Richardson
/// extrapolation removes the first two orders of their error, and the last changes measure what is left.
/// </summary>
internal struct SlopeEstimate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The ratio of one step to the next. It is no simple fraction, so rounding errors do not repeat.</summary>
    public static readonly T StepRatio = T.CreateChecked(3.7);

    // Errors are estimated, not bounded, so only a disagreement of many times as much counts.
    private static readonly T Safety = T.CreateChecked(16);

    private T quotient, firstOrder, secondOrder, lastChange;
    private int steps;

    /// <summary>The most reliable value so far.</summary>
    public T Value { get; private set; }

    /// <summary>How far <see cref="Value"/> can be from the truth; null before there are enough steps to tell.</summary>
    public T? Uncertainty { get; private set; }

    /// <summary>The latest extrapolation, reliable or not.</summary>
    public readonly T Latest => steps >= 3 ? secondOrder : steps == 2 ? firstOrder : quotient;

    /// <summary>Whether rounding errors of this size in a quotient would hide the disagreement with a given slope.</summary>
    public readonly bool IsDrownedBy(T noise, T given) => Uncertainty is not null && Safety * noise > T.Abs(Value - given);

    /// <summary>Starts a new run of steps, after one that could not be evaluated.</summary>
    public void Interrupt() => steps = 0;

    /// <summary>Takes in the next difference quotient, and the rounding error expected in it.</summary>
    public void Add(T next, T noise)
    {
        T nextFirst = Parabola<T>.Extrapolate(next, quotient, StepRatio);
        T nextSecond = Parabola<T>.Extrapolate(nextFirst, firstOrder, StepRatio * StepRatio);
        T change = T.Abs(nextSecond - secondOrder);

        // Three steps give the first value, and two changes after it keep one lucky agreement from counting.
        if (++steps >= 5)
        {
            // A shorter step that contradicts the longer ones has seen a feature which they stepped over.
            T uncertainty = Safety * (T.Max(change, lastChange) + noise);
            if (Uncertainty is not { } best || uncertainty < best || T.Abs(nextSecond - Value) > uncertainty + best)
                (Value, Uncertainty) = (nextSecond, uncertainty);
        }

        (quotient, firstOrder, secondOrder, lastChange) = (next, nextFirst, nextSecond, change);
    }
}
