namespace Expo.Local.InteriorPoint.Termination;

/// <summary>
/// Farkas's lemma. Every feasible x has Σ yᵢ(cᵢ(x) − bᵢ) ≥ 0, where bᵢ is the bound that the sign of yᵢ names. For convex
/// constraints that sum lies below its tangent. So if the tangent is negative all over the bounds on x, no point is feasible.
/// </summary>
internal sealed class InfeasibilityProof<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Jᵀy cancels only so far, so a variable without a bound is taken to stay within this many times its size.
    private static readonly T Radius = 1 / Precision<T>.SqrtEpsilon;

    private T[] y = [], force = [];

    /// <summary>Whether the present multipliers prove that no point is feasible, even within the tolerance.</summary>
    public bool Holds()
    {
        if (!problem.User.Is(ProblemTraits.ConvexConstraints) || problem.M == 0)
            return false;

        T sum = T.Zero, terms = T.Zero;
        for (int i = 0, n = problem.N; i < Sized(ref y, problem.M).Length; i++)
        {
            T scale = problem.Scaling.Constraint[i], bound = (point.Y[i] > T.Zero ? problem.User.Lower : problem.User.Upper)[n + i];
            y[i] = T.IsFinite(bound) ? point.Y[i] : T.Zero;
            if (y[i] != T.Zero)
                sum += (y[i] * (point.C[i] - (scale * bound))) + (T.Abs(y[i]) * scale * settings.Control.AllowedViolation(bound));
        }

        if (!(sum < T.Zero))
            return false;

        problem.Derivatives.MultiplyJacobianTransposed(y, Sized(ref force, problem.N));
        for (int j = 0; j < force.Length; j++)
            sum += T.Abs(force[j]) * Min(force[j] < T.Zero ? point.V[j] - point.Bounds.Lower[j] : point.Bounds.Upper[j] - point.V[j], Radius * point.Size(j));
        if (!(sum < T.Zero))
            return false;

        // Far out, the sum is the rounding of c.
        problem.Derivatives.JacobianTerms(y, force, transposed: true);
        for (int j = 0; j < force.Length; j++)
            terms += force[j] * T.Abs(point.V[j]);
        return sum + (Judge<T>.RoundingShare * terms) < T.Zero;
    }
}
