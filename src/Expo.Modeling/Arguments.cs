namespace Expo.Modeling;

/// <summary>Checks the lists that a user gives, and names the argument and the index of a fault.</summary>
internal static class Arguments<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The list as an array, which may be the user's own.</summary>
    public static T[] Finite(IReadOnlyList<T> values, string name)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        T[] array = values as T[] ?? [.. values];
        RequireFinite(array, name);
        return array;
    }

    /// <summary>The same for a list that may be absent, such as weights.</summary>
    public static T[]? NotNegative(IReadOnlyList<T>? values, string name, int count, string other)
    {
        T[]? array = values is null ? null : Finite(values, name);
        RequireCount(array?.Length ?? count, name, count, other);
        return Array.FindIndex(array ?? [], value => value < T.Zero) is >= 0 and int at
            ? throw new ArgumentException(Invariant($"{name}[{at}] is {array![at]}, but cannot be negative."), name)
            : array;
    }

    public static T[][] Columns(IReadOnlyList<IReadOnlyList<T>> columns, string name)
    {
        ArgumentNullException.ThrowIfNull(columns, name);
        return [.. columns.Select((column, k) => Finite(column, Invariant($"{name}[{k}]")))];
    }

    public static T[] Start(IReadOnlyList<T> start) =>
        Finite(start, nameof(start)) is { Length: > 0 } values
            ? [.. values]
            : throw new ArgumentException("start is empty, but needs a value for each unknown.", nameof(start));

    public static T[] Bounds(IReadOnlyList<T>? bounds, int count, T absent, string name, string other = "start")
    {
        RequireCount(bounds?.Count ?? count, name, count, other);
        return [.. bounds ?? Enumerable.Repeat(absent, count)];
    }

    /// <summary>The bounds, with the start moved into them.</summary>
    public static Box<T> Box(IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper)
    {
        T[] x = Start(start), below = Bounds(lower, x.Length, T.NegativeInfinity, nameof(lower));
        T[] above = Bounds(upper, x.Length, T.PositiveInfinity, nameof(upper));
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = Scalar.Clamp(x[j], below[j], above[j]);
            if (!(below[j] <= above[j]) || !T.IsFinite(x[j]))
                throw new ArgumentException(Invariant($"No number lies between lower[{j}] = {below[j]} and upper[{j}] = {above[j]}."), nameof(lower));
        }

        return new(x, below, above);
    }

    public static (T Lower, TFunction Function, T Upper)[] Constraints<TFunction>(IEnumerable<(T Lower, TFunction Function, T Upper)>? constraints)
    {
        (T Lower, TFunction Function, T Upper)[] all = [.. constraints ?? []];
        return Array.FindIndex(all, constraint => constraint.Function is null) is >= 0 and int at
            ? throw new ArgumentException(Invariant($"The function of constraints[{at}] is null."), nameof(constraints))
            : all;
    }

    public static IReadOnlyList<TItem> RequireItems<TItem>(IReadOnlyList<TItem> items, string name)
    {
        ArgumentNullException.ThrowIfNull(items, name);
        for (int k = 0; k < items.Count; k++)
        {
            if (items[k] is null)
                throw new ArgumentException(Invariant($"{name}[{k}] is null."), name);
        }

        return items;
    }

    public static (TLeft First, TRight Second)[] Pairs<TLeft, TRight>(IReadOnlyList<TLeft> left, IReadOnlyList<TRight> right) =>
        RequireItems(left, nameof(left)).Count == RequireItems(right, nameof(right)).Count
            ? [.. left.Zip(right)]
            : throw new ArgumentException(Invariant($"The first list has {left.Count} entries, but the second has {right.Count}."), nameof(right));

    public static void RequireFinite(ReadOnlySpan<T> values, string name, int expected, string other)
    {
        RequireCount(values.Length, name, expected, other);
        RequireFinite(values, name);
    }

    public static void RequireFinite(ReadOnlySpan<T> values, string name)
    {
        if (Scalar.IndexOfNotFinite(values) is >= 0 and int at)
            throw new ArgumentException(Invariant($"{name}[{at}] is {values[at]}, but must be a finite number."), name);
    }

    public static void RequireCount(int count, string name, int expected, string other)
    {
        if (count != expected)
            throw new ArgumentException(Invariant($"{name} has {count} values, but {other} has {expected}."), name);
    }
}
