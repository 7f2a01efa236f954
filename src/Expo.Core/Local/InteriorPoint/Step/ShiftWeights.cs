namespace Expo.Local.InteriorPoint.Step;

/// <summary>
/// The diagonal M of the shift δM. A linear parameter takes hardly any of it. In some runs
/// the shift acts on relative changes, for variables that outgrow their units.
/// </summary>
internal sealed class ShiftWeights<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Not zero, since f need not be convex in the linear parameters everywhere.
    private const double LinearWeight = 1e-3;

    private readonly LinearParameters<T> linear = new(point, problem);
    private T[] weights = [];
    private bool? hasLinear;
    private bool isRelative;

    public void BeginRun(Strategy strategy) => isRelative = strategy.ShiftsRelatively && settings.Uses(Heuristic.RelativeShift);

    public void Reset() => hasLinear = null;

    /// <summary>The weights at the present point; empty if all are 1.</summary>
    public ReadOnlySpan<T> Current()
    {
        bool sparesLinear = hasLinear ??= settings.Uses(Heuristic.LinearParameters) && linear.TryFind();
        Span<T> all = sparesLinear || isRelative ? Sized(ref weights, problem.N) : [];
        for (int j = 0; j < all.Length; j++)
            all[j] = Of<T>(sparesLinear && linear.Contains(j) ? LinearWeight : 1) / (isRelative ? AtLeast(1, point.V[j] * point.V[j]) : T.One);
        return all;
    }
}
