namespace Expo.Local.LeastSquares;

/// <summary>
/// The local solver for a fit. Only other points tell a plateau from parameters that no data could determine:
/// on a plateau the Jacobian has less rank than elsewhere.
/// </summary>
internal sealed class LeastSquaresSolver<T>(IResiduals<T> objective, Supervisor<T> supervisor) : LocalSolver<T>(objective.Box, hasConstraints: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int ScoutSteps = 50, SettlingSteps = 15;

    // Scouts whose costs differ by less than this share, and by less than so many variances of a residual, have found equally good fits.
    private const double SameCost = 0.01, SameVariances = 4;

    // A good fit near the start ends the probe if it has at most this share of the cost.
    private const double FarBetter = 0.5;

    private static readonly T Clear = Precision<T>.EpsilonTo(1.0 / 3);

    private readonly Descent<T> descent = new(objective, supervisor, isScout: false);
    private readonly PivotedFactor<T> factor = new(objective.Box.Count);

    private readonly Role[] roles = new Role[objective.Box.Count];

    // The columns of the Jacobian that add nothing at the last point, for want of influence.
    private int lostRank;
    private T sampledCost;

    /// <summary>The point that the runs move.</summary>
    public required FitPoint<T> Point { get; init; }

    /// <summary>The parameters that are known to place jumps in the curve, so that they need no slope.</summary>
    public List<int> Steps { get; } = [];

    /// <summary>The cost at which the first run has ended since this was cleared.</summary>
    public T? FirstCost { get; set; }

    private Descent<T> Sampled => field ??= new(objective.Sample, supervisor, isScout: true);

    private FitPoint<T> Other => field ??= new(Box.Count);

    private int[] Nonlinear => field ??= [.. Enumerable.Range(0, Box.Count).Where(j => !objective.IsLinear[j] && !Box.IsFixed(j))];

    public override Ending<T> Run(in Start<T> start)
    {
        Best.Reset();
        start.X.CopyTo(Point.P, 0);
        if (!(start.Kind == RunKind.Warm ? objective.Evaluate(Point) : descent.Prepare(Point)))
            return new(StopReason.NoEvaluation);

        try
        {
            return new(descent.Run(Point, start.Iterations), Point.Accuracy);
        }
        finally
        {
            FirstCost ??= Point.Cost;
            Keep(Point.Accuracy, Point.P, []);
        }
    }

    public override T X(int j) => Point.P[j];

    public override void Examine(StopReason stop, bool isBest, Findings<T> findings, Evidence evidence)
    {
        (bool hasConverged, lostRank) = (stop == StopReason.Converged, 0);
        if (!isBest || (hasConverged && Convergence<T>.IsExact(Point)))
            return;

        int[] dependent = !Point.IsUsable ? [] : hasConverged ? Uncurved() : Dependent(Point);
        bool isSound = hasConverged && dependent.Length == 0;
        if ((!isSound ? (1, false) : supervisor.MayRestart ? objective.Doubt(Point.P) : null) is not var (share, isNearby))
            return;

        if (Point.IsUsable && !isSound)
            evidence.Variables.AddRange(descent.Unsettled(Point).Union(dependent).Order());
        (lostRank, sampledCost) = (dependent.Count(j => !HasOwnCurvature(j)), objective.Sample.CostAt(Point.P));
        findings.Suspects.AddRange(Nonlinear);
        (findings.IsNearby, findings.Flaw) = (isNearby, dependent.Any(j => T.IsInfinity(Point.SlopeErrors[j])) ? Flaw.Plateau : Flaw.None);

        // An ending that is not sound is worth a run from anywhere, if there is to be one.
        findings.ToBeat = isSound ? share * (sampledCost - Point.CostNoise)
            : supervisor.MayRestart ? T.PositiveInfinity
            : T.NegativeInfinity;
    }

    public override T? Height(T[] x, Findings<T> findings)
    {
        if (objective.IsBlackBox && (lostRank == 0 || findings.Flaw != Flaw.None))
            return objective.Sample.CostAt(x) is var cost && T.IsFinite(cost) ? cost : null;

        x.CopyTo(Other.P, 0);
        if (!Sampled.Prepare(Other))
            return null;

        Other.P.CopyTo(x, 0);

        // Out here a difference shows rank only if it is far above its rounding, and its column far from the others.
        for (int j = 0; j < x.Length && objective.IsBlackBox; j++)
            (Other.IsFlat[j], Other.SlopeErrors[j]) = (Other.IsFlat[j] || !(Other.SlopeErrors[j] < Clear), T.One);
        if (lostRank > 0 && findings.Flaw == Flaw.None && HoldsSameBounds() && Dependent(Other).Length < lostRank)
            findings.Flaw = Flaw.Plateau;
        return Other.Cost;
    }

    public override (T Height, T Noise, T Distance) Scout(T[] x)
    {
        x.CopyTo(Other.P, 0);
        Other.IsCoarse = true;
        if (objective.Sample.Evaluate(Other))
            Sampled.Run(Other, ScoutSteps);
        Other.P.CopyTo(x, 0);
        T noise = Other.IsUsable ? Other.CostNoise + (Math.Min(SameCost, SameVariances / objective.Sample.Count) * Other.Cost) : T.Zero;

        // By each parameter's influence, so that a turn of a phase counts for less than an alias of a frequency.
        return (Other.Cost, noise, Triangle<T>.Norm([.. Nonlinear.Select(j => (x[j] - Box.Start[j]) * T.Max(Other.Norms[j], Other.Residual / Unit(j)))]));
    }

    /// <summary>The cost over all the data, with the linear parameters at their best, to which it moves them.</summary>
    public T Project(T[] x)
    {
        if (objective.IsBlackBox)
            return objective.CostAt(x);

        x.CopyTo(Other.P, 0);
        if (descent.Prepare(Other))
            Other.P.CopyTo(x, 0);
        return Other.Cost;
    }

    /// <summary>Moves x to the minimum below it, by a scout over all the data. False if that finds none.</summary>
    public bool TrySettle(T[] x)
    {
        x.CopyTo(Other.P, 0);
        bool hasSettled = descent.Prepare(Other) && new Descent<T>(objective, supervisor, isScout: true).Run(Other, SettlingSteps) == StopReason.Converged;
        Other.P.CopyTo(x, 0);
        return hasSettled;
    }

    public override IEnumerable<IEnumerable<T[]>> Rings() => objective.Rings(Point.P, Nonlinear);

    public override bool Satisfies(T[] x, T height) => height < FarBetter * sampledCost && objective.Doubt(x) is not { IsNearby: false };

    public override IEnumerable<T[]> Guesses(int decades) => objective.Guesses(Point.P, Nonlinear);

    public override string DescribeFault(T[] x) => objective.DescribeFault(x);

    private bool HoldsSameBounds() => Enumerable.Range(0, Box.Count).All(j => !Box.IsAtBound(j, Point.P[j]) || Other.P[j] == Point.P[j]);

    // As p has in p², at 0.
    private bool HasOwnCurvature(int j)
    {
        objective.AddCurvature(Point);
        T size = Box.KnownSize(j, Point.P[j]);
        return Point.IsFlat[j] && Point.Curvature[j, j] * size * size > Point.CostNoise;
    }

    // Those that the cost's own curvature does not determine either.
    private int[] Uncurved() => Dependent(Point) is var all && SingularMinimum<T>.TryStiffen(objective, Point, factor) ? Dependent(Point) : all;

    // The parameters whose columns add nothing at a point, of those that are off their bounds at the ending.
    private int[] Dependent(FitPoint<T> at)
    {
        factor.Factor(at, Point.Roles(Box, Steps, roles));
        return factor.Dependent.ToArray();
    }
}
