using System.Runtime.CompilerServices;
using Expo.Method.Point;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Termination;

/// <summary>Takes the current point to the user's units, and adds up its residuals there for the stopping test.</summary>
internal sealed class Survey<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Terms<T> terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A bound counts as near within this share of its size, or of the variable's unit.
    private const double NearBound = 0.01;

    /// <summary>The point last measured, in the user's units.</summary>
    public UserPoint<T> Answer { get; } = new(problem.N, problem.M);

    /// <summary>Measures the point, and says whether its multipliers y count.</summary>
    public Totals<T> Measure(Control<T> control, bool isAtRest, out bool hasForce)
    {
        Totals<T> totals = MeasureConstraints(control, isAtRest);
        hasForce = problem.M > 0;
        if (hasForce && !totals.IsViolated && MaxNorm(point.G) == T.Zero)
        {
            // Without a gradient, as in a system of equations, y = 0 is exact.
            Array.Clear(Answer.Y);
            (totals.Slackness, totals.Gap, totals.Discount, totals.Bias, totals.Hold, hasForce) = (T.Zero, T.Zero, T.Zero, T.Zero, T.Zero, false);
        }

        MeasureVariables(hasForce ? point.ConstraintForce : [], ref totals);
        return totals;
    }

    /// <summary>Leaves out the entries of g − Jᵀy − z that rounding explains. It takes them off g too, since noise in one entry is no scale for the others.</summary>
    public void ExcuseRounding(bool hasForce, bool onlyHidden, ref Totals<T> totals)
    {
        (totals.Dual, totals.PossibleDual, totals.ScaledDual, totals.Drift, totals.Gradient, totals.ScaledGradient) = (T.Zero, T.Zero, T.Zero, T.Zero, T.Zero, T.Zero);
        for (int j = 0; j < problem.N; j++)
        {
            bool isFixed = point.Bounds.IsFixed[j];
            T toMethod = problem.Scaling.Variable[j] * problem.Scaling.Objective, residual = T.Abs(Answer.Gl[j] - Answer.Z[j]), entry = residual * toMethod;
            T error = hasForce && !isFixed ? point.Blur.ForceError(j) : T.Zero, slope = T.Abs(point.G[j]);
            if ((!onlyHidden || point.Blur.HidesInColumn(j, entry)) && terms.IsRoundingInColumn(j, Max(entry, error)))
            {
                slope -= entry;
            }
            else
            {
                (totals.Dual, totals.ScaledDual) = (T.Max(totals.Dual, residual + (error / toMethod)), Max(totals.ScaledDual, Weight(j) * entry));
                totals.Drift += T.Abs(residual * Answer.X[j]);
            }

            (totals.Gradient, totals.ScaledGradient) = (Max(totals.Gradient, slope / toMethod), Max(totals.ScaledGradient, isFixed ? T.Zero : Weight(j) * slope));
        }
    }

    /// <summary>Where the units are guesswork, a variable that has outgrown its own is measured by its value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Weight(int j) => problem.Scaling.Aim < T.One ? AtLeast(1, T.Abs(point.V[j])) : T.One;

    /// <summary>A near bound takes all of g − Jᵀy that has its sign: the error that this leaves is the smaller one.</summary>
    private void MeasureVariables(ReadOnlySpan<T> force, ref Totals<T> totals)
    {
        (Scaling<T> scaling, T objectiveUnit) = (problem.Scaling, T.One / problem.Scaling.Objective);
        ReadOnlySpan<T> g = point.G, v = point.V, lower = problem.User.Lower, upper = problem.User.Upper;
        Span<T> userX = Answer.X, userZ = Answer.Z, userGl = Answer.Gl;
        ReadOnlySpan<bool> isFixed = point.Bounds.IsFixed;
        for (int j = 0; j < g.Length; j++)
        {
            T unit = scaling.ScalesVariables ? scaling.Variable[j] : T.One, toUser = scaling.ToMethod(j) * objectiveUnit, scaled = force.IsEmpty ? g[j] : g[j] - force[j];
            T x = userX[j] = Clamp(v[j] * unit, lower[j], upper[j]), gl = userZ[j] = userGl[j] = scaled * toUser;
            totals.Gradient = Max(totals.Gradient, T.Abs(g[j]) * toUser);
            if (isFixed[j])
                continue;

            T weight = Weight(j);
            totals.LargestX = Max(totals.LargestX, T.Abs(x));
            totals.ScaledGradient = Max(totals.ScaledGradient, weight * T.Abs(g[j]));
            T bound = gl > T.Zero ? lower[j] : upper[j], distance = T.Abs(x - bound), size = T.Abs(bound);
            bool isNear = distance < NearBound * Max(Min(unit, T.One), size) && T.IsFinite(bound);
            if (point.Blur.Exists && !force.IsEmpty)
                totals.PossibleDual = Max(totals.PossibleDual, (isNear ? T.Zero : T.Abs(gl)) + (point.Blur.ForceError(j) * toUser));
            if (isNear)
            {
                totals.AddSlackness(j, T.Abs(gl) * distance / AtLeast(1, size));
                totals.Gap += totals.Lever(T.Abs(gl) * distance, distance, Max(unit, size));
                totals.Hold += distance < NearBound * size ? T.Abs(gl * bound) : T.Zero;
            }
            else
            {
                userZ[j] = T.Zero;
                totals.Dual = T.Abs(gl) <= totals.Dual ? totals.Dual : T.Max(totals.Dual, T.Abs(gl));
                if (point.Blur.HidesInColumn(j, scaled))
                    continue;

                (totals.ClearDual, totals.ScaledDual) = (Max(totals.ClearDual, T.Abs(gl)), Max(totals.ScaledDual, weight * T.Abs(scaled)));
                totals.Drift += totals.Lever(T.Abs(gl * x), T.Abs(x), unit);
            }
        }
    }

    private Totals<T> MeasureConstraints(Control<T> control, bool isAtRest)
    {
        (UserProblem<T> user, int n, T toUser, Totals<T> totals) = (problem.User, problem.N, T.One / problem.Scaling.Objective, default);
        ReadOnlySpan<T> values = point.C, multipliers = point.Y;
        for (int i = 0; i < values.Length; i++)
        {
            T scale = problem.Scaling.Constraint[i], lower = user.Lower[n + i], upper = user.Upper[n + i];
            T c = Answer.C[i] = values[i] / scale, y = Answer.Y[i] = multipliers[i] * scale * toUser;
            T nearest = Clamp(c, lower, upper), violation = T.Abs(c - nearest), size = T.Abs(nearest), primal = violation / AtLeast(1, size);
            bool isViolated = !(violation <= control.AllowedViolation(size));
            (totals.Primal, totals.Squares) = (Max(totals.Primal, primal), totals.Squares + (violation * violation));
            if (Precision<T>.HasFewDigits)
                totals.Bias += y * (nearest - c);
            if (isViolated && isAtRest && !totals.IsViolated && terms.IsRoundingInRow(i))
            {
                totals.IsExcused = true;
                if (point.Blur.Exists)
                    totals.Oddity += point.Blur.Oddity(i, violation * scale);
            }
            else
            {
                totals.IsViolated |= isViolated;
                if (point.Blur.HidesInRow(i, violation * scale))
                    (violation, primal) = (T.Zero, T.Zero);
                (totals.Unexcused, totals.AllUnexcused) = (Max(totals.Unexcused, primal), totals.AllUnexcused + primal);
                totals.ScaledPrimal = Max(totals.ScaledPrimal, violation * scale / AtLeast(1, size * scale));
                totals.Discount += T.Abs(y) * violation;
            }

            T bound = y > T.Zero ? lower : upper, distance = T.Abs(nearest - bound);
            totals.Hold += distance < NearBound * T.Abs(bound) ? T.Abs(y * bound) : T.Zero;
            if (lower == upper)
                continue;

            T length = Min(distance, AtLeast(1, T.Abs(values[i])) / scale);
            totals.AddSlackness(n + i, T.Abs(y) * (T.IsFinite(bound) ? AtMost(1, distance / AtLeast(1, T.Abs(bound))) : T.One));
            totals.Gap += totals.Lever(T.Abs(y) * length, length * scale, T.One);
        }

        // Violations at the level of rounding count only as far as they do not cancel.
        totals.Discount = T.Max(totals.Discount, T.Abs(totals.Bias));
        totals.Gap += totals.Discount;
        return totals;
    }
}
