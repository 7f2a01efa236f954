namespace Expo.Modeling.Fitting;

/// <summary>
/// Other starts for a fit, nearest first. Each nonlinear parameter in turn leaves its start in steps over which the curve is still about linear in it,
/// so that no minimum lies between two of them. For a frequency that is a periodogram, and for a peak's place a sweep by its width.
/// </summary>
internal sealed class Rings<T>(FitObjective<T> sample, T[] p, int[] parameters)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The steps to each side in the first ring, and the factor by which each ring reaches further.
    private const int FirstReach = 8, Growth = 4;

    // The most steps for a fit that is fair, a poor one of a black box, and any other poor one.
    private const int FairReach = 32, BlackBoxReach = 128, PoorReach = 2048;

    // Equally spaced points show frequencies up to about so many steps for each point.
    private const int StepsForPoint = 3;

    // A parameter that is linear over so many times its size has no other minimum.
    private const double Linear = 100;

    private static readonly T Probe = Precision<T>.EpsilonTo(0.3);

    public IEnumerable<IEnumerable<T[]>> All(bool isPoor)
    {
        (int J, T Step)[] axes = [.. parameters.Select(j => (j, Step(j))).Where(axis => axis.Item2 < Linear * sample.Box.Size(axis.j, p[axis.j]))];

        // Where nothing has a slope, as after an underflow, zero is the one value that no unit changes.
        if (axes.Length < parameters.Length && !sample.IsBlackBox)
            yield return [[.. p.Select((value, j) => parameters.Contains(j) ? sample.Box.Clamp(j, T.Zero) : value)]];

        int most = !isPoor ? FairReach : sample.IsBlackBox ? BlackBoxReach : PoorReach;
        for (int inner = 0, outer = FirstReach; outer <= most && inner < StepsForPoint * sample.Count; (inner, outer) = (outer, Growth * outer))
            yield return Ring(axes, inner, outer);
    }

    private IEnumerable<T[]> Ring((int J, T Step)[] axes, int inner, int outer) =>
        from axis in axes
        from count in Enumerable.Range(inner, outer - inner)
        from steps in new[] { count, -1 - count }
        let value = sample.Box.Start[axis.J] + (T.CreateChecked(steps) * axis.Step)
        where sample.Box.Clamp(axis.J, value) == value
        select With(axis.J, value);

    private T[] With(int j, T value)
    {
        T[] moved = [.. p];
        moved[j] = value;
        return moved;
    }

    /// <summary>‖f′‖/‖f″‖; NaN without a slope.</summary>
    private T Step(int j)
    {
        T h = sample.Box.Inward(j, p[j], Probe * sample.Box.Size(j, p[j]));
        T[] At(int multiple)
        {
            var residuals = new T[sample.Count];
            sample.WeightedResiduals(With(j, sample.Box.Clamp(j, p[j] + (multiple * h))), residuals);
            return residuals;
        }

        (T[] here, T[] near, T[] far) = (At(0), At(1), At(2));
        T slope = Triangle<T>.Norm([.. near.Zip(here, (b, a) => b - a)]);
        return T.Abs(h) * slope / Triangle<T>.Norm([.. far.Zip(near, here).Select(f => f.First - f.Second - (f.Second - f.Third))]);
    }
}
