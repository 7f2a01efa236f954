using Expo.Local.InteriorPoint.Globalisation;

namespace Expo.Local.InteriorPoint.Recovery;

/// <summary>Newton's steps zigzag across a kink, or creep up to it. Where the formulas can name one, the run does not wait for its limit.</summary>
internal sealed class KinkWatch<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Stepper<T> stepper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A run may meet kinks on its way, and is given up only once they have cut short the last step of so many periods.
    private const int MostPeriods = 4;

    // A point is at a kink if that lies within this share of each variable's size.
    private static readonly T Near = Precision<T>.EpsilonTo(0.25);

    private int periods;

    /// <summary>The formula at whose kink the run was last held up.</summary>
    public string? Kink { get; private set; }

    public void BeginRun() => (periods, Kink) = (0, null);

    /// <summary>Whether a kink ends the run at this stop.</summary>
    public bool Ends(StopReason stop)
    {
        if (problem.User.Formulas is not { HasKinks: true } formulas
            || !(stop == StopReason.Stalled || (stop == StopReason.Slow && (stepper.Record.Length < T.One || stepper.Record.IsDamped))))
        {
            return false;
        }

        // From before the last step to the trial point that was refused.
        (Box<T> box, Noise noise, T[] from, T[] to) = (problem.User.Box, new(0), new T[problem.N], new T[problem.N]);
        for (int j = 0; j < to.Length; j++)
        {
            T step = stop == StopReason.Slow ? stepper.Record.Length * stepper.Heading[j] : T.Zero, unit = problem.Scaling.Variable[j];
            step += T.CopySign((1.5 + (0.5 * noise.Next<T>())) * Near * point.Size(j), step);
            (from[j], to[j]) = (box.Clamp(j, (point.V[j] - step) * unit), box.Clamp(j, (point.V[j] + step) * unit));
        }

        if (formulas.DescribeKink(from, to) is not { } found)
            return false;
        Kink = found;
        return stop == StopReason.Stalled || ++periods >= MostPeriods;
    }
}
