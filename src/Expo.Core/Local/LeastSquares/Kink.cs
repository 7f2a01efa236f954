namespace Expo.Local.LeastSquares;

/// <summary>
/// Where a corner of the formula lies on a data point, the cost has a gradient on each side. Their shortest blend
/// leads along the kink, and vanishes at a minimum on it.
/// </summary>
internal static class Kink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Looks just beyond a point where steps have stalled. If the cost rises there, the point's model becomes the blend, and the step its estimate.
    /// </summary>
    public static bool TryStraddle(IResiduals<T> objective, TrustStep<T> step, FitPoint<T> point, FitPoint<T> beyond)
    {
        step.Estimate(point, withCurvature: false);
        T share = Precision<T>.SqrtEpsilon * point.Residual / step.Factor.Offset;
        for (int j = 0; j < point.P.Length; j++)
            share = T.MinNumber(share, Precision<T>.SqrtEpsilon * T.Max(T.Abs(point.P[j]), T.Abs(objective.Box.Start[j])) / T.Abs(step.D[j]));
        step.Take(point, share, beyond);
        if (!objective.Evaluate(beyond))
            return false;

        T[] here = step.Factor.Whiten(point, point.NegativeGradient);
        T[] jump = step.Factor.Whiten(point, j => point.NegativeGradient(j) - beyond.NegativeGradient(j));
        T blend = TensorPrimitives.Dot<T>(here, jump) / TensorPrimitives.SumOfSquares<T>(jump);
        if (!(blend > T.Zero && blend < T.One))
            return false;

        point.R.Scale(T.Sqrt(T.One - blend));
        beyond.R.Scale(T.Sqrt(blend));
        point.R.Absorb(beyond.R);
        step.Estimate(point, withCurvature: false);
        return true;
    }
}
