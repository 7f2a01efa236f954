namespace Expo;

// Order, equality and extremes, with the rules of double for NaN and signed zeros.
public readonly partial struct Float128
{
    /// <inheritdoc/>
    [MethodImpl(AggressiveInlining)]
    public static bool operator ==(Float128 left, Float128 right) =>
        left.lower == right.lower && (left.upper == right.upper ? !IsNaN(left) : left.IsZero && right.IsZero);

    /// <inheritdoc/>
    public static bool operator !=(Float128 left, Float128 right) => !(left == right);

    /// <inheritdoc/>
    public static bool operator <(Float128 left, Float128 right) =>
        Precedes(left, right) && !IsNaN(left) && !IsNaN(right) && !(left.IsZero && right.IsZero);

    /// <inheritdoc/>
    public static bool operator <=(Float128 left, Float128 right) =>
        Precedes(right, left) ? left.IsZero && right.IsZero : !IsNaN(left) && !IsNaN(right);

    /// <inheritdoc/>
    public static bool operator >(Float128 left, Float128 right) => right < left;

    /// <inheritdoc/>
    public static bool operator >=(Float128 left, Float128 right) => right <= left;

    /// <summary>Whether the numbers are equal, or both NaN.</summary>
    public bool Equals(Float128 other) => this == other || (IsNaN(this) && IsNaN(other));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Float128 other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => IsZero ? 0 : IsNaN(this) ? 1 : HashCode.Combine(upper, lower);

    /// <summary>The order for sorting, in which NaN comes first.</summary>
    public int CompareTo(Float128 other) => Equals(other) ? 0 : this < other || IsNaN(this) ? -1 : 1;

    /// <inheritdoc/>
    public int CompareTo(object? obj) => obj switch
    {
        null => 1,
        Float128 other => CompareTo(other),
        _ => throw new ArgumentException($"A Float128 cannot be compared with a {obj.GetType().Name}.", nameof(obj)),
    };

    /// <inheritdoc/>
    public static Float128 Max(Float128 x, Float128 y) => IsNaN(x) ? x : IsNaN(y) || Precedes(x, y) ? y : x;

    /// <inheritdoc/>
    public static Float128 Min(Float128 x, Float128 y) => IsNaN(x) ? x : IsNaN(y) || Precedes(y, x) ? y : x;

    /// <inheritdoc/>
    public static Float128 MaxNumber(Float128 x, Float128 y) => IsNaN(y) ? x : IsNaN(x) ? y : Max(x, y);

    /// <inheritdoc/>
    public static Float128 MinNumber(Float128 x, Float128 y) => IsNaN(y) ? x : IsNaN(x) ? y : Min(x, y);

    /// <inheritdoc/>
    public static Float128 MaxMagnitude(Float128 x, Float128 y) => Abs(x) > Abs(y) ? x : Abs(y) > Abs(x) ? y : Max(x, y);

    /// <inheritdoc/>
    public static Float128 MinMagnitude(Float128 x, Float128 y) => Abs(x) < Abs(y) ? x : Abs(y) < Abs(x) ? y : Min(x, y);

    /// <inheritdoc/>
    public static Float128 MaxMagnitudeNumber(Float128 x, Float128 y) => IsNaN(y) ? x : IsNaN(x) ? y : MaxMagnitude(x, y);

    /// <inheritdoc/>
    public static Float128 MinMagnitudeNumber(Float128 x, Float128 y) => IsNaN(y) ? x : IsNaN(x) ? y : MinMagnitude(x, y);

    /// <inheritdoc/>
    public static Float128 Clamp(Float128 value, Float128 min, Float128 max) =>
        min > max ? throw new ArgumentException($"The minimum {min} is above the maximum {max}.", nameof(min)) : Min(Max(value, min), max);

    /// <summary>The total order of the encodings, in which −0 precedes +0.</summary>
    [MethodImpl(AggressiveInlining)]
    private static bool Precedes(Float128 a, Float128 b)
    {
        long aFlip = (long)a.upper >> 63, bFlip = (long)b.upper >> 63;
        return a.upper != b.upper
            ? ((long)a.upper ^ (aFlip >>> 1)) < ((long)b.upper ^ (bFlip >>> 1))
            : (a.lower ^ (ulong)aFlip) < (b.lower ^ (ulong)aFlip);
    }
}
