namespace Expo.Modeling;

/// <summary>
/// Where a solve starts, in place of the problem's own start. With multipliers, which are in the problem's own sense,
/// it is a warm start. A <see cref="Solution{T}"/> converts to one.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
/// <param name="x">The variables.</param>
/// <param name="y">The constraints' multipliers, or nothing.</param>
/// <param name="z">The multipliers of the variables' bounds, or nothing.</param>
public sealed class StartPoint<T>(ReadOnlyMemory<T> x, ReadOnlyMemory<T> y = default, ReadOnlyMemory<T> z = default)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The variables.</summary>
    public ReadOnlyMemory<T> X { get; } = x;

    /// <summary>The constraints' multipliers, or nothing.</summary>
    public ReadOnlyMemory<T> Y { get; } = y;

    /// <summary>The multipliers of the variables' bounds, or nothing.</summary>
    public ReadOnlyMemory<T> Z { get; } = z;

    /// <summary>The model that was solved to find this point, which may have grown since.</summary>
    internal Model<T>? Origin { get; init; }

    /// <inheritdoc cref="Solution{T}.Whole"/>
    internal WholeSolution<T>? Whole { get; init; }

    /// <inheritdoc cref="Solution{T}.Checkpoint"/>
    internal Checkpoint<T>? Checkpoint { get; init; }

    internal static T[] Copy(ReadOnlyMemory<T> start, int count, string what) => start.Length == count
        ? start.ToArray()
        : throw new ArgumentException(
            Invariant($"The start has {start.Length} values for the {what}, but the problem needs {count}."), nameof(start));
}
