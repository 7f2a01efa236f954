namespace Expo.Local.InteriorPoint.Termination;

/// <summary>
/// Farkas's lemma. Every feasible x has Σ yᵢ(cᵢ(x) − bᵢ) ≥ 0, where bᵢ is the bound that the sign of yᵢ names. For convex
/// constraints that sum lies below its tangent. So if the tangent is negative all over the bounds on x, no point is feasible.
/// </summary>
internal sealed class InfeasibilityProof<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Where a variable has no bound, its entry of Jᵀy must cancel to this share of its terms. What is left must not matter within so many times its size.
    private static readonly T Cancelled = Precision<T>.EpsilonTo(0.4), Radius = 1 / Cancelled;

    private T[] y = [], force = [], terms = [];

    /// <summary>
    /// Whether the present multipliers prove that no point is feasible, even within the tolerance.
    /// Those that are only the barrier's do not cancel, so the small ones are left out.
    /// </summary>
    public bool Holds() =>
        problem.M > 0 && problem.User.Is(ProblemTraits.ConvexConstraints) && (HoldsWithout(Precision<T>.EpsilonTo(0.6)) || HoldsWithout(Cancelled));

    private bool HoldsWithout(T share)
    {
        T sum = T.Zero, least = share * point.Residuals.LargestMultiplier;
        for (int i = 0, n = problem.N; i < Sized(ref y, problem.M).Length; i++)
        {
            T scale = problem.Scaling.Constraint[i], bound = (point.Y[i] > T.Zero ? problem.User.Lower : problem.User.Upper)[n + i];
            y[i] = T.IsFinite(bound) && T.Abs(point.Y[i]) > least ? point.Y[i] : T.Zero;
            if (y[i] != T.Zero)
                sum += (y[i] * (point.C[i] - (scale * bound))) + (T.Abs(y[i]) * scale * settings.Control.AllowedViolation(bound));
        }

        // Most points fail with the Jᵀy that is at hand, even within one size.
        T near = sum;
        for (int j = 0; j < problem.N && near < T.Zero; j++)
            near += T.Abs(point.ConstraintForce[j]) * Min(point.RoomAlongForce(j), point.Size(j));
        if (!(near < T.Zero))
            return false;

        problem.Derivatives.MultiplyJacobianTransposed(y, Sized(ref force, problem.N));
        problem.Derivatives.JacobianTerms(y, Sized(ref terms, problem.N), transposed: true);
        for (int j = 0; j < force.Length; j++)
        {
            (T size, T room) = (T.Abs(force[j]), force[j] < T.Zero ? point.V[j] - point.Bounds.Lower[j] : point.Bounds.Upper[j] - point.V[j]);
            T gain = size == T.Zero ? T.Zero : size * (size <= Cancelled * terms[j] ? Min(room, Radius * point.Size(j)) : room);

            // Far out, the sum is the rounding of c.
            sum += gain + (Judge<T>.RoundingShare * terms[j] * T.Abs(point.V[j]));
        }

        return sum < T.Zero;
    }
}
