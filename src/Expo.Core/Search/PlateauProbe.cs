namespace Expo.Search;

/// <summary>
/// Where a variable has lost its influence, as in an exponential that has underflowed, derivatives say nothing.
/// This tries it at every order of magnitude instead, with either sign.
/// </summary>
internal sealed class PlateauProbe<T>(LocalSolver<T> solver, Findings<T> findings, Budget budget)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Points whose heights differ by less than this share are as a rule on one plateau.
    private const double SameHeight = 1e-3;

    // The scouts for each ring around the start.
    private const int RingScouts = 3;

    private readonly List<(T Height, T[] X)> tried = [];
    private T[] x = [], lowest = [];
    private T? least;
    private T nearest;
    private bool isScouting;

    /// <summary>The lowest point that the last probe found.</summary>
    public T[] Lowest => lowest;

    /// <summary>The height there; null if the suspects change nothing at any magnitude. Scouts run only if their find can be followed up.</summary>
    public T? Run(bool mayScout)
    {
        (least, List<int> suspects, Noise noise) = (null, findings.Suspects, new(0));
        bool areFew = suspects.Count > 1 && suspects.Count <= budget.ProbedAlone;
        Sized(ref lowest, Sized(ref x, solver.Box.Count).Length);
        tried.Clear();
        isScouting = mayScout && budget.Scouts > 0;

        // The start says which of several equal answers is meant, so the search spreads from there.
        foreach (IEnumerable<T[]> ring in isScouting ? solver.Rings() : [])
        {
            foreach (T[] guess in ring)
                Try(guess);
            if ((Scout(RingScouts) is { } height && height < findings.ToBeat && solver.Satisfies(lowest, height)) || findings.IsNearby)
                return least;
        }

        for (int k = 0; k < suspects.Count && areFew; k++)
            Sweep(k, k + 1);
        if (!areFew || budget.Combinations > 0)
            Sweep(0, suspects.Count);

        // A start that is itself on a plateau may be no guide to the sizes.
        if (budget.Combinations > 0 && HasExtremeSuspect())
            Sweep(0, suspects.Count, isAbsolute: true);

        // A factor and an exponent must often change together, and differently.
        for (int round = 0; round < budget.Combinations && areFew; round++)
        {
            foreach (int j in suspects)
                Place(j, noise.Next<T>(), (int)(budget.Decades * (noise.Next<double>() - 0.5)));
            Try(x);
        }

        foreach (T[] guess in solver.Guesses(budget.Decades))
            Try(guess);
        return isScouting ? Scout(budget.Scouts) : least;
    }

    private bool HasExtremeSuspect()
    {
        foreach (int j in findings.Suspects)
        {
            if (T.Abs(T.Log10(Size(j))) > budget.Decades / 2.0)
                return true;
        }

        return false;
    }

    private T Size(int j) => Max(solver.Unit(j), T.Abs(solver.X(j)));

    private void Sweep(int first, int end, bool isAbsolute = false)
    {
        for (int halfDecades = -2 * budget.Decades; halfDecades <= 2 * budget.Decades; halfDecades++)
        {
            // The other sign is less likely, and gets whole decades.
            for (int sign = 1; sign >= (halfDecades % 2 == 0 ? -1 : 1); sign -= 2)
            {
                for (int j = 0; j < x.Length; j++)
                    x[j] = solver.X(j);
                foreach (int j in CollectionsMarshal.AsSpan(findings.Suspects)[first..end])
                    Place(j, sign * x[j], halfDecades, isAbsolute);
                Try(x);
            }
        }
    }

    private void Place(int j, T sign, int halfDecades, bool isAbsolute = false) =>
        x[j] = solver.Box.Clamp(j, T.CopySign(isAbsolute ? T.One : Size(j), sign) * T.Exp10(Of<T>(0.5 * halfDecades)));

    private void Try(T[] point)
    {
        if (solver.Height(point, findings) is not { } height)
            return;
        if (isScouting)
            tried.Add((height, [.. point]));
        else if (!(height >= least))
            Keep(height, point);
    }

    private void Keep(T height, T[] point)
    {
        least = height;
        point.CopyTo(lowest, 0);
    }

    /// <summary>Of two points that end as low, such as a frequency and its alias, the user's start says which is meant.</summary>
    private T? Scout(int most)
    {
        (T last, int followed) = (T.NegativeInfinity, 0);
        foreach ((T before, T[] point) in tried.OrderBy(entry => entry.Height))
        {
            if (before - last <= SameHeight * before)
                continue;

            (last, (T height, T noise, T distance)) = (before, solver.Scout(point));
            if (!(height >= least - noise) || (height <= least + noise && distance < nearest))
            {
                Keep(height, point);
                nearest = distance;
            }

            if (++followed == most)
                break;
        }

        tried.Clear();
        return least;
    }
}
