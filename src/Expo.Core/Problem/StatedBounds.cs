namespace Expo;

/// <summary>What a pair of bounds means, given <see cref="Control{T}.Infinity"/>.</summary>
internal static class StatedBounds
{
    /// <summary>
    /// The pair with an infinity for each absent bound. A lower bound up at +infinity, or an upper one down at −infinity,
    /// cannot mean "none". It shows that the quantity really is that large, so both of the pair then stand.
    /// </summary>
    public static (T Lower, T Upper) InForce<T>(T lower, T upper, T infinity)
        where T : unmanaged, IFloatingPointIeee754<T> => lower >= infinity || upper <= -infinity
        ? (lower, upper)
        : (lower <= -infinity ? T.NegativeInfinity : lower, upper >= infinity ? T.PositiveInfinity : upper);
}
