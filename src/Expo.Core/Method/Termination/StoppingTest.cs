using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Expo.Method.Point;
using Expo.Monitoring;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Termination;

/// <summary>The verdict on the current point, as a function of that point and its derivatives. It writes only to scratch of its own.</summary>
internal sealed class StoppingTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A bound counts as near within this share of its size, or of the variable's unit.
    private const double NearBound = 0.01;

    // A point is no minimiser if doubling x, or closing the gaps to its bounds, would lower f by this share of its size.
    private const double DriftShare = 1e-2;

    // Where f is a power of x, and x tends to zero, the pull stays above this share of f's variation.
    private const double VanishingShare = 0.05;

    // Where the user's units are no guide, a point passes only within this many tolerances in the method's units.
    private const double WaryAllowance = 100;

    // A point does not pass if the bound on the rounding of Jᵀy is this many times the tolerance.
    private const double RoundingAllowance = 30;

    // Single precision's tolerance in each of many constraints makes another problem, so all the violations together stay within this many.
    private const double MostViolations = 10;

    // A typical rounding error in a residual.
    private static readonly T Rounding = 1e4 * Precision<T>.Epsilon;

    private readonly CurrentPoint<T> point;
    private readonly ScaledProblem<T> problem;
    private readonly Settings<T> settings;
    private readonly Terms<T> terms;
    private readonly Accuracy<T> accuracy;
    private T[] columns = [], otherColumns = [];

    public StoppingTest(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    {
        (this.point, this.problem, this.settings, terms) = (point, problem, settings, new(point, problem.Derivatives));
        (accuracy, Answer) = (new(point, problem, terms), new(problem.N, problem.M));
    }

    /// <summary>The point last judged, in the user's units.</summary>
    public UserPoint<T> Answer { get; }

    /// <summary>Judges the point. Rounding excuses a residual only if the steps are at rest, since only then is the last Hessian this point's.</summary>
    public Verdict<T> Judge(bool isAtRest = false)
    {
        (Control<T> control, Scaling<T> scaling) = (settings.Control, problem.Scaling);
        terms.Expire();
        ReadOnlySpan<T> force = problem.M > 0 ? point.ConstraintForce : [];
        Totals totals = MeasureConstraints(control, isAtRest);
        if (!totals.IsViolated && problem.M > 0 && MaxNorm(point.G) == T.Zero)
        {
            // Without a gradient, as in a system of equations, y = 0 is exact.
            Array.Clear(Answer.Y);
            (totals.Slackness, totals.Gap, totals.Discount, totals.Bias) = (T.Zero, T.Zero, T.Zero, T.Zero);
            force = [];
        }

        MeasureVariables(force, ref totals);
        T scale = AtLeast(1, totals.Gradient), objective = point.F / scaling.Objective, unit = scaling.ObjectiveUnit;
        T dualTolerance = Max(control.AbsoluteDualAccuracy, control.RelativeDualAccuracy * totals.Gradient), dual = Precision<T>.HasFewDigits ? T.Max(totals.Dual, totals.PossibleDual) : totals.Dual;
        T scaledTolerance = Max(unit * AtLeast(1, scaling.Objective), totals.ScaledGradient) * control.DualTolerance;
        if (isAtRest && !totals.IsViolated && (dual > dualTolerance || totals.ScaledDual > scaledTolerance))
            (dual, totals.ScaledDual, totals.Drift) = DualBeyondRounding(hasForce: !force.IsEmpty);

        bool isFeasible = !totals.IsViolated && IsFeasibleInAnyUnits(control);
        bool meetsTest = isFeasible && T.IsFinite(totals.Gap + totals.Gradient + objective) && dual <= dualTolerance
            && totals.Slackness <= Max(control.AbsoluteComplementarityAccuracy, control.RelativeComplementarityAccuracy * totals.Gradient)
            && (force.IsEmpty || IsForceCertain(dualTolerance, RoundingAllowance * AtLeast(1, totals.ScaledGradient) * control.DualTolerance));

        // |f| is the size of the objective unless most of it is a constant.
        T variation = meetsTest ? accuracy.Variation() / scaling.Objective : T.PositiveInfinity, size = Max(unit, Min(T.Abs(objective), variation));
        T pull = totals.Gap - totals.Discount + totals.Drift, plainError = AtLeast(DriftShare, Coarse(control.ComplementarityTolerance)) * size;
        T excess = Larger(totals.ScaledPrimal / control.PrimalTolerance, Larger(totals.ScaledDual / scaledTolerance, totals.Gap / (size * control.ComplementarityTolerance)));
        bool isSound = scaling.Aim == T.One || Larger(totals.ScaledDual / scaledTolerance, (totals.Gap - totals.Discount) / (size * control.ComplementarityTolerance)) <= WaryAllowance;
        excess /= Max(scaling.Aim, AtMost(1, Rounding / control.DualTolerance));

        // Where the tolerance is near the functions' own rounding errors, leave room for them.
        excess = Larger(Larger(excess, totals.Unexcused / WithRoom(control.PrimalTolerance)), Larger(Min(dual, totals.ClearDual) / WithRoom(control.DualTolerance), totals.Slackness / (control.SlacknessAim * WithRoom(control.ComplementarityTolerance))) / scale);
        bool isUnresolved = false;
        if (meetsTest)
        {
            T primalAim = Max(control.PrimalTolerance, Terms<T>.RoundingShare), share = Coarse(control.ComplementarityTolerance);
            (T violation, T barrier) = (accuracy.RelativeViolation(T.Zero, primalAim), accuracy.BarrierForce(share) / AtLeast(1, totals.ScaledGradient));
            (excess, isUnresolved) = (Larger(excess, Larger(violation / primalAim, barrier / share)), Max(violation, barrier) > share);

            // So is an objective that has ended far below its unit, unless it is just vanishing with x, and no constraint holds it up.
            bool isDwarfed = Max(variation, T.Abs(objective)) < T.Sqrt(share) * unit && variation > Precision<T>.Epsilon * Precision<T>.Epsilon * unit;
            isUnresolved |= isDwarfed && (problem.M == 0 || !force.IsEmpty) && (pull < VanishingShare * variation || totals.Hold > VanishingShare * variation);
        }

        // Single precision has two ways more to miss: violations that add up, and rounding that outweighs what is asked.
        bool isRelaxed = Precision<T>.HasFewDigits && (T.Abs(totals.Bias) > plainError || totals.AllUnexcused > MostViolations * control.PrimalTolerance);
        bool isBlurred = point.Blur.Exists && isFeasible
            && ((point.Residuals.ClearPrimal == T.Zero && point.Blur.Effect > plainError) || (isAtRest && dual > dualTolerance && totals.ClearDual <= dualTolerance));
        bool isNearlySolved = totals.Gradient > T.Zero && Max(totals.Primal, Max(totals.Dual, totals.Slackness) / scale) <= 100 * control.PrimalTolerance;

        // A huge bound, or a huge start, may ask for a huge x.
        bool isFar = totals.LargestX >= control.Infinity && MaxNorm(point.X) > 1 / Precision<T>.SqrtEpsilon;
        bool hasFallenFar = objective < control.UnboundedObjective || (isFar && point.F < -1 / Precision<T>.SqrtEpsilon);
        return new()
        {
            Objective = objective,
            Primal = totals.Primal,
            Dual = totals.Dual / scale,
            Complementarity = totals.Slackness / scale,
            SlackestBound = totals.SlackestBound,
            SquaredViolation = totals.Squares,
            Discount = totals.Discount,
            IsFeasible = isFeasible,
            IsUsable = isFeasible || (isNearlySolved && IsFeasibleInAnyUnits(control)),
            MeetsTest = meetsTest,
            Passes = meetsTest && isSound && pull <= plainError && !isRelaxed,
            IsBlurred = isBlurred,
            IsToRounding = totals.IsExcused || totals.Dual > dualTolerance,
            Excess = excess,
            IsUnresolved = isUnresolved,
            Pull = pull,
            Reach = totals.Reach,
            IsFar = isFar,
            IsUnbounded = point.ObjectiveWeight > T.Zero && !meetsTest && hasFallenFar && (isFeasible || IsViolationRounding()),
            ObjectiveSize = size,
        };
    }

    /// <summary>Whether the largest violations are as small as the rounding of x alone would cause.</summary>
    public bool IsViolationRounding()
    {
        terms.Expire();
        for (int i = 0; i < problem.M; i++)
        {
            if (point.Violation(i) > 0.1 * point.Residuals.Primal && !terms.IsRoundingInRow(i))
                return false;
        }

        return true;
    }

    /// <summary>Half the digits of a tolerance: an error above this is plainly one, in any units.</summary>
    private static T Coarse(T tolerance) => T.Sqrt(Max(tolerance, Precision<T>.Epsilon));

    private static T Larger(T a, T b) => T.MaxNumber(T.MaxNumber(a, b), T.Zero);

    private static T WithRoom(T tolerance) => Max(tolerance - Rounding, tolerance / 4);

    /// <summary>Whether no violation is a plain share of its own terms, however small these are.</summary>
    private bool IsFeasibleInAnyUnits(Control<T> control) =>
        accuracy.RelativeViolation(problem.Scaling.Aim * problem.Scaling.Aim * control.PrimalTolerance, Coarse(control.PrimalTolerance)) <= Coarse(control.PrimalTolerance);

    /// <summary>Where the units are guesswork, a variable that has outgrown its own is measured by its value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Weight(int j) => problem.Scaling.Aim < T.One ? AtLeast(1, T.Abs(point.V[j])) : T.One;

    /// <summary>With huge multipliers, g − Jᵀy may be small only in the order in which it was summed here.</summary>
    private bool IsForceCertain(T tolerance, T scaledTolerance)
    {
        problem.Derivatives.ForceRounding(point.Y, Sized(ref columns, problem.N), Sized(ref otherColumns, problem.N));
        TensorPrimitives.Divide<T>(columns, problem.Scaling.Variable, columns);
        if (MaxNorm<T>(columns) > RoundingAllowance * tolerance * problem.Scaling.Objective)
            return false;

        // A change of units would round even a single term.
        problem.Derivatives.JacobianTerms(point.Y, columns, transposed: true);
        return problem.Scaling.Aim == T.One || Precision<T>.Epsilon * MaxNorm<T>(columns) <= scaledTolerance;
    }

    /// <summary>Of the entries of g − Jᵀy − z that rounding does not explain: the largest in the user's units and in the method's, and their pull.</summary>
    private (T User, T Scaled, T Drift) DualBeyondRounding(bool hasForce)
    {
        (T user, T scaled, T drift) = (T.Zero, T.Zero, T.Zero);
        for (int j = 0; j < problem.N; j++)
        {
            T residual = T.Abs(Answer.Gl[j] - Answer.Z[j]), entry = residual * problem.Scaling.Variable[j] * problem.Scaling.Objective;
            T error = hasForce && !point.Bounds.IsFixed[j] ? point.Blur.ForceError(j) : T.Zero;
            if (!terms.IsRoundingInColumn(j, Max(entry, error)))
                (user, scaled, drift) = (T.Max(user, residual + (error / problem.Scaling.Variable[j] / problem.Scaling.Objective)), Max(scaled, Weight(j) * entry), drift + T.Abs(residual * Answer.X[j]));
        }

        return (user, scaled, drift);
    }

    /// <summary>A near bound takes all of g − Jᵀy that has its sign: the error that this leaves is the smaller one.</summary>
    private void MeasureVariables(ReadOnlySpan<T> force, ref Totals totals)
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

    private Totals MeasureConstraints(Control<T> control, bool isAtRest)
    {
        (UserProblem<T> user, int n, T toUser, Totals totals) = (problem.User, problem.N, T.One / problem.Scaling.Objective, default);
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

            if (lower == upper)
            {
                totals.Hold += T.Abs(y * lower);
                continue;
            }


            T bound = y > T.Zero ? lower : upper, distance = T.Abs(nearest - bound), length = Min(distance, AtLeast(1, T.Abs(values[i])) / scale);
            totals.AddSlackness(n + i, T.Abs(y) * (T.IsFinite(bound) ? AtMost(1, distance / AtLeast(1, T.Abs(bound))) : T.One));
            totals.Gap += totals.Lever(T.Abs(y) * length, length * scale, T.One);
        }

        // Violations at the level of rounding count only as far as they do not cancel.
        totals.Discount = T.Max(totals.Discount, T.Abs(totals.Bias));
        totals.Gap += totals.Discount;
        return totals;
    }

    private struct Totals
    {
        public T Primal, Unexcused, AllUnexcused, Squares, Gradient, Dual, PossibleDual, ClearDual, Slackness, Gap, Discount, Bias, Drift, ScaledGradient, ScaledPrimal, ScaledDual, Strongest, Reach, LargestX, Hold;
        public int SlackestBound;
        public bool IsViolated, IsExcused;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddSlackness(int index, T slackness)
        {
            if (slackness > Slackness)
                (Slackness, SlackestBound) = (slackness, index);
        }

        /// <summary>Notes over what length the strongest pull acts.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Lever(T pull, T length, T unit)
        {
            if (pull > Strongest)
                (Strongest, Reach) = (pull, length / unit);
            return pull;
        }
    }
}
