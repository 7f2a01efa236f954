namespace Expo.Local.InteriorPoint.Step;

/// <summary>
/// Small residuals are no small error where the Hessian is ill-conditioned. The step that the last factors would take
/// from the new point measures the error itself, in any units (Deuflhard's simplified Newton correction).
/// </summary>
internal sealed class ErrorEstimate<T>(CurrentPoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A variable this far from a bound, relative to its size, is not held by it, unless z is that share of its other terms.
    private const double Clear = 1e-3;

    // A variable down to this share of its unit is measured against itself.
    private const double Fine = 1e-2;

    private T[] residual = [], scratch = [];

    /// <summary>The stride of that step, the same with finer units, and what it would gain in f.</summary>
    public (T Stride, T FineStride, T Gain) Find()
    {
        (Move<T> move, T[] curvature) = (newton.Spare, Sized(ref scratch, problem.N));
        point.LagrangianGradient(move.V);
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        if (!list.IsEmpty)
            problem.Derivatives.HessianTerms(point.X, curvature);
        for (int k = 0; k < list.Length; k++)
        {
            // The push of a far bound's barrier is an error, unless it is all that places the variable.
            int j = list[k].Index;
            if (j >= problem.N || !IsClear(k, j) || point.Z[k] > Clear * curvature[j])
                move.V[j] -= list[k].Sign * point.Z[k];
        }

        T[] gradient = scratch, rho = Sized(ref residual, problem.M);
        move.X.CopyTo(gradient);
        for (int i = 0; i < rho.Length; i++)
            rho[i] = point.Residual(i);
        if (point.Rounding.Exists)
            point.Rounding.Settle(rho);
        if (newton.Solve(rho, move) == KktOutcome.Breakdown)
            return default;

        T gain = T.Zero;
        for (int j = 0; j < problem.N; j++)
            gain -= gradient[j] * move.V[j];

        // A variable that is small, yet clear of a bound as small, is no rounded zero, and is measured against itself.
        T fineStride = move.Sizes(point.V, problem.Scaling.Variable, Of<T>(Fine)).Stride;
        for (int k = 0; k < list.Length && list[k].Index is var j && j < problem.N; k++)
        {
            if (point.Distance[k] < Fine && IsClear(k, j))
                fineStride = Max(fineStride, T.Abs(move.V[j]) / Max(T.Abs(point.V[j]), point.Distance[k]));
        }

        return (move.Sizes(point.V, problem.Scaling.Variable, T.One).Stride, fineStride, T.Abs(gain) / problem.Scaling.Objective);
    }

    private bool IsClear(int bound, int j) => point.Distance[bound] >= Clear * AtLeast(Fine, T.Abs(point.V[j]));
}
