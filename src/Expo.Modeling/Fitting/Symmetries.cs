namespace Expo.Modeling.Fitting;

/// <summary>
/// Many formulas give one curve for several sets of parameters: with a width of either sign, a slope reversed along with its two ends,
/// or two terms in either order. Where a fit has left the signs or the order of its start, this looks for the image of it that is nearest to the start.
/// </summary>
internal sealed class Symmetries<T>(FitObjective<T> objective, LeastSquaresSolver<T> solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The parameters of one term, such as a peak's height, place and width, which users number in a run.
    private const int LongestTerm = 4;

    // Each pair of parameters may cost passes over the data.
    private const int MostTried = 40;

    // A smaller gain in distance is the same point again.
    private static readonly T Nearer = Precision<T>.EpsilonTo(0.25);

    private readonly T[] image = new T[objective.Box.Count];
    private int tried;

    private T[] P => solver.Point.P;

    private T[] Start => objective.Box.Start;

    /// <summary>Returns whether it has moved the solver's point.</summary>
    public bool TryApproachStart(bool hasLeftStart)
    {
        bool hasMoved = false;
        for (tried = 0; tried < MostTried && (TryReflections() || TryExchanges());)
            hasMoved = true;

        // A run from elsewhere may have ended whole periods from the start of a phase.
        for (int j = 0; j < P.Length && hasLeftStart && !objective.IsBlackBox; j++)
        {
            P.CopyTo(image, 0);
            image[j] = Start[j];
            hasMoved |= !objective.IsLinear[j] && P[j] != Start[j] && solver.TrySettle(image) && TryImage();
        }

        return hasMoved;
    }

    private bool IsReversed(int j, int k) => (P[j] - P[k]) * (Start[j] - Start[k]) < T.Zero;

    private bool TryReflections()
    {
        // A black box has no parameters that are known to be linear, nor any that follow a reflection.
        (bool[] isLinear, bool hasReversedEnds, bool hasNewSign) = (objective.IsLinear, false, false);
        for (int j = 0; j < P.Length; j++)
        {
            for (int k = 0; k < j; k++)
                hasReversedEnds |= isLinear[j] && isLinear[k] && IsReversed(j, k);
            hasNewSign |= !isLinear[j] && P[j] * Start[j] < T.Zero;
        }

        for (int j = 0; j < P.Length; j++)
        {
            if (!isLinear[j] && (hasReversedEnds || P[j] * Start[j] < T.Zero) && TryReflect(j, j + 1))
                return true;
        }

        return hasNewSign && TryReflect(0, P.Length);
    }

    private bool TryReflect(int first, int end)
    {
        P.CopyTo(image, 0);
        for (int j = first; j < end; j++)
            image[j] = objective.IsLinear[j] || objective.Box.IsFixed(j) ? P[j] : -P[j];
        return TryImage();
    }

    private bool TryExchanges()
    {
        for (int k = 0; k < P.Length; k++)
        {
            for (int j = 0; j < k; j++)
            {
                if (!objective.IsLinear[j] && !objective.IsLinear[k] && IsReversed(j, k) && TryExchange(j, k))
                    return true;
            }
        }

        return false;
    }

    private bool TryExchange(int j, int k)
    {
        for (int length = 1; length <= Math.Min(LongestTerm, k - j); length++)
        {
            for (int before = Math.Max(0, k + length - P.Length); before < length && before <= j; before++)
            {
                P.CopyTo(image, 0);
                P.AsSpan(j - before, length).CopyTo(image.AsSpan(k - before));
                P.AsSpan(k - before, length).CopyTo(image.AsSpan(j - before));
                if (Distance(image) < Distance(P) && TryImage())
                    return true;
            }
        }

        return false;
    }

    private bool TryImage()
    {
        for (int j = 0; j < image.Length; j++)
        {
            if (objective.Box.Clamp(j, image[j]) != image[j])
                return false;
        }

        T same = solver.Point.Cost + solver.Point.CostNoise + (Precision<T>.SqrtEpsilon * solver.Point.Cost);
        if (++tried > MostTried || !(solver.Project(image) <= same && Distance(image) < Distance(P) - Nearer))
            return false;
        image.CopyTo(P, 0);
        return true;
    }

    // Each difference counts relative to the larger value, so that a start of 0 or of the wrong magnitude does not outweigh the rest.
    private T Distance(T[] p)
    {
        T sum = T.Zero;
        for (int j = 0; j < p.Length; j++)
            sum += p[j] == Start[j] ? T.Zero : T.Abs(p[j] - Start[j]) / T.Max(T.Max(T.Abs(P[j]), T.Abs(image[j])), T.Abs(Start[j]));
        return sum;
    }
}
