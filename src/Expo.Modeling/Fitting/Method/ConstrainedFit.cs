namespace Expo.Modeling.Fitting;

/// <summary>Minimises a fit's cost under its constraints, if it has any, by the method of multipliers.</summary>
internal sealed class ConstrainedFit<T>(FitObjective<T> plain, FitConstraint<T>[] constraints, FitProgress<T> progress)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The rows start so many times as stiff as the data, and stiffen by that factor after a round that leaves more than this share of the error.
    private const double Stiffness = 10;
    private const double SlowRound = 0.05;
    private const int MostRounds = 40;

    // Rows that are stiffer than this drown the data, so constraints that still fail cannot be met.
    private static readonly T MostStiffness = Sparse.Precision<T>.EpsilonTo(-0.5);

    private readonly FitSearch<T> search = new(plain, progress);

    /// <summary>The constraints with their last multipliers; null if none was needed.</summary>
    public ConstraintRows<T>? Rows { get; private set; }

    /// <summary>Moves a point from its parameters to the best fit.</summary>
    public FitVerdict Solve(FitPoint<T> point)
    {
        T[] start = [.. point.P];
        FitVerdict verdict = search.Solve(point);
        if (constraints.Length == 0 || !point.IsUsable || (verdict.Status == Status.Solved && IsUnconstrained(point)))
            return verdict;

        // The fit without constraints is the better start as a rule, but the user's may be on the side that the constraints choose.
        ConstraintRows<T> first = new(constraints, plain.Unknowns), second = new(constraints, plain.Unknowns);
        var other = new FitPoint<T>(start.Length);
        start.CopyTo(other.P, 0);
        verdict = Enforce(first, point);
        FitVerdict otherVerdict = Enforce(second, other);
        bool prevails = otherVerdict.Status == Status.Solved ? verdict.Status != Status.Solved || other.IsBetterThan(point) : !point.IsUsable;
        if (prevails)
            other.CopyTo(point);
        Rows = prevails ? second : first;
        return prevails ? otherVerdict : verdict;
    }

    /// <summary>Follows a fit to its new place under another robust loss, whose pull is in proportion to its scale.</summary>
    public FitVerdict Follow(FitPoint<T> point, LossFunction<T> loss)
    {
        Rows?.ScaleMultipliers(loss.Scale / plain.Loss.Scale);
        plain.Loss = loss;
        if (Rows is null && search.Follow(point) is var verdict && IsUnconstrained(point))
            return verdict;
        return Enforce(Rows ??= new(constraints, plain.Unknowns), point, isNear: true);
    }

    private bool IsUnconstrained(FitPoint<T> point) => constraints.Length == 0 || new ConstraintRows<T>(constraints, plain.Unknowns).ActiveGradients(point.P).Count == 0;

    // Leaves the point measured without the rows.
    private FitVerdict Enforce(ConstraintRows<T> rows, FitPoint<T> point, bool isNear = false)
    {
        FitObjective<T> penalised = plain.With(rows);
        var rounds = new FitSearch<T>(penalised, progress);
        (T stiffness, T lastError) = (Scalar.Of<T>(Stiffness), T.PositiveInfinity);
        plain.Evaluate(point);
        for (int round = 0; round < MostRounds && stiffness <= MostStiffness; round++)
        {
            rows.Weigh(point, stiffness);
            FitVerdict verdict = round == 0 && !isNear ? rounds.Solve(point) : rounds.Follow(point);
            (bool isUsable, T noise) = (point.IsUsable, point.Noise);
            plain.Evaluate(point);
            T error = rows.UpdateMultipliers(point.P);
            if (!isUsable || error <= T.Max(new Convergence<T>(plain).Goal(point), 4 * noise))
                return verdict;

            (stiffness, lastError) = (error / stiffness > SlowRound * lastError ? Stiffness * stiffness : stiffness, error / stiffness);
        }

        int[] violated = [.. rows.Violated(point.P)];
        return violated.Length == 0
            ? new(Status.StepTooSmall, "The multipliers of the constraints do not settle; remove any constraint that has no slope where it holds.")
            : new(Status.Infeasible, $"No parameters were found that meet {string.Join(" and ", violated.Select(i => constraints[i].Relation))} within the bounds; relax the constraints, or give a start that meets them.") { Conflict = violated };
    }
}
