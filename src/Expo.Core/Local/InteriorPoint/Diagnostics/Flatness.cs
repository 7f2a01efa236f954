namespace Expo.Local.InteriorPoint.Diagnostics;

/// <summary>
/// Finds the variables that can move from a minimiser without changing f or leaving the constraints. Let R be the stiffness that is not
/// the problem's own: that of inactive bounds, and what the Hessian's error could be. Then K⁻¹R keeps a flat direction and shrinks any other.
/// </summary>
internal sealed class Flatness<T>(CurrentPoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton, Schedule<T> schedule)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A direction is flat if a round keeps this share of it. A random vector has at least the second share of any such direction.
    private const double KeptShare = 0.3;
    private const double FirstShare = 1e-3;
    private const int Rounds = 3;

    // A variable takes part in a direction, or is clear of a bound, beyond this share of its size.
    private const double Part = 1e-3;

    private static readonly T LeastError = 64 * Precision<T>.Epsilon;
    private static readonly T LargestError = Precision<T>.EpsilonTo(0.38);

    private T[] stiffness = [];

    private Move<T> Heading => newton.Spare;

    /// <summary>Lists them. The last step's factors, which are <paramref name="stride"/> away, serve to rule most points out.</summary>
    public void Find(T stride, T objectiveSize, List<int> found)
    {
        if (newton.HoldsExactFactors)
        {
            Weigh(Clamp(10 * stride, LeastError, LargestError), objectiveSize);
            if (!KeepsDirection(rounds: 2))
                return;
        }

        if (!problem.TryEvaluateHessian(point.X, point.G, point.Y, point.ObjectiveWeight))
            return;

        newton.SetBarrier();
        for (T error = LeastError; error <= LargestError; error = 100 * error)
        {
            Weigh(error, objectiveSize, countsResidual: true);
            if (newton.Factorize(schedule.Subproblem.Penalty, NewtonSystem<T>.RegularisationFloors[1], T.One, stiffness) != KktOutcome.Success)
                continue;

            T least = KeepsDirection(Rounds) && KeepsConstraints(objectiveSize) ? 10 * Part * Largest() : T.PositiveInfinity;
            for (int j = 0; j < problem.N; j++)
            {
                if (T.Abs(Heading.V[j]) >= least * Max(point.Size(j), problem.StatedSize(j)))
                    found.Add(j);
            }

            return;
        }
    }

    /// <summary>Sets R. Beside a curved valley of minimisers, the curvature along it is as large as the dual residual.</summary>
    private void Weigh(T error, T objectiveSize, bool countsResidual = false)
    {
        (int n, T[] v) = (problem.N, Heading.V);
        for (int j = 0; j < n; j++)
            v[j] = point.Size(j);
        problem.Derivatives.HessianTerms(Heading.X, Sized(ref stiffness, v.Length).AsSpan(0, n));
        stiffness.AsSpan(n).Clear();
        T floor = (Precision<T>.Epsilon * objectiveSize) + (countsResidual ? 10 * point.Residuals.Dual * point.Residuals.MultiplierScale : T.Zero);
        for (int j = 0; j < n; j++)
            stiffness[j] = ((error * stiffness[j]) + (floor / v[j])) / v[j];

        for (int j = 0; j < v.Length; j++)
        {
            if (Min(point.V[j] - point.Bounds.Lower[j], point.Bounds.Upper[j] - point.V[j]) > Part * point.Size(j))
                stiffness[j] += newton.Barrier[j];
        }
    }

    private bool KeepsDirection(int rounds)
    {
        (T[] v, Noise noise, T before) = (Heading.V, new(0), Of<T>(FirstShare / KeptShare));
        for (int j = 0; j < v.Length; j++)
            v[j] = point.Size(j) * noise.Next<T>();
        for (int round = 0; round < rounds; round++)
        {
            for (int j = 0; j < v.Length; j++)
                v[j] *= stiffness[j];
            if (newton.Solve([], Heading) == KktOutcome.Breakdown || Largest() is var kept && !(kept > KeptShare * before))
                return false;
            before = kept;
        }

        return true;
    }

    /// <summary>
    /// In poor units a constraint may be too weak to turn the direction, so each one that binds is checked against its own terms.
    /// </summary>
    private bool KeepsConstraints(T objectiveSize)
    {
        (int n, T largest) = (problem.N, Largest());
        Span<T> change = Heading.Y, sizes = stiffness.AsSpan(0, n), terms = stiffness.AsSpan(n);
        for (int j = 0; j < n; j++)
            sizes[j] = point.Size(j);
        problem.Derivatives.MultiplyJacobian(Heading.X, change);
        problem.Derivatives.JacobianTerms(sizes, terms);
        for (int i = 0; i < change.Length; i++)
        {
            if ((point.Bounds.IsFixed[n + i] || T.Abs(point.Y[i]) * terms[i] > Part * objectiveSize) && T.Abs(change[i]) > KeptShare * largest * terms[i])
                return false;
        }

        return true;
    }

    private T Largest()
    {
        (T largest, T[] v) = (T.Zero, Heading.V);
        for (int j = 0; j < problem.N; j++)
            largest = Max(largest, T.Abs(v[j]) / point.Size(j));
        return largest;
    }
}
