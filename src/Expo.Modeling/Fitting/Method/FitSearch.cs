using static System.FormattableString;

namespace Expo.Modeling.Fitting;

/// <summary>How a fit ended.</summary>
internal sealed record FitVerdict(Status Status, string Message)
{
    public static readonly FitVerdict Converged = new(Status.Solved, "The fit converged.");

    public IReadOnlyList<int> Conflict { get; init; } = [];
}

/// <summary>
/// Descends from the start, and gets a second opinion on an ending that is flat, stalled or a poor fit. Only trying other
/// places tells a plateau from parameters that no data could determine: on a plateau the Jacobian has less rank than elsewhere.
/// </summary>
internal sealed class FitSearch<T>(FitObjective<T> objective, FitProgress<T> progress)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The steps of the first descent, and of each from another start.
    private const int FirstSteps = 200;
    private const int OtherSteps = 50;

    // Other starts are judged on at most so many points, and the best few are followed downhill.
    private const int SampleSize = 2000;
    private const int StartsFollowed = 8;
    private const int MostRounds = 3;

    // Starts whose costs differ by less than this share are as a rule on one plateau.
    private const double SameCost = 1e-3;

    // The user's start may have chosen a minimum on purpose, so another one must have at most this share of its cost.
    private const double FarBetter = 0.25;

    private readonly int n = objective.Unknowns.Count;
    private readonly Unknowns<T> unknowns = objective.Unknowns;
    private readonly Descent<T> descent = new(objective, progress);
    private readonly PivotedFactor<T> factor = new(objective.Unknowns.Count);
    private bool hasLostRank;

    private FitObjective<T> Sample => field ??= objective.Over(objective.Data.Sample(SampleSize));

    private OtherStarts<T> Others => field ??= new(Sample);

    /// <summary>Moves a point from its parameters to the best fit.</summary>
    public FitVerdict Solve(FitPoint<T> point)
    {
        progress.ChangeCost();
        Sample.Loss = objective.Loss;
        DescentEnding ending = descent.Prepare(point) ? descent.Run(point, FirstSteps) : DescentEnding.Stalled;
        for (int round = 0; ; round++)
        {
            bool isSound = ending == DescentEnding.Converged && Dependent(point, point).Length == 0;
            hasLostRank = false;
            if (ending == DescentEnding.Converged && Convergence<T>.IsExact(point))
                break;

            Quality quality = isSound ? FitQuality<T>.Of(Sample, point) : Quality.None;
            if (quality == Quality.Good || Others.AreNone || SecondOpinion(point) is not { } other || round == MostRounds)
                break;

            DescentEnding otherEnding = descent.Prepare(other) ? descent.Run(other, FirstSteps) : DescentEnding.Stalled;
            bool prevails = quality == Quality.Doubtful ? other.Cost < FarBetter * point.Cost
                : other.IsBetterThan(point) || (!isSound && otherEnding == DescentEnding.Converged && !point.IsBetterThan(other) && Dependent(other, other).Length == 0);
            if (!prevails)
                break;

            other.CopyTo(point);
            ending = otherEnding;
        }

        return Judge(point, ending == DescentEnding.Unfinished ? descent.Run(point, int.MaxValue) : ending);
    }

    /// <summary>Follows a fit to its new place after a small change in the cost.</summary>
    public FitVerdict Follow(FitPoint<T> point)
    {
        progress.ChangeCost();
        return objective.Evaluate(point) && descent.Run(point, FirstSteps) == DescentEnding.Converged && !hasLostRank ? FitVerdict.Converged : Solve(point);
    }

    private FitVerdict Judge(FitPoint<T> point, DescentEnding ending)
    {
        if (!point.IsUsable)
            return new(Status.EvaluationFailed, $"{DescribeFault()} at the start, and no other start that was tried is better; check the formula's domain, or give another start.");
        if (ending == DescentEnding.Converged && !hasLostRank)
            return FitVerdict.Converged;

        int[] loose = [.. descent.Unsettled(point).Union(Dependent(point, point)).Order()];
        return new(Status.StepTooSmall, loose.Length > 0
            ? $"The fit stopped with {unknowns.NamesOf(loose)} unsettled, on a plateau, at a kink or on the way to infinity; give bounds or a better start, or simplify the formula."
            : "The fit stopped short of a minimum, at a kink or where rounding hides the way; smooth the formula, or use a higher precision.");
    }

    private string DescribeFault()
    {
        var residuals = new T[objective.Data.Count];
        objective.WeightedResiduals(unknowns.Start, residuals);
        return Scalar.IndexOfNotFinite<T>(residuals) is >= 0 and int at
            ? Invariant($"The formula is {-residuals[at]} at x = {string.Join(", ", objective.Data.Predictors.Select(column => Invariant($"{column[at]}")))}")
            : "A slope of the formula, a constraint or the sum of squares is not finite";
    }

    // The best place that other starts lead to, if any can be evaluated.
    private FitPoint<T>? SecondOpinion(FitPoint<T> point)
    {
        var scout = new Descent<T>(Sample, progress: null);
        int dependent = point.IsUsable ? Dependent(point, point).Count(j => !HasOwnCurvature(point, j)) : 0;
        List<(T Cost, T[] P)> tried = [];
        FitPoint<T> other = new(n), best = new(n);
        foreach (T[] start in Others.Around(point.P))
        {
            start.CopyTo(other.P, 0);
            if (!scout.Prepare(other))
                continue;

            tried.Add((other.Cost, [.. other.P]));
            hasLostRank |= dependent > 0 && !hasLostRank && HoldsSameBounds(point, other) && Dependent(other, point).Length < dependent;
        }

        T last = T.NegativeInfinity;
        int followed = 0;
        foreach ((T cost, T[] start) in tried.OrderBy(entry => entry.Cost))
        {
            if (cost - last <= SameCost * cost)
                continue;

            start.CopyTo(other.P, 0);
            last = cost;
            if (Sample.Evaluate(other))
                scout.Run(other, OtherSteps);

            // Of two fits that are as good, such as a frequency and its alias, the one with the smaller terms.
            if (other.IsBetterThan(best) || (other.IsUsable && !best.IsBetterThan(other) && other.Noise < best.Noise))
                other.CopyTo(best);
            if (++followed == StartsFollowed)
                break;
        }

        return best.IsUsable ? best : null;
    }

    private bool HoldsSameBounds(FitPoint<T> point, FitPoint<T> other) => Enumerable.Range(0, n).All(j => !unknowns.IsAtBound(j, point.P[j]) || other.P[j] == point.P[j]);

    // As p has in p², at 0.
    private bool HasOwnCurvature(FitPoint<T> point, int j)
    {
        objective.AddCurvature(point);
        T reach = unknowns.Reach(j, point.P[j]);
        return point.IsFlat[j] && point.Curvature[j, j] * reach * reach > point.CostNoise;
    }

    // The parameters whose columns add nothing at a point, of those that are off their bounds at the ending.
    private int[] Dependent(FitPoint<T> point, FitPoint<T> ending)
    {
        var roles = new Role[n];
        for (int j = 0; j < n; j++)
            roles[j] = unknowns.IsAtBound(j, ending.P[j]) && (unknowns.IsFixed(j) || !ending.IsFlat[j]) ? Role.Held : Role.Damped;
        factor.Factor(point, roles);
        return factor.Dependent.ToArray();
    }
}
