namespace Expo.Local.LeastSquares;

/// <summary>
/// When a fit has converged, in any units. The measure is the offset: the part of the residual that a step could
/// still remove (Bates and Watts 1981). Over the residuals' deviation, it bounds each parameter's error in standard errors.
/// </summary>
internal sealed class Convergence<T>(IResiduals<T> objective, Control<T> control)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Cancellation inside a formula may make its rounding this many times what its terms suggest.</summary>
    public const double HiddenRounding = 100;

    // Noise excuses an offset up to this many deviations, and differences alone up to the second. The step may then be this share of a parameter's size.
    private const double MostExcused = 0.5, MostExcusedIfSmooth = 0.01, MostExcusedShare = 0.03;

    // A residual within so many times the noise is all noise, unless that is more than this share of the data.
    private const double NoiseMargin = 3, MostNoise = 0.01;

    // Forward differences serve until the offset is within this factor of their error, and steps that are stuck may have met as much more than was thought.
    private const double Clearance = 30;

    // A step that stays above this share of a parameter is a run to infinity or over a plateau, however little it gains.
    private static readonly T SettledShare = Precision<T>.EpsilonTo(0.25);

    public T Deviation(FitPoint<T> point) => point.Residual / T.Sqrt(T.CreateChecked(objective.Count));

    /// <summary>The offset that is good enough.</summary>
    public T Goal(FitPoint<T> point) => control.RelativeDualAccuracy * Deviation(point);

    /// <summary>Whether the formula goes through the data, so that no fit can be better.</summary>
    public static bool IsExact(FitPoint<T> point) =>
        point.Residual <= T.Min(HiddenRounding * point.Noise, PivotedFactor<T>.Dependence * point.DataSize)
        || (point.Residual <= NoiseMargin * point.MeasuredNoise && point.MeasuredNoise <= MostNoise * point.DataSize);

    public bool NeedsFinerSlopes(FitPoint<T> point, TrustStep<T> estimate) =>
        estimate.Factor.Offset <= T.Max(Clearance * Uncertainty(point, estimate.Factor), HiddenRounding * point.Noise);

    /// <summary>Measures a point by its <see cref="TrustStep{T}.Estimate"/>. More is put down to rounding once steps get nowhere.</summary>
    public Accuracy<T> Measure(FitPoint<T> point, TrustStep<T> estimate, bool isNewton, bool isStuck)
    {
        (T offset, T deviation, T square) = (estimate.Factor.Offset, Deviation(point), objective.Unit * objective.Unit);
        T noise = !isStuck ? point.Noise : IsExact(point) ? offset : T.Max(HiddenRounding * point.Noise, SettledShare * deviation);

        // On the wall of a curved valley Newton's offset is small far from the answer, so nothing is excused of that.
        T excused = objective.IsBlackBox && !isNewton ? (isStuck ? Clearance : 1) * Uncertainty(point, estimate.Factor) : T.Zero;
        double most = point.MeasuredNoise > T.Zero ? MostExcused : MostExcusedIfSmooth;
        bool isExcused = offset > noise && offset <= (IsExact(point) ? excused : T.Min(excused, most * deviation));

        // Where the formula goes through the data, the deviation is rounding too, and no scale for the offset.
        T dual = T.IsZero(offset) ? offset : offset / T.Max(deviation, Precision<T>.SqrtEpsilon * point.DataSize);
        T left = offset <= noise || isExcused ? T.Zero : offset;
        bool meetsTest = left <= Goal(point) && Judge<T>.IsWithin(control, T.IsZero(left) ? left : dual, T.Zero, T.One);
        bool isSettled = true;
        for (int j = 0; j < point.P.Length && meetsTest && (isNewton || offset > Goal(point)) && !IsExact(point); j++)
            isSettled &= IsSettled(j, point, estimate, isNewton) || (isExcused && T.Abs(estimate.D[j]) <= MostExcusedShare * objective.Box.Size(j, point.P[j]));
        return Judge<T>.Assess(
            new()
            {
                Objective = point.Cost * square,
                ObjectiveSize = point.Cost * square,
                Noise = point.CostNoise * square,
                Dual = dual,
                Decrease = left * left * square,
                IsFeasible = true,
                IsUsable = true,
                MeetsTest = meetsTest,
                IsToRounding = dual > control.DualTolerance,
                Flaw = meetsTest && isSettled ? Flaw.None : Flaw.Plateau,
            },
            control);
    }

    /// <summary>False if the step would still move a parameter by a fair share of itself.</summary>
    public bool IsSettled(int j, FitPoint<T> point, TrustStep<T> estimate, bool isNewton)
    {
        // A parameter whose answer is 0 is settled once its step is lost in the rounding of the data.
        T change = T.Abs(estimate.D[j]);
        return change <= SettledShare * T.Max(T.Abs(point.P[j]), T.Abs(objective.Box.Start[j]))
            || (!isNewton && change * point.Norms[j] <= PivotedFactor<T>.Dependence * point.DataSize);
    }

    /// <summary>Twice the offset that noise in the residuals, and errors in the slopes, give on average at a true minimum.</summary>
    private T Uncertainty(FitPoint<T> point, PivotedFactor<T> factor)
    {
        (T squares, T noise) = (T.Zero, point.MeasuredNoise / T.Sqrt(T.CreateChecked(objective.Count)));
        for (int k = 0; k < factor.Rank; k++)
        {
            T tilt = Deviation(point) * point.SlopeErrors[factor.Basis[k]] / factor.U[k, k];
            squares += (tilt * tilt) + (noise * noise);
        }

        return 2 * T.Sqrt(squares);
    }
}
