namespace Expo;

/// <summary>The start, which is the only hint of the variables' sizes, and the bounds. Those of the constraints may follow those of the variables.</summary>
internal sealed record Box<T>(T[] Start, T[] Lower, T[] Upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Count => Start.Length;

    public bool IsFixed(int j) => Lower[j] == Upper[j];

    public bool IsAtBound(int j, T value) => value == Lower[j] || value == Upper[j];

    public T Clamp(int j, T value) => Scalar.Clamp(value, Lower[j], Upper[j]);

    /// <summary>By how much more, beyond rounding, one value of constraint i violates its bounds than another.</summary>
    public T ExtraViolation(int i, T value, T other) =>
        T.Abs(value - Clamp(Count + i, value)) - T.Abs(other - Clamp(Count + i, other)) - (16 * Precision<T>.Epsilon * T.Abs(Clamp(Count + i, value)));

    /// <summary>Whether no constraint is violated more by the first values than by the others.</summary>
    public bool IsAsFeasible(T[] values, T[] others)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (ExtraViolation(i, values[i], others[i]) > T.Zero)
                return false;
        }

        return true;
    }

    /// <summary>The size of a large change in a variable.</summary>
    public T Size(int j, T value) => T.Max(T.Abs(value), T.IsZero(Start[j]) ? T.Min(T.One, Upper[j] - Lower[j]) : T.Abs(Start[j]));

    /// <summary>The same, but +∞ for a start of 0, which gives no hint.</summary>
    public T KnownSize(int j, T value) => T.IsZero(Start[j]) ? T.PositiveInfinity : Size(j, value);

    /// <summary>The multiple of a direction that changes some variable by its size.</summary>
    public T Reach(T[] x, T[] direction)
    {
        T reach = T.PositiveInfinity;
        for (int j = 0; j < x.Length; j++)
            reach = T.IsZero(direction[j]) ? reach : T.Min(reach, Size(j, x[j]) / T.Abs(direction[j]));
        return reach;
    }

    /// <summary>How far the bounds let a point go along a direction, and against it.</summary>
    public (T Ahead, T Behind) Room(T[] x, T[] direction)
    {
        (T ahead, T behind) = (T.PositiveInfinity, T.PositiveInfinity);
        for (int j = 0; j < x.Length; j++)
        {
            if (T.IsZero(direction[j]))
                continue;
            (T up, T down) = (T.Abs((Upper[j] - x[j]) / direction[j]), T.Abs((Lower[j] - x[j]) / direction[j]));
            (ahead, behind) = direction[j] > T.Zero ? (T.Min(ahead, up), T.Min(behind, down)) : (T.Min(ahead, down), T.Min(behind, up));
        }

        return (ahead, behind);
    }

    /// <summary>x + multiple·direction, cut off at the bounds.</summary>
    public T[] Move(T[] x, T[] direction, T multiple, T[]? result = null)
    {
        result ??= new T[x.Length];
        for (int j = 0; j < x.Length; j++)
            result[j] = Add(j, x[j], multiple * direction[j]);
        return result;
    }

    /// <summary>A change that is cut off at a bound lands on it exactly.</summary>
    public T Add(int j, T value, T change) => change <= Lower[j] - value ? Lower[j] : change >= Upper[j] - value ? Upper[j] : Clamp(j, value + change);

    /// <summary>A change of the given size towards the farther bound, or the nearer one, and at most half way to it.</summary>
    public T Inward(int j, T from, T size, bool towardsNearer = false)
    {
        T up = Upper[j] - from, down = from - Lower[j];
        return (up >= down) != towardsNearer ? T.Min(size, 0.5 * up) : -T.Min(size, 0.5 * down);
    }
}
