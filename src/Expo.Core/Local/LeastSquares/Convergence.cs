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

    // A step that stays above this share of a parameter is a run to infinity or over a plateau, however little it gains.
    private static readonly T SettledShare = Precision<T>.EpsilonTo(0.25);

    /// <summary>The offset that is good enough.</summary>
    public T Goal(FitPoint<T> point) => control.RelativeDualAccuracy * Deviation(point);

    /// <summary>Whether the formula goes through the data, so that no fit can be better.</summary>
    public static bool IsExact(FitPoint<T> point) => point.Residual <= T.Min(HiddenRounding * point.Noise, PivotedFactor<T>.Dependence * point.DataSize);

    /// <summary>Measures a point by its <see cref="TrustStep{T}.Estimate"/>. More is put down to rounding once steps get nowhere.</summary>
    public Accuracy<T> Measure(FitPoint<T> point, TrustStep<T> estimate, bool isNewton, bool isStuck)
    {
        (T offset, T deviation, T square) = (estimate.Factor.Offset, Deviation(point), objective.Unit * objective.Unit);
        T noise = !isStuck ? point.Noise : IsExact(point) ? offset : T.Max(HiddenRounding * point.Noise, SettledShare * deviation);

        // Where the formula goes through the data, the deviation is rounding too, and no scale for the offset.
        T dual = T.IsZero(offset) ? offset : offset / T.Max(deviation, Precision<T>.SqrtEpsilon * point.DataSize), left = offset <= noise ? T.Zero : offset;
        bool meetsTest = left <= Goal(point) && Judge<T>.IsWithin(control, T.IsZero(left) ? left : dual, T.Zero, T.One);
        bool isSettled = !meetsTest || (!isNewton && offset <= Goal(point)) || IsExact(point) || !Unsettled(point, estimate, isNewton).Any();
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

    /// <summary>The parameters that the step would still move by a fair share of themselves.</summary>
    public IEnumerable<int> Unsettled(FitPoint<T> point, TrustStep<T> estimate, bool isNewton) => Enumerable.Range(0, point.P.Length).Where(j =>
    {
        // A parameter whose answer is 0 is settled once its step is lost in the rounding of the data.
        T change = T.Abs(estimate.D[j]);
        return !(change <= SettledShare * T.Max(T.Abs(point.P[j]), T.Abs(objective.Box.Start[j]))
            || (!isNewton && change * point.Norms[j] <= PivotedFactor<T>.Dependence * point.DataSize));
    });

    private T Deviation(FitPoint<T> point) => point.Residual / T.Sqrt(T.CreateChecked(objective.Count));
}
