namespace Expo.Local.InteriorPoint.Termination;

/// <summary>
/// Tells a run to infinity or to a pole from convergence. On the way to a minimiser, or to an infimum, each order of magnitude
/// that a variable grows, or that a gap closes, gains less than the last. Where f has no lower limit it gains as much, as for −log x.
/// </summary>
internal struct Runaway<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The rate of fall is measured over this factor in the reach, and is undiminished above this share of the last.
    private const double Stage = 30;
    private const double Undiminished = 0.7;

    // A length this far from its unit, either way, leaves few digits to go on with.
    private static readonly T Far = Precision<T>.EpsilonTo(-0.75);

    /// <summary>A fall counts from this share of the size of f.</summary>
    public static readonly T Marked = Precision<T>.EpsilonTo(0.25);

    private (T Objective, T Size) first;
    private (T Extent, T Objective, T Rate) mark;
    private T lowest;
    private bool isSteady;

    /// <summary>Whether the lowest point so far shows a runaway. A later one may have stepped over the pole.</summary>
    public bool IsShown { get; private set; }

    /// <summary>Whether f has fallen out of all proportion itself. A steady fall alone may be a fit's, whose amplitude is still far from its size.</summary>
    public readonly bool IsPlain => IsShown && IsOutOfProportion(lowest);

    /// <summary>
    /// Takes in a point. A run in finer units than the first magnifies any small fall, so no size counts as less than <paramref name="firstUnit"/>.
    /// </summary>
    public void Follow(Accuracy<T> accuracy, T firstUnit = default)
    {
        accuracy = accuracy with { ObjectiveSize = Max(accuracy.ObjectiveSize, firstUnit) };
        if (first.Size == T.Zero)
            (first, lowest) = ((accuracy.Objective, accuracy.ObjectiveSize + accuracy.Decrease), T.PositiveInfinity);
        T extent = Max(accuracy.Reach, T.One / accuracy.Reach);
        if (accuracy.IsFeasible && extent > Stage * mark.Extent && T.IsFinite(extent))
        {
            T rate = mark.Extent == T.Zero ? T.Zero : (mark.Objective - accuracy.Objective) / T.Log(extent / mark.Extent);
            (isSteady, mark) =
                (mark.Rate > T.Zero && rate >= Max(Undiminished * mark.Rate, (Marked * accuracy.ObjectiveSize) + accuracy.ViolationEffect),
                    (extent, accuracy.Objective, rate));
        }

        // A lower point at which the slope has faded shows that the fall had an end.
        (IsShown, lowest) = (Shows(accuracy) || (IsShown && accuracy.Objective > lowest), accuracy.IsFeasible ? Min(lowest, accuracy.Objective) : lowest);
    }

    /// <summary>A sum of squares may fall far from a flat start too, but not below zero.</summary>
    private readonly bool IsOutOfProportion(T objective) => first.Objective - objective > Max(Far * first.Size, T.Abs(first.Objective) / Marked);

    /// <summary>An f that has all but vanished, and has not crossed zero, is too small to measure a fall by.</summary>
    private readonly bool HasVanished(T objective) => objective >= T.Zero && objective < Marked * first.Objective;

    /// <summary>
    /// Whether f has fallen steadily to a point that is out of all proportion and still has a slope, or has fallen out of all proportion itself.
    /// </summary>
    private readonly bool Shows(in Accuracy<T> accuracy) =>
        accuracy.IsFeasible && accuracy.Decrease > Marked * accuracy.ObjectiveSize && !HasVanished(accuracy.Objective)
        && (IsOutOfProportion(accuracy.Objective)
            || (isSteady && mark.Extent > Far / Stage && accuracy.Objective <= mark.Objective + mark.Rate && accuracy.Decrease > 0.1 * mark.Rate));
}
