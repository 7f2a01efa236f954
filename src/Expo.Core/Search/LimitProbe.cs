namespace Expo.Search;

/// <summary>
/// Residuals cannot tell a minimiser from a point on the way to a pole or to infinity. This follows the variables in doubt along their
/// <see cref="Ray{T}">rays</see>, to find a lower point, a fall without end, or a limit that is not attained.
/// </summary>
internal sealed class LimitProbe<T>(Ray<T> ray, ContinuityProbe<T> continuity, BestPoint<T> best, Findings<T> findings, Evidence evidence)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Few = Findings<T>.Few;

    // Variables that leave together may take others along, so their ray need stay level only up to this multiple.
    private const double LevelReach = 16;

    // A point is no answer once another is known to be lower by this many times what is worth a run.
    private const double Refuting = 10;

    private readonly List<int> all = [];
    private T[] lowest = [];
    private T fall;

    /// <summary>A point that is worth another run; null if the last probe found none.</summary>
    public T[]? Lower => fall > T.Zero ? lowest : null;

    private bool HasLevel => findings.Idle.Count + findings.Flat.Count + findings.Weak.Count > 0;

    /// <summary>Probes the best point, which must be feasible, and notes what it finds in the evidence. Returns whether f is unbounded.</summary>
    public bool Run(bool hasConverged)
    {
        (fall, int n) = (T.Zero, best.Point!.X.Length);
        bool isOpen = !hasConverged || !best.Accuracy.Passes || findings.HasEstimatedSlopes || best.Accuracy.Decrease > ray.Worthwhile;
        int steepest = isOpen ? Steepest() : -1;
        for (int j = 0, far = 0; j < n; j++)
        {
            bool isFar = ray.IsFar(j) && ++far <= Few, isLevel = IsAmongFew(findings.Idle, j) || IsAmongFew(findings.Flat, j) || IsAmongFew(findings.Weak, j);
            if ((isLevel || isFar || j == steepest || (isOpen && (n <= Few || findings.HasEstimatedSlopes))) && ray.Aim([j]) && IsEndless(j, isLevel))
                return true;
        }

        if (best.Accuracy.Passes)
            FollowTogether();
        if (best.Accuracy.Passes && (best.Accuracy.IsToRounding || findings.HasEstimatedSlopes) && findings.Flaw == Flaw.None
            && !continuity.Confirms(ray.Worthwhile))
            findings.Flaw = Flaw.Kink;
        return false;
    }

    private static bool IsAmongFew(List<int> variables, int j) => variables.Count <= Few && variables.Contains(j);

    /// <summary>The variable whose slope promises the most over its length.</summary>
    private int Steepest()
    {
        (int steepest, T most, T[] slopes) = (-1, T.Zero, best.Point!.Gl);
        for (int j = 0; j < slopes.Length; j++)
        {
            if (T.Abs(slopes[j]) * ray.Length(j) is var gain && gain > most)
                (steepest, most) = (j, gain);
        }

        return steepest;
    }

    private bool IsEndless(int j, bool isLevel)
    {
        foreach (bool isOutwards in (ReadOnlySpan<bool>)[true, false])
        {
            Walk<T> walk = ray.Follow(isOutwards);
            if (walk.IsEndless && !best.Accuracy.IsFeasibilityInDoubt)
            {
                evidence.Pole =
                    (j, isOutwards ? double.CopySign(double.PositiveInfinity, T.Sign(best.Point!.X[j] - ray.Anchor(j))) : double.CreateChecked(ray.Anchor(j)));
                return true;
            }

            if (!best.Accuracy.Passes)
                continue;
            if (walk.Fall > fall)
                Keep(j, walk);
            if (isOutwards && isLevel && T.IsInfinity(walk.Reach) && ray.RisesGradually())
                evidence.Leaving.Add(j);
        }

        return false;
    }

    private void Keep(int j, in Walk<T> walk)
    {
        ray.At(walk.Lowest).CopyTo(Sized(ref lowest, best.Point!.X.Length), 0);
        fall = walk.Fall;
        if (fall <= Refuting * (ray.Worthwhile + best.Accuracy.ViolationEffect))
            return;

        findings.Flaw = Flaw.Plateau;
        evidence.Variables.Clear();
        evidence.Variables.Add(j);
    }

    /// <summary>A violation vanishes with the variables that it has lost sight of. The objective is tried with the idle ones, the flat, and all.</summary>
    private void FollowTogether()
    {
        if (best.HasConstraints && Leaves(findings.Slopeless, atViolation: true))
            findings.Flaw = Flaw.NoRoot;
        else
            _ = evidence.Leaving.Count > 0 || Leaves(findings.Idle) || Leaves(findings.Flat) || Leaves(All());
    }

    /// <summary>Where any variable is level, all may have had to grow for that, as the coefficients of a plane that separates data do.</summary>
    private List<int> All()
    {
        all.Clear();
        for (int j = 0; j < best.Point!.X.Length && HasLevel; j++)
            all.Add(j);
        return all;
    }

    private bool Leaves(List<int> variables, bool atViolation = false)
    {
        // A violation cannot fall, so one value rules out the variables that the constraints do not depend on.
        if (!ray.Aim(CollectionsMarshal.AsSpan(variables), atViolation) || (atViolation && ray.IsLevelAtAnchors())
            || ray.Follow(isOutwards: true) is var walk && walk.Reach < LevelReach)
        {
            return false;
        }

        if (walk.Fall > ray.Slight)
            findings.Flaw = Flaw.Diverging;
        else if (!ray.RisesGradually())
            return false;

        evidence.Leaving.Clear();
        evidence.Leaving.AddRange(variables.Where(j => ray.Length(j) > T.Zero));
        return true;
    }
}
