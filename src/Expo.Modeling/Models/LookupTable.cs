using Expo.Modeling.Routines;

namespace Expo.Modeling;

#pragma warning disable RS0026 // The overloads differ in the type of their first argument, so no call is ambiguous.

/// <summary>Makes tables that interpolate data. Knots must rise strictly, and the data is copied.</summary>
public static class LookupTable
{
    /// <summary>Straight lines between the points, with a kink at each.</summary>
    /// <param name="knots">Where the values are given.</param>
    /// <param name="values">One for each knot.</param>
    /// <param name="outside">What the table gives beyond its knots.</param>
    public static LookupTable<T> Linear<T>(IReadOnlyList<T> knots, IReadOnlyList<T> values, Extrapolation outside = Extrapolation.Linear)
        where T : unmanaged, IFloatingPointIeee754<T> => new([knots], values, null, outside, nameof(knots));

    /// <summary>The cubic spline, with continuous second derivatives and "not a knot" ends. It may overshoot the data.</summary>
    /// <inheritdoc cref="Linear{T}(IReadOnlyList{T}, IReadOnlyList{T}, Extrapolation)"/>
    public static LookupTable<T> Cubic<T>(IReadOnlyList<T> knots, IReadOnlyList<T> values, Extrapolation outside = Extrapolation.Linear)
        where T : unmanaged, IFloatingPointIeee754<T> => new([knots], values, KnotSlopes<T>.Spline, outside, nameof(knots));

    /// <summary>Cubics with a continuous slope, which rise or fall as the data does and never overshoot it.</summary>
    /// <inheritdoc cref="Linear{T}(IReadOnlyList{T}, IReadOnlyList{T}, Extrapolation)"/>
    public static LookupTable<T> Monotone<T>(IReadOnlyList<T> knots, IReadOnlyList<T> values, Extrapolation outside = Extrapolation.Linear)
        where T : unmanaged, IFloatingPointIeee754<T> => new([knots], values, KnotSlopes<T>.Monotone, outside, nameof(knots));

    /// <summary>Linear along each axis of a grid.</summary>
    /// <param name="axes">The knots of each axis.</param>
    /// <param name="values">One for each point of the grid. The last axis changes fastest.</param>
    /// <param name="outside">What the table gives beyond its knots, along each axis.</param>
    public static LookupTable<T> Linear<T>(IReadOnlyList<IReadOnlyList<T>> axes, IReadOnlyList<T> values, Extrapolation outside = Extrapolation.Linear)
        where T : unmanaged, IFloatingPointIeee754<T> => new(axes, values, null, outside, nameof(axes));

    /// <summary>A cubic spline along each axis of a grid.</summary>
    /// <inheritdoc cref="Linear{T}(IReadOnlyList{IReadOnlyList{T}}, IReadOnlyList{T}, Extrapolation)"/>
    public static LookupTable<T> Cubic<T>(IReadOnlyList<IReadOnlyList<T>> axes, IReadOnlyList<T> values, Extrapolation outside = Extrapolation.Linear)
        where T : unmanaged, IFloatingPointIeee754<T> => new(axes, values, KnotSlopes<T>.Spline, outside, nameof(axes));

    /// <summary>Monotone cubics along each line of a grid. Between the lines it may overshoot a little.</summary>
    /// <inheritdoc cref="Linear{T}(IReadOnlyList{IReadOnlyList{T}}, IReadOnlyList{T}, Extrapolation)"/>
    public static LookupTable<T> Monotone<T>(IReadOnlyList<IReadOnlyList<T>> axes, IReadOnlyList<T> values, Extrapolation outside = Extrapolation.Linear)
        where T : unmanaged, IFloatingPointIeee754<T> => new(axes, values, KnotSlopes<T>.Monotone, outside, nameof(axes));
}

/// <summary>Interpolated data, read at numbers or at expressions. It never changes, and any number of models and threads may use it.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class LookupTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly VectorFunction<T> function;

    internal LookupTable(IReadOnlyList<IReadOnlyList<T>> axes, IReadOnlyList<T> values, Func<T[], T[], T[]>? slopes, Extrapolation outside, string name)
    {
        ArgumentNullException.ThrowIfNull(axes, name);
        if (axes.Count is 0 or > Interpolant<T>.MostAxes)
            throw new ArgumentException(Invariant($"There are {axes.Count} axes, but a table has 1 to {Interpolant<T>.MostAxes}."), name);
        if (!Enum.IsDefined(outside))
            throw new ArgumentException($"There is no extrapolation {outside}.", nameof(outside));

        T[][] knots = [.. axes.Select((axis, k) => Knots(axis, name == nameof(axes) ? Invariant($"axes[{k}]") : name))];
        T[] grid = [.. Arguments<T>.Finite(values, nameof(values))];
        double points = knots.Aggregate(1.0, (size, axis) => size * axis.Length);
        function = grid.Length == points
            ? new(Interpolant<T>.Of(knots, grid, slopes, outside))
            : throw new ArgumentException(Invariant($"values has {grid.Length} values, but needs {points}: one for each point of the {name}."), nameof(values));
    }

    /// <summary>The value at a point.</summary>
    /// <param name="point">One number for each axis.</param>
    public T this[params T[] point] => function.Evaluate(point)[0];

    /// <summary>The value at a point, as an expression with exact derivatives.</summary>
    /// <param name="point">One expression for each axis.</param>
    public Expression<T> this[params Expression<T>[] point] => function.Call(point)[0];

    private static T[] Knots(IReadOnlyList<T> given, string name)
    {
        T[] knots = [.. Arguments<T>.Finite(given, name)];
        for (int k = 1; k < knots.Length; k++)
        {
            if (knots[k] <= knots[k - 1])
            {
                string fault = knots[k] == knots[k - 1] ? "repeats" : "is below";
                throw new ArgumentException(Invariant($"{name}[{k}] = {knots[k]} {fault} {name}[{k - 1}] = {knots[k - 1]}, but knots must rise."), name);
            }
        }

        return knots.Length >= 2 ? knots : throw new ArgumentException(Invariant($"{name} has {knots.Length} values, but a table needs at least 2."), name);
    }
}
