using Expo.Modeling.Delegates;

namespace Expo.Modeling.Statistics;

/// <summary>
/// The values of one parameter at which the best fit of the others is not significantly worse than the estimate (Bates and Watts 1988).
/// </summary>
/// <param name="estimates">The best fit.</param>
/// <param name="refit">Gives the rise in χ² or in −2·log L, and the parameters, from a start with a parameter held. The rise is NaN after a failure.</param>
internal sealed class Profile<T>(Estimates<T> estimates, Func<Unknowns<T>, (T Rise, T[] Parameters)> refit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An interval that is still open after its step has doubled or halved so often has no end, or none that can be found.
    private const int MostSteps = 40;

    // The first step of a parameter without an error, as a share of its size.
    private const double FirstShare = 0.01;

    private static readonly T Accuracy = Precision<T>.EpsilonTo(0.4);

    /// <summary>What a refit may use of the user's options.</summary>
    public static Control<T> Quiet(Control<T> control) => control with { MaxRestarts = 0, PrintLevel = 0, Progress = null, AliveFile = null };

    /// <summary>The rise that an ending stands for. One on a plateau has as low a cost as can be had there.</summary>
    public static T RiseOf(in Inform<T> inform, T rise) => inform.Status switch
    {
        Status.Infeasible => T.PositiveInfinity,
        Status.Solved or Status.StepTooSmall when inform.PrimalInfeasibility <= Accuracy => rise,
        _ => T.NaN,
    };

    public (T Lower, T Upper) Interval(int parameter, double level)
    {
        if ((uint)parameter >= (uint)estimates.Values.Length)
            throw new ArgumentOutOfRangeException(nameof(parameter), parameter, Invariant($"The parameters are 0 to {estimates.Values.Length - 1}."));
        T quantile = estimates.Quantile(level);
        return estimates.Covariance is null ? (T.NaN, T.NaN) : (End(parameter, quantile, T.NegativeOne), End(parameter, quantile, T.One));
    }

    private T End(int j, T quantile, T side)
    {
        (Box<T> box, T[] inside) = (estimates.Unknowns.Box, estimates.Values);
        T Excess(T value)
        {
            T[] start = [.. inside];
            start[j] = value;
            (T rise, T[] found) = refit(estimates.Unknowns.Holding(j, start));
            T excess = T.Sqrt(T.Max(rise, T.Zero)) - quantile;
            inside = excess < T.Zero ? found : inside;
            return excess;
        }

        T step = side * (estimates.Errors[j] > T.Zero ? quantile * estimates.Errors[j] : FirstShare * box.Size(j, inside[j]));
        ((T X, T F) last, bool hasFailed) = ((inside[j], -quantile), false);
        for (int round = 0; round < MostSteps; round++)
        {
            T next = box.Clamp(j, last.X + step), excess = next == last.X ? last.F : Excess(next);
            if (excess >= T.Zero)
                return new Bracket<T>(last, (next, excess)).Close(Excess, Accuracy * T.Abs(step));
            if (!T.IsNaN(excess) && next == (side > T.Zero ? box.Upper : box.Lower)[j])
                return next;
            (last, step, hasFailed) = T.IsNaN(excess) ? (last, step / 2, true) : ((next, excess), 2 * step, hasFailed);
        }

        return hasFailed ? T.NaN : side * T.PositiveInfinity;
    }
}
