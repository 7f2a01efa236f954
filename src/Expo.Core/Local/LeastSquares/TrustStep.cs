namespace Expo.Local.LeastSquares;

/// <summary>
/// The step of Levenberg and Marquardt as Moré (1978) has it: the least of the model within ‖Dd‖ ≤ radius, and here within
/// the bounds too. The linear parameters are not damped, which gives the others the step of variable projection (Kaufman 1975).
/// </summary>
internal sealed class TrustStep<T>(IResiduals<T> objective)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A step this much longer than the radius is close enough, and so many values of λ find one.
    private const double Overshoot = 1.2;
    private const int MostDampings = 20;

    // A correction to a step is of second order only while it is below this share of it.
    private const double MostBend = 0.5;

    // D is at least this share of a column, even where the linear parameters explain all of it.
    private static readonly T LeastScale = Precision<T>.EpsilonTo(0.25);

    private readonly int n = objective.Box.Count;
    private readonly Box<T> box = objective.Box;
    private readonly NewtonFactor<T> newton = new(objective.Box.Count);
    private readonly Triangle<T> damped = new(objective.Box.Count + 1);
    private readonly Triangle<T> damping = new(objective.Box.Count + 1);
    private readonly Role[] roles = new Role[objective.Box.Count];
    private readonly T[] scales = new T[objective.Box.Count];
    private readonly T[] z = new T[objective.Box.Count];
    private readonly T[] scaled = new T[objective.Box.Count];
    private readonly T[] goal = new T[objective.Box.Count];
    private Triangle<T>? solved;
    private T curvatureShare;

    // Whether the factor is still that of the last estimate, which a step from the same point can use.
    private bool isEstimated;

    public PivotedFactor<T> Factor { get; } = new(objective.Box.Count);

    /// <summary>The step.</summary>
    public T[] D { get; } = new T[objective.Box.Count];

    /// <summary>‖Dd‖.</summary>
    public T Length { get; private set; }

    /// <summary>Whether the last step was Newton's, with all of the curvature.</summary>
    public bool IsNewton => curvatureShare == T.One;

    /// <summary>The step without a radius, which only a bound that the point is on can hold back. It estimates the error in the parameters.</summary>
    public void Estimate(FitPoint<T> point, bool withCurvature)
    {
        isEstimated = false;
        Compute(point, T.PositiveInfinity, withCurvature, linearOnly: false, crossesBounds: true);
    }

    /// <summary>The step to the best values of the linear parameters. Returns the fall in cost that it promises.</summary>
    public T Project(FitPoint<T> point)
    {
        Compute(point, T.PositiveInfinity, withCurvature: false, linearOnly: true, crossesBounds: false);
        return Gain(point);
    }

    /// <summary>The step within a radius, from the point of the last estimate. Returns the fall in cost that it promises.</summary>
    public T Within(FitPoint<T> point, T radius, bool withCurvature)
    {
        Compute(point, radius, withCurvature, linearOnly: false, crossesBounds: false);
        return Gain(point);
    }

    /// <summary>At the point of the last estimate, makes the step one along which the cost curves down, if there is one.</summary>
    public bool TryCurveDown(FitPoint<T> point)
    {
        if (!isEstimated)
            Estimate(point, withCurvature: false);
        return newton.TryFindNegativeCurvature(Factor, point, D);
    }

    /// <summary>Sets the parameters of a trial point. A step that was cut at a bound lands on it exactly.</summary>
    public void Take(FitPoint<T> from, T multiple, FitPoint<T> to) => box.Move(from.P, D, multiple, to.P);

    /// <summary>
    /// Bends the step to follow a curved valley, given Jᵀr with the residuals at its end (Transtrum and Sethna 2012).
    /// False if the correction is too long to trust.
    /// </summary>
    public bool TryBend(FitPoint<T> point, T[] pull)
    {
        // The part of that gradient which the linear model did not foresee.
        Span<T> correction = z.AsSpan(0, Factor.Rank);
        for (int i = 0; i < n; i++)
        {
            T left = point.R[i, n];
            for (int j = i; j < n; j++)
                left -= point.R[i, j] * D[j];
            for (int j = i; j < n; j++)
                pull[j] -= point.R[i, j] * left;
        }

        for (int k = 0; k < correction.Length; k++)
            correction[k] = pull[Factor.Basis[k]] / point.Norms[Factor.Basis[k]];
        solved!.SolveTransposed(correction);
        solved.Solve(correction);
        for (int k = 0; k < correction.Length; k++)
            (scaled[k], D[Factor.Basis[k]]) = (scales[k] * correction[k], D[Factor.Basis[k]] + (correction[k] / point.Norms[Factor.Basis[k]]));
        return Triangle<T>.Norm(scaled.AsSpan(0, correction.Length)) <= MostBend * Length;
    }

    private void Compute(FitPoint<T> point, T radius, bool withCurvature, bool linearOnly, bool crossesBounds)
    {
        for (int j = 0; j < n; j++)
        {
            T p = point.P[j];
            bool isPressed = box.IsFixed(j) || (p == box.Lower[j] && point.NegativeGradient(j) < T.Zero)
                || (p == box.Upper[j] && point.NegativeGradient(j) > T.Zero);
            roles[j] = isPressed ? Role.Held
                : objective.IsLinear[j] && (linearOnly || !objective.IsRobust) ? Role.Free
                : linearOnly ? Role.Held : Role.Damped;
        }

        Array.Clear(D);
        Length = T.Zero;
        bool isFirst = true;
        do
        {
            bool hasMoved = MaxNorm<T>(D) > T.Zero;
            if (!isEstimated || !isFirst)
                Factor.Factor(point, roles, hasMoved ? D : []);
            (isEstimated, isFirst) = (isFirst && !linearOnly && !withCurvature, false);
            curvatureShare = withCurvature && !hasMoved ? newton.AddTo(Factor, point) : T.Zero;
            Solve(point, radius);
        }
        while (StopsAtBound(point, crossesBounds));
    }

    private void Solve(FitPoint<T> point, T radius)
    {
        // Column norms make D. It is raised so that a step as long as the residual changes no parameter by more than its size.
        ReadOnlySpan<int> basis = Factor.Basis;
        for (int k = 0; k < basis.Length; k++)
        {
            int j = basis[k];
            scales[k] = roles[j] == Role.Free ? T.Zero
                : T.Max(T.Max(Factor.Unexplained[j], LeastScale), point.Residual / (point.Norms[j] * box.KnownSize(j, point.P[j])));
        }

        // Newton's method on 1/‖Dd(λ)‖ = 1/radius, which rises to the root from λ = 0 (Hebden 1973).
        Triangle<T> u = Factor.U;
        T length = SolveWith(u), lambda = T.Zero;
        for (int round = 0; round < MostDampings && length > Overshoot * radius; round++)
        {
            Span<T> v = scaled.AsSpan(0, basis.Length);
            for (int k = 0; k < v.Length; k++)
                v[k] = v[k] / length * scales[k];
            u.SolveTransposed(v);
            T slope = Triangle<T>.Norm(v);
            lambda += T.MaxNumber((length - radius) / radius / slope / slope, Precision<T>.Smallest);
            length = SolveWith(u = Damp(T.Sqrt(lambda)));
        }

        Length = T.Max(Length, length);
        for (int j = 0; j < n; j++)
            goal[j] = roles[j] == Role.Held ? D[j] : T.Zero;
        for (int k = 0; k < basis.Length; k++)
            goal[basis[k]] = z[k] / point.Norms[basis[k]];
    }

    private T SolveWith(Triangle<T> u)
    {
        (int rank, solved) = (Factor.Rank, u);
        u.Column(rank)[..rank].CopyTo(z);
        u.Solve(z.AsSpan(0, rank));
        for (int k = 0; k < rank; k++)
            scaled[k] = scales[k] * z[k];
        return Triangle<T>.Norm(scaled.AsSpan(0, rank));
    }

    private Triangle<T> Damp(T rootLambda)
    {
        Factor.U.CopyTo(damped);
        damping.Clear(Factor.Rank + 1);
        for (int k = 0; k < Factor.Rank; k++)
            damping[k, k] = rootLambda * scales[k];
        damped.Absorb(damping);
        return damped;
    }

    // Moves the step towards the goal, and holds the first parameter that meets a bound on the way.
    private bool StopsAtBound(FitPoint<T> point, bool crossesBounds)
    {
        (int blocker, T share, T wall) = (-1, T.One, T.Zero);
        foreach (int j in Factor.Basis)
        {
            T room = (goal[j] < D[j] ? box.Lower[j] : box.Upper[j]) - point.P[j], part = T.Abs((room - D[j]) / (goal[j] - D[j]));
            if (part < share && (!crossesBounds || T.IsZero(room)))
                (blocker, share, wall) = (j, part, room);
        }

        for (int j = 0; j < n; j++)
            D[j] = blocker < 0 ? goal[j] : j == blocker ? wall : D[j] + (share * (goal[j] - D[j]));
        if (blocker >= 0)
            roles[blocker] = Role.Held;
        return blocker >= 0;
    }

    // ‖r‖² − ‖r − Jd‖² − dᵀSd.
    private T Gain(FitPoint<T> point)
    {
        T gain = T.Zero;
        for (int i = 0; i < n; i++)
        {
            T change = T.Zero;
            for (int j = i; j < n; j++)
                change += point.R[i, j] * D[j];
            gain += change * ((2 * point.R[i, n]) - change);
            for (int j = 0; j < n && curvatureShare > T.Zero; j++)
                gain -= T.IsZero(D[i]) || T.IsZero(D[j]) ? T.Zero : curvatureShare * D[i] * point.Curvature[i, j] * D[j];
        }

        return gain;
    }
}
