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
            hasMoved |= !objective.IsLinear[j] && P[j] != Start[j] && solver.TrySettle(image) && IsNearer() && IsAsGood() && Adopt();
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
        return IsAsGood() && (RestoresEnds() ?? IsNearer()) && Adopt();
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
                // The exchange shortens the squared distance to the start if this is negative.
                T agreement = T.Zero;
                P.CopyTo(image, 0);
                for ((int a, int b) = (j - before, k - before); a < j - before + length; a++, b++)
                {
                    T size = T.Max(T.Max(T.Abs(P[a]), T.Abs(P[b])), T.Max(T.Abs(Start[a]), T.Abs(Start[b])));
                    agreement += objective.IsLinear[a] || T.IsZero(size) ? T.Zero : (P[a] - P[b]) / size * ((Start[a] - Start[b]) / size);
                    (image[a], image[b]) = (P[b], P[a]);
                }

                if (agreement < T.Zero && IsAsGood())
                    return Adopt();
            }
        }

        return false;
    }

    private bool Adopt()
    {
        image.CopyTo(P, 0);
        return true;
    }

    private bool IsNearer() => Distance(image) < Distance(P) - Nearer;

    private bool IsAsGood()
    {
        for (int j = 0; j < image.Length; j++)
        {
            if (objective.Box.Clamp(j, image[j]) != image[j])
                return false;
        }

        T same = solver.Point.Cost + solver.Point.CostNoise + (Precision<T>.SqrtEpsilon * solver.Point.Cost);
        return ++tried <= MostTried && solver.Project(image) <= same;
    }

    /// <summary>If the image only exchanges two linear parameters, as a curve's top and bottom, whether that puts them in the order of the start.</summary>
    private bool? RestoresEnds()
    {
        for (int j = 0; j < P.Length; j++)
        {
            for (int k = 0; k < j; k++)
            {
                if (objective.IsLinear[j] && objective.IsLinear[k] && Start[j] != Start[k]
                    && T.Abs(image[j] - P[k]) + T.Abs(image[k] - P[j]) < Nearer * T.Abs(P[j] - P[k]))
                {
                    return IsReversed(j, k);
                }
            }
        }

        return null;
    }

    // Each difference counts relative to the larger value, so that a start of 0 or of the wrong magnitude does not outweigh the rest.
    // A linear parameter's start hardly matters to a fit, so it is often careless, and counts for half.
    private T Distance(T[] p)
    {
        T sum = T.Zero;
        for (int j = 0; j < p.Length; j++)
            sum += p[j] == Start[j] ? T.Zero
                : (objective.IsLinear[j] ? 0.5 : 1) * T.Abs(p[j] - Start[j]) / T.Max(T.Max(T.Abs(P[j]), T.Abs(image[j])), T.Abs(Start[j]));
        return sum;
    }
}
