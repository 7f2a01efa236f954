namespace Expo.Modeling.Domains;

/// <summary>How a round of descent ended.</summary>
internal enum Descent
{
    Moved,

    /// <summary>No margin has more to gain.</summary>
    Settled,

    /// <summary>Margins conflict here however far their thresholds fall, or no step lowers their cost.</summary>
    Blocked,
}

/// <summary>Lowers the margins' total cost by one step, and lowers the thresholds of those that the step leaves out.</summary>
internal sealed class MarginDescent<T>(Trace<T> trace, Scales<T> scales)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The factor by which a threshold or the damping changes in a round.
    private const double Tightening = 16;

    // A step is too long if it takes a margin this many times beyond both its target and its tangent.
    private const double Overshoot = 10;

    // The last length tried is a millionth of the first.
    private const int MostHalvings = 20;

    // The damping leaves a lone margin 0.01% short at first. The least lets a chain of 1/ε margins move as one.
    private static readonly T FirstDamping = T.CreateChecked(0.01), LeastDamping = Precision<T>.Epsilon;

    // A domain may be far thinner than the target that was guessed for it, but hardly thinner than this. A conflict takes 20 rounds to reach 1e-24.
    private static readonly T LeastThresholdShare = T.Max(Precision<T>.EpsilonTo(1.75), T.CreateChecked(1e-24));

    private T damping = FirstDamping;
    private Noise noise = new(0);

    public Descent Advance(List<Tangent<T>> tangents)
    {
        if (MarginStep<T>.Solve(tangents, scales, trace.VariableCount, damping, ref noise) is not { } step)
            return Restart(tangents);
        if (tangents.Index().All(item => !item.Item.IsShort || IsSettled(item.Item, step.Gain[item.Index])))
            return Descent.Settled;

        T length = Search(tangents, step);
        damping = T.Clamp(length == T.One ? damping / Tightening : Tightening * damping, LeastDamping, FirstDamping);
        Tighten(tangents, step);
        return T.IsZero(length) || tangents.Any(tangent => tangent.Margin.ThresholdShare < LeastThresholdShare) ? Restart(tangents) : Descent.Moved;
    }

    private static bool IsSettled(Tangent<T> tangent, T gain) =>
        tangent.Value >= (1 - Margin<T>.Negligible) * tangent.Margin.Threshold && gain <= Margin<T>.Negligible * tangent.Value;

    // Only a conflict between the tangents lowers a threshold, and never a curved margin's slow approach. Those outside have the first claim.
    private static void Tighten(List<Tangent<T>> tangents, MarginStep<T> step)
    {
        bool anyOutside = false;
        foreach ((int k, (Margin<T> margin, T value, _)) in tangents.Index())
        {
            if (margin.IsActive && step.Gain[k] <= T.Min(-value, 0.5 * step.Wanted[k]))
                (margin.ThresholdShare, anyOutside) = (margin.ThresholdShare / Tightening, true);
        }

        for (int k = 0; !anyOutside && k < tangents.Count; k++)
        {
            (Margin<T> margin, T value, _) = tangents[k];
            if (margin.IsShort(value + step.Gain[k]) && step.Gain[k] < 0.5 * step.Wanted[k])
                margin.ThresholdShare = T.Clamp(0.5 * (value + step.Gain[k]) / margin.Target, margin.ThresholdShare / Tightening, margin.ThresholdShare);
        }
    }

    private Descent Restart(List<Tangent<T>> tangents)
    {
        tangents.ForEach(tangent => tangent.Margin.ThresholdShare = T.One);
        damping = FirstDamping;
        return Descent.Blocked;
    }

    // Moves the trace, and returns the length taken, which is 0 if none will do.
    private T Search(List<Tangent<T>> tangents, MarginStep<T> step)
    {
        T[] from = [.. trace.X], to = new T[from.Length];
        T length = T.One;
        for (int halvings = 0; halvings <= MostHalvings; halvings++, length = 0.5 * length)
        {
            for (int j = 0; j < to.Length; j++)
                to[j] = from[j] + (length * step.Move[j]);
            trace.MoveTo(to);
            if (!IsBetter(tangents, step, length))
                continue;

            for (int j = 0; j < to.Length; j++)
                scales.Moved(j, to[j] - from[j]);
            return length;
        }

        trace.MoveTo(from);
        return T.Zero;
    }

    // Margins that the step newly breaks are not charged. They all join the next round, which is far quicker than meeting them one by one.
    private bool IsBetter(List<Tangent<T>> tangents, MarginStep<T> step, T length)
    {
        T change = T.Zero;
        foreach ((int k, (Margin<T> margin, T before, _)) in tangents.Index())
        {
            T after = margin.ValueIn(trace);
            if (!margin.IsActive || T.IsNaN(after))
                continue;
            if (before < margin.Target && after > Overshoot * T.Max(margin.Target, T.Abs(before + (length * step.Gain[k]))))
                return false;
            change += margin.Cost(after) - margin.Cost(before);
        }

        return change <= T.Zero;
    }
}
