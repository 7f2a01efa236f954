namespace Expo.Local.Values;

/// <summary>Searches along lines by values alone. One costs little beside a gradient, so it pays to come close to the least.</summary>
internal sealed class ValueLineSearch<T>(Sampler<T> sampler, T unbounded)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A trial is within these factors of the last one.
    private const double LeastShrinking = 0.5;
    private const double MostShrinking = 0.1;
    private const double Growth = 4;

    // Another trial is made if it promises this share of the gain so far, divided by the cost of a gradient.
    private const double Worthwhile = 0.2;
    private const int MostTrials = 60;

    // The first trial changes no variable by more than this many times its size.
    private const double FirstReach = 2;

    // A direction without curvature is tried at every power of this, up to the variables' sizes.
    private const double Stride = 10;

    private readonly Box<T> box = sampler.Box;

    /// <summary>A multiple of a step that lowers the function, with the value there; 0 if there is none.</summary>
    public (T Multiple, T Value) Descend(T[] x, T f, T[] d, T slope)
    {
        (T t, T beyond, T atBeyond) = (T.Min(T.One, FirstReach * box.Reach(x, d)), T.PositiveInfinity, T.PositiveInfinity);
        T value = sampler.Along(x, d, t);
        for (int trials = 0; !(value < f); trials++)
        {
            (beyond, atBeyond) = (t, value);
            t = Clamp(T.MaxNumber(Vertex(f, slope, t, value), T.Zero), MostShrinking * t, LeastShrinking * t);
            if (trials == MostTrials || !(-slope * t > sampler.Noise))
                return (T.Zero, f);
            value = sampler.Along(x, d, t);
        }

        (T before, T atBefore) = (T.Zero, f);
        for (int trials = 0; trials < MostTrials && value > unbounded && f - value > 2 * sampler.BendNoise; trials++)
        {
            // The parabola through the best trial and its neighbours, or failing one of those the slope at the start.
            T left = (value - atBefore) / (t - before);
            T bend = T.IsFinite(atBeyond) ? (((atBeyond - value) / (beyond - t)) - left) / (beyond - before) : (left - slope) / t;
            T tilt = left + (bend * (t - before)), next = bend > T.Zero ? t - (0.5 * tilt / bend) : T.PositiveInfinity;
            next = Clamp(next, T.Lerp(before, t, Of<T>(MostShrinking)), T.Min(Growth * t, T.Lerp(t, T.Min(beyond, 2 * Growth * t), Of<T>(LeastShrinking))));
            T promised = -(next - t) * (tilt + (bend * (next - t)));
            if (!(promised > Worthwhile * (f - value) / x.Length) || box.Move(x, d, next).AsSpan().SequenceEqual(box.Move(x, d, t)))
                break;

            T trial = sampler.Along(x, d, next);
            if (trial < value)
                (before, atBefore, beyond, atBeyond, t, value) = next > t
                    ? (t, value, beyond, atBeyond, next, trial)
                    : (before, atBefore, t, value, next, trial);
            else if (next > t)
                (beyond, atBeyond) = (next, trial);
            else
                break;
        }

        return (t, value);
    }

    /// <summary>
    /// Tries a direction that has neither slope nor upward curvature, both ways, until the function rises. Returns the multiple with
    /// a clearly lower value, or 0; and over what share of the variables' sizes the function was level, which is +∞ if it never rose.
    /// </summary>
    public (T Multiple, T Value, T Level) Explore(T[] x, T f, T[] direction, T negligible)
    {
        (T margin, T reach, (T ahead, T behind)) = (T.Max(negligible, sampler.Clearance * sampler.Noise), box.Reach(x, direction), box.Room(x, direction));
        (T best, T least, T level) = (T.Zero, f, T.PositiveInfinity);
        for (int sign = 1; sign >= -1 && T.IsZero(best); sign -= 2)
        {
            for (T t = T.One; t <= Stride * T.Min(reach, sign > 0 ? ahead : behind) && T.IsFinite(t); t = Stride * t)
            {
                T value = sampler.Along(x, direction, sign * t);
                if (value < least - margin)
                    (best, least) = (sign * t, value);
                else if (!T.IsZero(best))
                    break;
                if (value > f + margin)
                    (level, t) = (T.Min(level, t / Stride / reach), T.PositiveInfinity);
            }
        }

        return (best, least, level);
    }

    private static T Vertex(T f, T slope, T t, T value) => -0.5 * slope * t * (t / (value - f - (slope * t)));
}
