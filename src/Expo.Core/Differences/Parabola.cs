namespace Expo.Differences;

/// <summary>The parabola through a function's values at 0 and at two more multiples of a direction.</summary>
/// <param name="Step">The first of those multiples.</param>
/// <param name="Rise">The change in the function there.</param>
/// <param name="Bend">The second derivative times the square of the step.</param>
internal readonly record struct Parabola<T>(T Step, T Rise, T Bend)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether a shorter step failed to shrink the bend as it would a smooth function's.</summary>
    public bool IsRough { get; init; }

    public T Slope => (Rise - (0.5 * Bend)) / Step;

    /// <summary>The change that the samples show.</summary>
    public T Signal => T.Max(T.Abs(Slope * Step), T.Abs(Bend));

    /// <summary>
    /// Richardson's extrapolation of two estimates, the second of whose errors is <paramref name="ratio"/> times the first's.
    /// For two difference quotients and the ratio of their steps, that is the parabola's slope.
    /// </summary>
    public static T Extrapolate(T fine, T coarse, T ratio) => fine + ((fine - coarse) / (ratio - T.One));
}
