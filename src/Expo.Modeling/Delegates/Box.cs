namespace Expo.Modeling.Delegates;

/// <summary>The bounds on the variables, and the start, which is the only hint of their sizes.</summary>
internal sealed record Box<T>(T[] Start, T[] Lower, T[] Upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Count => Start.Length;

    public bool IsFixed(int j) => Lower[j] == Upper[j];

    /// <summary>The size of a large change in a variable.</summary>
    public T Size(int j, T value) => T.Max(T.Abs(value), T.IsZero(Start[j]) ? T.Min(T.One, Upper[j] - Lower[j]) : T.Abs(Start[j]));

    /// <summary>The multiple of a direction that changes some variable by its size.</summary>
    public T Reach(T[] x, T[] direction)
    {
        T reach = T.PositiveInfinity;
        for (int j = 0; j < x.Length; j++)
            reach = T.IsZero(direction[j]) ? reach : T.Min(reach, Size(j, x[j]) / T.Abs(direction[j]));
        return reach;
    }

    /// <summary>How far the bounds let a point go along a direction, or against it if the sign is negative.</summary>
    public T Room(T[] x, T[] direction, T sign)
    {
        T room = T.PositiveInfinity;
        for (int j = 0; j < x.Length; j++)
            room = T.IsZero(direction[j]) ? room : T.Min(room, T.Abs(((T.IsNegative(sign * direction[j]) ? Lower[j] : Upper[j]) - x[j]) / direction[j]));
        return room;
    }

    /// <summary>x + multiple·direction, cut off at the bounds. A step that was cut at a bound lands on it exactly.</summary>
    public T[] Move(T[] x, T[] direction, T multiple)
    {
        var moved = new T[x.Length];
        for (int j = 0; j < x.Length; j++)
            moved[j] = Add(j, x[j], multiple * direction[j]);
        return moved;
    }

    public T Add(int j, T value, T change) => change <= Lower[j] - value ? Lower[j] : change >= Upper[j] - value ? Upper[j] : Scalar.Clamp(value + change, Lower[j], Upper[j]);
}
