namespace Expo.Local.InteriorPoint.Termination;

/// <summary>Measures the accuracy of the current point, as a function of that point and its derivatives. It writes only to scratch of its own.</summary>
internal sealed class OptimalityError<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Where f is a power of x, and x tends to zero, the predicted decrease stays above this share of f's variation.
    private const double VanishingShare = 0.05;

    // Where the user's units are no guide, or f is tiny in them, a point passes only within this many tolerances in the method's units.
    private const double ScaledAllowance = 100;

    // A residual says nothing if the bound on its rounding is this many times the tolerance.
    private const double RoundingAllowance = 30;

    // Single precision's tolerance in each of many constraints makes another problem, so all the violations together stay within this many.
    private const double MostViolations = 10;

    // One violation may take all that rounding could excuse, which is three rounding levels. Several that do so are no rounding.
    private const double MostRoundingExcess = 3;

    // A typical rounding error in a residual.
    private static readonly T Rounding = 1e4 * Precision<T>.Epsilon;

    // A violation near the tolerance has half its digits, and so have its multipliers. Their forces cancel to this share at best.
    private static readonly T Cancelled = Precision<T>.EpsilonTo(0.4);

    private readonly CurrentPoint<T> point;
    private readonly ScaledProblem<T> problem;
    private readonly Settings<T> settings;
    private readonly Terms<T> terms;
    private readonly RelativeErrors<T> relative;
    private readonly UnscaledResiduals<T> unscaled;
    private T[] columns = [], otherColumns = [];

    public OptimalityError(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    {
        (this.point, this.problem, this.settings, terms) = (point, problem, settings, new(point, problem));
        (relative, unscaled) = (new(point, problem, terms), new(point, problem, terms));
    }

    /// <summary>The point last measured, in the user's units.</summary>
    public UserPoint<T> Answer => unscaled.Answer;

    /// <summary>Whether some point of this solve was feasible where rounding could not have hidden a conflict.</summary>
    public bool HasFeasiblePoint { get; set; }

    /// <summary>
    /// Rounding excuses a residual only if the steps are at rest, since only then is the last Hessian this point's.
    /// Near rest, it excuses those that need no Hessian to explain them.
    /// </summary>
    public Accuracy<T> Measure(bool isAtRest = false, bool isNearRest = false)
    {
        isNearRest |= isAtRest;
        (Control<T> control, Scaling<T> scaling) = (settings.Control, problem.Scaling);
        terms.Expire();
        IApproximation<T>? differences = problem.User.Differences;
        bool mayExcuse = differences?.IsSmooth ?? isNearRest;
        Totals<T> totals = unscaled.Measure(control, mayExcuse, out bool hasForce), whole = totals;
        T scale = AtLeast(1, whole.Gradient), objective = point.F / scaling.Objective;
        // Far down a slope with ripples, the last bits of x span whole ripples, whose curvature would excuse any gradient.
        bool hasSlid = Min(point.F, objective) < -1 / Precision<T>.SqrtEpsilon && whole.FreeDecrease > Judge<T>.DecreaseShare * -objective;
        if (mayExcuse && !hasSlid && !totals.IsViolated
            && (totals.WorstDual > DualTolerance(totals) || totals.ScaledDual > Slope(totals) * control.DualTolerance))
            ExcuseRounding(hasForce, isAtRest, isNearRest, ref totals);

        bool isFeasible = !totals.IsViolated && IsFeasibleInAnyUnits(control) && (HasFeasiblePoint || IsCertainlyFeasible(control, isStrict: false));
        HasFeasiblePoint = HasFeasiblePoint
            || (isFeasible && (!totals.IsExcused || T.IsInfinity(unscaled.ForcedSize())) && IsCertainlyFeasible(control, isStrict: true));
        bool meetsTest = isFeasible && T.IsFinite(totals.Gap + whole.Gradient + objective)
            && Judge<T>.IsWithin(control, totals.WorstDual, totals.Slackness, totals.Gradient) && IsCertainlyFeasible(control, isStrict: false)
            && (!hasForce || IsForceCertain(DualTolerance(totals), RoundingAllowance * AtLeast(1, totals.ScaledGradient) * control.DualTolerance));

        // A run's first point has no Hessian yet, and so far out the curvature decides whether f is more than rounding.
        if (meetsTest && totals.LargestX > 1 / Precision<T>.SqrtEpsilon && problem.Derivatives.HasCurvature)
            meetsTest = TryRefreshHessian();

        // |f| is the size of the objective unless most of it is a constant.
        T variation = meetsTest ? relative.Variation() / scaling.Objective : T.PositiveInfinity, span = scaling.Span(objective);
        T size = Max(scaling.ObjectiveUnit, Min(T.Abs(objective), Min(variation, span))), plainError = Judge<T>.AllowedDecrease(control, size);

        // A pole may be finite at its rounded bound, like that of tan x, but there the bound's last bit makes all of f.
        T grain = Precision<T>.Epsilon * totals.BoundEffect;
        T decrease = totals.Gap - totals.ViolationEffect + totals.FreeDecrease + (grain > Judge<T>.DecreaseShare * span ? grain : T.Zero);
        T scaledError = Larger(
            totals.ScaledDual / (Slope(totals) * control.DualTolerance), (totals.Gap - totals.ViolationEffect) / (size * control.ComplementarityTolerance));
        bool isSound = (scaling.Aim == T.One && scaling.Objective <= T.One) || scaledError <= ScaledAllowance;

        // Single precision has two ways more to miss: violations that add up, and rounding that outweighs what is asked.
        bool isRelaxed = Precision<T>.HasFewDigits
            && (T.Abs(totals.Bias) > plainError || totals.AllUnexcused > MostViolations * control.PrimalTolerance
                || totals.RoundingExcess > MostRoundingExcess);
        bool isRoundingLimited = point.Rounding.Exists && isFeasible
            && ((point.Residuals.ClearPrimal == T.Zero && point.Rounding.Effect > plainError)
                || (isNearRest && totals.WorstDual > DualTolerance(totals) && totals.ClearDual <= DualTolerance(totals)));
        bool isNearlySolved = whole.Gradient > T.Zero
            && Max(totals.Primal, Max(whole.Dual, totals.Slackness) / scale) <= Judge<T>.Near(control.PrimalTolerance);
        T noise = differences?.Noise(hasForce ? point.Y : []) / scaling.Objective ?? T.Zero;

        // A gap that has closed, or a variable that has run off, and still holds a plain decrease, is on the way to a pole or to −∞.
        T extent = Min(totals.Reach, T.One / totals.Reach);
        bool isPole = extent < control.PrimalTolerance
            && Min(totals.LargestTerm, decrease) > Max(T.Sqrt(extent) / scaling.Objective, Precision<T>.SqrtEpsilon * size);

        // Far along a flat direction, the last bits of x make f what they like.
        T rounding = meetsTest || extent < control.PrimalTolerance ? Precision<T>.Epsilon * relative.ObjectiveTerms() / scaling.Objective : T.Zero;
        rounding += meetsTest ? Precision<T>.Epsilon * Precision<T>.Epsilon * variation : T.Zero;

        // A huge bound, or a huge start, may ask for a huge x.
        bool isFar = totals.LargestX >= control.Infinity && MaxNorm(point.X) > 1 / Precision<T>.SqrtEpsilon;
        bool hasFallenFar = objective < control.UnboundedObjective || (isFar && point.F < -1 / Precision<T>.SqrtEpsilon);
        bool showsRay = point.ObjectiveWeight > T.Zero && !meetsTest && hasFallenFar && (isFeasible || IsViolationRounding())
            && !(T.Abs(point.F) <= Judge<T>.RoundingShare * (relative.ObjectiveTerms() + relative.CancellingTerms()));
        Accuracy<T> accuracy = new()
        {
            Objective = objective,
            Primal = totals.Primal,
            Dual = whole.Dual / scale,
            Complementarity = totals.Slackness / scale,
            WorstComplementarity = totals.WorstComplementarity,
            SquaredViolation = totals.Squares,
            ViolationEffect = totals.ViolationEffect + rounding,
            IsFeasible = isFeasible,
            IsFeasibilityInDoubt = !HasFeasiblePoint,
            IsUsable = isFeasible || (isNearlySolved && IsFeasibleInAnyUnits(control)),
            MeetsTest = meetsTest,
            IsUnreliable = !isSound || isPole || isRelaxed || noise + rounding > plainError,
            Noise = noise,
            DualUncertainty = differences?.LargestError(point.Y) / scale ?? T.Zero,
            IsRoundingLimited = isRoundingLimited,
            IsToRounding = totals.IsExcused || whole.Dual > DualTolerance(whole),
            Excess = Excess(totals, size, scale),
            Decrease = decrease,
            Reach = totals.Reach,
            IsFar = isFar,
            ShowsRay = showsRay,
            IsUnbounded = showsRay && HasFeasiblePoint,
            ObjectiveSize = size,
        };
        if (meetsTest && !scaling.IsProven)
            accuracy = WithSmallQuantities(accuracy, totals, variation, hasSlope: problem.M == 0 || hasForce);
        return Judge<T>.Assess(accuracy, control);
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

    /// <summary>
    /// Farkas's conditions: each entry of Jᵀy cancels, or moving its variable by its size, within its bounds, removes under half of the violation.
    /// </summary>
    public bool IsViolationStationary()
    {
        (T violation, T tolerated, T gain, bool exceeds) = (T.Zero, T.Zero, T.Zero, false);
        for (int i = 0; i < problem.M; i++)
        {
            T allowed = settings.Control.AllowedViolation(Answer.C[i]) * problem.Scaling.Constraint[i], y = T.Abs(point.Y[i]);
            (violation, tolerated, exceeds) = (violation + (y * point.Violation(i)), tolerated + (y * allowed), exceeds || point.Violation(i) > allowed);
        }

        problem.Derivatives.JacobianTerms(point.Y, Sized(ref columns, problem.N), transposed: true);
        for (int j = 0; j < problem.N; j++)
        {
            T force = T.Abs(point.ConstraintForce[j]);
            gain = force <= Cancelled * columns[j] ? gain : Max(gain, force * Min(point.RoomAlongForce(j), point.Size(j)));
        }

        // Another point might spread the violation so that each is within the tolerance.
        return gain <= violation / 2 && (violation > tolerated || !exceeds);
    }

    private static T Larger(T a, T b) => T.MaxNumber(T.MaxNumber(a, b), T.Zero);

    private static T WithRoom(T tolerance) => Max(tolerance - Rounding, tolerance / 4);

    private T DualTolerance(in Totals<T> totals) => Judge<T>.AllowedDual(settings.Control, totals.Gradient);

    /// <summary>The last step's Hessian rules most excuses out. One that makes the point pass must hold with the point's own.</summary>
    private void ExcuseRounding(bool hasForce, bool isAtRest, bool isNearRest, ref Totals<T> totals)
    {
        bool wasWithin = totals.WorstDual <= DualTolerance(totals);
        unscaled.ExcuseRounding(hasForce, isAtRest, isNearRest, ref totals);
        if (wasWithin || totals.WorstDual > DualTolerance(totals) || !problem.Derivatives.HasCurvature)
            return;

        bool hasHessian = TryRefreshHessian();
        unscaled.ExcuseRounding(hasForce, isAtRest && hasHessian, isNearRest && hasHessian, ref totals);
    }

    private bool TryRefreshHessian()
    {
        terms.Expire();
        return problem.TryEvaluateHessian(point.X, point.G, point.Y, point.ObjectiveWeight);
    }

    /// <summary>The size of a force in the method's units.</summary>
    private T Slope(in Totals<T> totals) => Max(problem.Scaling.ObjectiveUnit * AtLeast(1, problem.Scaling.Objective), totals.ScaledGradient);

    /// <summary>
    /// The largest residual over what the run aims at: in the method's units, and in the user's with room for the functions' own rounding errors.
    /// </summary>
    private T Excess(in Totals<T> totals, T size, T scale)
    {
        Control<T> control = settings.Control;
        T scaled = Larger(totals.ScaledPrimal / control.PrimalTolerance,
            Larger(totals.ScaledDual / (Slope(totals) * control.DualTolerance), totals.Gap / (size * control.ComplementarityTolerance)));
        T dual = Larger(Min(totals.WorstDual, totals.ClearDual) / WithRoom(control.DualTolerance),
            totals.Slackness / (control.SlacknessAim * WithRoom(control.ComplementarityTolerance))) / scale;
        return Larger(
            scaled / Max(problem.Scaling.Aim, AtMost(1, Rounding / control.DualTolerance)), Larger(totals.Unexcused / WithRoom(control.PrimalTolerance), dual));
    }

    /// <summary>
    /// Adds what the residuals cannot tell: whether a constraint, a variable or the objective that has ended far below its unit may still be wrong.
    /// </summary>
    private Accuracy<T> WithSmallQuantities(in Accuracy<T> accuracy, in Totals<T> totals, T variation, bool hasSlope)
    {
        T aim = Max(settings.Control.PrimalTolerance, Judge<T>.RoundingShare);
        T share = Judge<T>.Near(settings.Control.ComplementarityTolerance), unit = problem.Scaling.ObjectiveUnit;
        (T violation, T barrier, T tiny) =
            (problem.User.IsConvexProgram ? T.Zero : relative.RelativeViolation(T.Zero, aim), relative.BarrierForce(share, Slope(totals)), T.Sqrt(share));
        bool isTiny = hasSlope && variation > Precision<T>.Epsilon * Precision<T>.Epsilon * unit
            && Max(variation, T.Abs(accuracy.Objective)) < tiny * unit && relative.CancellingTerms() / problem.Scaling.Objective < tiny * unit;

        // A tiny objective is right if it is just vanishing with x, and no constraint holds it up.
        bool isHeldUp = isTiny
            && (accuracy.Decrease < VanishingShare * variation || totals.BoundEffect > VanishingShare * variation || relative.HasTinyBound(tiny));
        return accuracy with
        {
            Excess = Larger(accuracy.Excess, Larger(violation / aim, barrier / share)),
            IsUnresolved = Max(violation, barrier) > share || isHeldUp,
            HasTinyObjective = isTiny,
        };
    }

    /// <summary>Far out, constraints that conflict may all seem to hold, by the luck of their rounding.</summary>
    private bool IsCertainlyFeasible(Control<T> control, bool isStrict)
    {
        T? forced = null;
        for (int i = 0, n = problem.N; i < problem.M; i++)
        {
            T c = Answer.C[i], margin = Min(c - problem.User.Lower[n + i], problem.User.Upper[n + i] - c);
            T rounding = Precision<T>.Epsilon * terms.OfRows[i] / problem.Scaling.Constraint[i];
            T allowed = isStrict ? RoundingAllowance * control.AllowedViolation(c) : Judge<T>.MostExcused(control, c);
            T excess = rounding - AtLeast(0, margin) - allowed;
            if (T.IsFinite(rounding) && excess > T.Zero && excess > Judge<T>.RoundingShare * (forced ??= unscaled.ForcedSize()))
                return false;
        }

        return true;
    }

    /// <summary>Whether no violation is a plain share of its own terms, however small these are.</summary>
    private bool IsFeasibleInAnyUnits(Control<T> control) =>
        relative.RelativeViolation(problem.Scaling.Aim * problem.Scaling.Aim * control.PrimalTolerance,
            Judge<T>.Near(control.PrimalTolerance)) <= Judge<T>.Near(control.PrimalTolerance);

    /// <summary>With huge multipliers, g − Jᵀy may be small only in the order in which it was summed here.</summary>
    private bool IsForceCertain(T tolerance, T scaledTolerance)
    {
        problem.Derivatives.ForceRounding(point.Y, Sized(ref columns, problem.N), Sized(ref otherColumns, problem.N));
        TensorPrimitives.Divide<T>(columns, problem.Scaling.Variable, columns);
        if (MaxNorm<T>(columns) > RoundingAllowance * tolerance * problem.Scaling.Objective)
            return false;

        // A change of units would round even a single term.
        if (problem.Scaling.Aim == T.One)
            return true;
        problem.Derivatives.JacobianTerms(point.Y, columns, transposed: true);
        return Precision<T>.Epsilon * MaxNorm<T>(columns) <= scaledTolerance;
    }
}
