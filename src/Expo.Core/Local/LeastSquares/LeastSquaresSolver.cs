namespace Expo.Local.LeastSquares;

/// <summary>
/// The local solver for a fit. Only other points tell a plateau from parameters that no data could determine:
/// on a plateau the Jacobian has less rank than elsewhere.
/// </summary>
internal sealed class LeastSquaresSolver<T>(IResiduals<T> objective, Supervisor<T> supervisor) : LocalSolver<T>(objective.Box, hasConstraints: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int ScoutSteps = 50;

    private readonly Descent<T> descent = new(objective, supervisor, isScout: false);
    private readonly PivotedFactor<T> factor = new(objective.Box.Count);

    // The columns of the Jacobian that add nothing at the last point, for want of influence.
    private int lostRank;

    /// <summary>The point that the runs move.</summary>
    public required FitPoint<T> Point { get; init; }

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
            Keep(Point.Accuracy, Point.P, []);
        }
    }

    public override T X(int j) => Point.P[j];

    public override void Examine(StopReason stop, bool isBest, Findings<T> findings, Evidence evidence)
    {
        (bool hasConverged, lostRank) = (stop == StopReason.Converged, 0);
        if (!isBest || (hasConverged && Convergence<T>.IsExact(Point)))
            return;

        int[] dependent = Point.IsUsable ? Dependent(Point) : [];
        bool isSound = hasConverged && dependent.Length == 0;
        if ((!isSound ? 1 : supervisor.MayRestart ? objective.ShareToBeat(Point) : null) is not { } share)
            return;

        if (Point.IsUsable && !isSound)
            evidence.Variables.AddRange(descent.Unsettled(Point).Union(dependent).Order());
        lostRank = dependent.Count(j => !HasOwnCurvature(j));
        findings.Suspects.AddRange(Nonlinear);
        Point.P.CopyTo(Other.P, 0);

        // An ending that is not sound is worth a run from anywhere, if there is to be one.
        findings.ToBeat = isSound && objective.Sample.Evaluate(Other) ? share * (Other.Cost - Other.CostNoise)
            : supervisor.MayRestart ? T.PositiveInfinity
            : T.NegativeInfinity;
    }

    public override T? Height(T[] x, Findings<T> findings)
    {
        x.CopyTo(Other.P, 0);
        if (!Sampled.Prepare(Other))
            return null;

        Other.P.CopyTo(x, 0);
        if (lostRank > 0 && findings.Flaw == Flaw.None && HoldsSameBounds() && Dependent(Other).Length < lostRank)
            findings.Flaw = Flaw.Plateau;
        return Other.Cost;
    }

    public override (T Height, T Noise) Scout(T[] x)
    {
        x.CopyTo(Other.P, 0);
        if (objective.Sample.Evaluate(Other))
            Sampled.Run(Other, ScoutSteps);
        Other.P.CopyTo(x, 0);
        return (Other.Cost, Other.CostNoise);
    }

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

    // The parameters whose columns add nothing at a point, of those that are off their bounds at the ending.
    private int[] Dependent(FitPoint<T> at)
    {
        factor.Factor(at, Point.Roles(Box));
        return factor.Dependent.ToArray();
    }
}
