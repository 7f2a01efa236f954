namespace Expo.Local.InteriorPoint.Termination;

/// <summary>Takes the current point to the user's units, and adds up its residuals there for the stopping test.</summary>
internal sealed class UnscaledResiduals<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Terms<T> terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A bound counts as near within this share of its size, or of the variable's unit.
    private const double NearBound = 0.01;

    // A variable has outgrown its start beyond this factor.
    private const double Growth = 10;

    // A fit's parameters may have to outgrow it by more, but seldom by this.
    private static readonly T FarGrowth = Precision<T>.EpsilonTo(-0.5);

    // A point that is kept as the best of this run, or of an earlier one, gives way to another.
    private UserPoint<T>? other, third;

    /// <summary>The point last measured, in the user's units.</summary>
    public UserPoint<T> Answer { get; private set; } = new(problem.N, problem.M);

    /// <summary>Measures the point, and says whether its multipliers y count.</summary>
    public Totals<T> Measure(Control<T> control, bool isAtRest, out bool hasForce)
    {
        if (Answer.Holders > 0 && other?.Holders > 0)
            (other, third) = (third, other);
        if (Answer.Holders > 0)
            (Answer, other) = (other ?? new(problem.N, problem.M), Answer);

        Totals<T> totals = default;
        MeasureConstraints(control, ref totals);
        if (totals.IsViolated && isAtRest && ExcessOverRounding(control) is { } roundingExcess)
        {
            totals = new() { IsExcused = true, RoundingExcess = roundingExcess };
            MeasureConstraints(control, ref totals);
        }

        hasForce = problem.M > 0;
        if (hasForce && !totals.IsViolated && point.HasZeroGradient)
        {
            // Without a gradient, as in a system of equations, y = 0 is exact.
            Array.Clear(Answer.Y);
            (totals.Slackness, totals.Gap, totals.ViolationEffect, totals.Bias, totals.BoundEffect, hasForce) = (T.Zero, T.Zero, T.Zero, T.Zero, T.Zero, false);
        }

        ReadOnlySpan<T> force = hasForce ? point.ConstraintForce : [];
        int wide = Wide<T>.Reach(problem.N);
        if (wide > 0)
            MeasureVariables<Wide<T>>(0, wide, force, ref totals);
        MeasureVariables<Narrow<T>>(wide, problem.N, force, ref totals);
        return totals;
    }

    /// <summary>
    /// Leaves out the entries of g − Jᵀy − z that rounding or measured noise explains.
    /// It takes them off g too, since noise in one entry is no scale for the others.
    /// </summary>
    public void ExcuseRounding(bool hasForce, bool isAtRest, bool isNearRest, ref Totals<T> totals)
    {
        (totals.Dual, totals.PossibleDual, totals.ScaledDual, totals.FreeDecrease, totals.Gradient, totals.ScaledGradient) =
            (T.Zero, T.Zero, T.Zero, T.Zero, T.Zero, T.Zero);
        bool mayGain = problem.User.Differences is not null
            || totals.LargestX > (problem.User.Is(ProblemTraits.ConstantHessian) ? Of<T>(Growth) : FarGrowth) * AtLeast(1, MaxNorm<T>(problem.User.Start));
        for (int j = 0; j < problem.N; j++)
        {
            bool isFixed = point.Bounds.IsFixed[j];
            T toMethod = problem.Scaling.Variable[j] * problem.Scaling.Objective, residual = T.Abs(Answer.Gl[j] - Answer.Z[j]), entry = residual * toMethod;
            T error = hasForce && !isFixed ? point.Rounding.ForceError(j) : T.Zero, slope = T.Abs(point.G[j]);
            bool isRounding = (isAtRest || (isNearRest && point.Rounding.HidesInColumn(j, entry))) && terms.IsRoundingInColumn(j, Max(entry, error));

            // What differences cannot resolve may still be there to gain. So may a slope along a flat direction, where the solver has taken x far.
            totals.FreeDecrease += isRounding && !mayGain ? T.Zero
                : residual * Max(T.Abs(Answer.X[j]), problem.User.Differences is null ? T.Zero : problem.StatedSize(j) * problem.Scaling.Variable[j]);
            if (isRounding || entry <= problem.User.Differences?.ColumnError(j, hasForce ? point.Y : []))
                slope -= entry;
            else
                (totals.Dual, totals.ScaledDual) = (T.Max(totals.Dual, residual + (error / toMethod)), Max(totals.ScaledDual, Weight(j) * entry));

            (totals.Gradient, totals.ScaledGradient) =
                (Max(totals.Gradient, slope / toMethod), Max(totals.ScaledGradient, isFixed ? T.Zero : Weight(j) * slope));
        }
    }

    /// <summary>The largest size that the start or a bound forces on any constraint. It is unlimited while x has not outgrown its start.</summary>
    public T ForcedSize()
    {
        (T size, T x) = (problem.Scaling.Origin?.Constraints ?? T.Zero, T.Zero);
        for (int j = 0; j < problem.N + problem.M; j++)
            size = Max(size, Max(problem.User.Lower[j], -problem.User.Upper[j]));
        for (int j = 0; j < problem.N; j++)
            x = Max(x, T.Abs(point.V[j] * problem.Scaling.Variable[j]));
        return x <= Growth * MaxNorm<T>(problem.User.Start) ? T.PositiveInfinity : size;
    }

    /// <summary>Where the units are guesswork, a variable that has outgrown its own is measured by its value.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Weight(int j) => problem.Scaling.Aim < T.One ? point.Size(j) : T.One;

    /// <summary>A near bound takes all of g − Jᵀy that has its sign: the error that this leaves is the smaller one.</summary>
    private void MeasureVariables<TPack>(int first, int end, ReadOnlySpan<T> force, ref Totals<T> totals)
        where TPack : struct, IPack<TPack, T>
    {
        ReadOnlySpan<T> slopes = point.G, values = point.V, lowers = problem.User.Lower, uppers = problem.User.Upper, units = problem.Scaling.Variable;
        Span<T> userX = Answer.X, userZ = Answer.Z, userGl = Answer.Gl;
        (bool isScaled, bool isWeighted) = (problem.Scaling.ScalesVariables, problem.Scaling.Aim < T.One);
        TPack zero = default, one = TPack.Of(T.One), near = TPack.Of(Of<T>(NearBound)), objectiveUnit = TPack.Of(T.One / problem.Scaling.Objective);
        TPack gradient = zero, scaledGradient = zero, largestX = zero, dual = zero, scaledDual = zero;
        TPack clearDual = zero, possibleDual = zero, gap = zero, boundEffect = zero, freeDecrease = zero;
        for (int j = first; j < end; j += TPack.Count)
        {
            TPack lower = TPack.Load(lowers, j), upper = TPack.Load(uppers, j);
            TPack unit = TPack.Load(units, j), toUser = isScaled ? objectiveUnit / unit : objectiveUnit;
            TPack g = TPack.Load(slopes, j), v = TPack.Load(values, j), scaled = force.IsEmpty ? g : g - TPack.Load(force, j), gl = scaled * toUser;
            TPack x = TPack.Min(TPack.Max(v * unit, lower), upper), weight = isWeighted ? TPack.Max(one, v.Abs()) : one;
            gradient = TPack.Max(gradient, g.Abs() * toUser);
            largestX = TPack.Max(largestX, TPack.IfLess(lower, upper, x.Abs()));
            scaledGradient = TPack.Max(scaledGradient, TPack.IfLess(lower, upper, weight * g.Abs()));

            // A fixed variable is near its bound, and an infinite bound is never near.
            TPack bound = TPack.IfLess(zero, gl, lower, upper), distance = (x - bound).Abs();
            TPack size = bound.Abs(), nearLimit = near * TPack.Max(TPack.Min(unit, one), size);
            TPack residual = TPack.IfLess(distance, nearLimit, zero, gl.Abs()), scaledResidual = TPack.IfLess(distance, nearLimit, zero, scaled.Abs());
            x.Store(userX, j);
            gl.Store(userGl, j);
            TPack.IfLess(distance, nearLimit, gl).Store(userZ, j);
            if (!TPack.NoneExceeds(nearLimit, distance))
            {
                TPack product = TPack.IfLess(distance, nearLimit, gl.Abs() * distance);
                totals.AddSlackness(j, product / TPack.Max(one, size));
                gap += totals.NoteLargest(product, distance, TPack.Max(unit, size));
                boundEffect += TPack.IfLess(lower, upper, TPack.IfLess(distance, near * size, (gl * bound).Abs()));
            }

            dual = TPack.Max(dual, residual);
            if (point.Rounding.Exists)
            {
                TPack level = TPack.Load(point.Rounding.OfColumns, j), error = TPack.Of(Of<T>(RoundingLevels<T>.ErrorShare)) * level * toUser;
                possibleDual = TPack.Max(possibleDual, force.IsEmpty ? zero : TPack.IfLess(lower, upper, residual + error));
                (residual, scaledResidual) = (TPack.IfLess(level, scaledResidual, residual), TPack.IfLess(level, scaledResidual, scaledResidual));
            }

            (clearDual, scaledDual) = (TPack.Max(clearDual, residual), TPack.Max(scaledDual, weight * scaledResidual));
            freeDecrease += totals.NoteLargest(residual * x.Abs(), x.Abs(), unit);
        }

        (totals.Gradient, totals.ScaledGradient, totals.LargestX) =
            (Max(totals.Gradient, gradient.Largest()), Max(totals.ScaledGradient, scaledGradient.Largest()), Max(totals.LargestX, largestX.Largest()));
        (totals.ScaledDual, totals.ClearDual, totals.PossibleDual) =
            (Max(totals.ScaledDual, scaledDual.Largest()), Max(totals.ClearDual, clearDual.Largest()), Max(totals.PossibleDual, possibleDual.Largest()));
        (totals.Gap, totals.BoundEffect, totals.FreeDecrease) =
            (totals.Gap + gap.Sum(), totals.BoundEffect + boundEffect.Sum(), totals.FreeDecrease + freeDecrease.Sum());

        // A maximum may lose a NaN, but a sum keeps it.
        totals.Dual = T.IsNaN(totals.FreeDecrease) ? T.NaN : Max(totals.Dual, dual.Largest());
    }

    /// <summary>By how many rounding levels the violations beyond the tolerance exceed the usual rounding; null unless rounding can explain them all.</summary>
    private T? ExcessOverRounding(Control<T> control)
    {
        (T roundingExcess, T forced) = (T.Zero, ForcedSize());
        for (int i = 0; i < problem.M; i++)
        {
            T nearest = Clamp(Answer.C[i], problem.User.Lower[problem.N + i], problem.User.Upper[problem.N + i]), violation = T.Abs(Answer.C[i] - nearest);
            if (violation <= control.AllowedViolation(nearest))
                continue;
            if (violation > Judge<T>.MostExcused(control, nearest) + (Judge<T>.RoundingShare * forced) || !terms.IsRoundingInRow(i))
                return null;
            if (point.Rounding.Exists)
                roundingExcess += point.Rounding.RoundingExcess(i, violation * problem.Scaling.Constraint[i]);
        }

        return roundingExcess;
    }

    private void MeasureConstraints(Control<T> control, ref Totals<T> totals)
    {
        int wide = Wide<T>.Reach(problem.M);
        if (wide > 0)
            MeasureConstraints<Wide<T>>(0, wide, control, ref totals);
        if (wide < problem.M)
            MeasureConstraints<Narrow<T>>(wide, problem.M, control, ref totals);

        // Violations at the level of rounding count only as far as they do not cancel.
        totals.ViolationEffect = T.Max(totals.ViolationEffect, T.Abs(totals.Bias));
        totals.Gap += totals.ViolationEffect;
    }

    private void MeasureConstraints<TPack>(int first, int end, Control<T> control, ref Totals<T> totals)
        where TPack : struct, IPack<TPack, T>
    {
        (int n, bool isScaled, bool isExcused) = (problem.N, problem.Scaling.ScalesConstraints, totals.IsExcused);
        ReadOnlySpan<T> values = point.C, multipliers = point.Y, lowers = problem.User.Lower.AsSpan(n);
        ReadOnlySpan<T> uppers = problem.User.Upper.AsSpan(n), scales = problem.Scaling.Constraint;
        Span<T> userC = Answer.C, userY = Answer.Y;
        TPack zero = default, one = TPack.Of(T.One), near = TPack.Of(Of<T>(NearBound)), toUser = TPack.Of(T.One / problem.Scaling.Objective);
        TPack absolute = TPack.Of(control.AbsolutePrimalAccuracy), relative = TPack.Of(control.RelativePrimalAccuracy);
        TPack largest = zero, squares = zero, bias = zero, excess = zero, unexcused = zero;
        TPack allUnexcused = zero, scaledPrimal = zero, violationEffect = zero, boundEffect = zero, gap = zero;
        for (int i = first; i < end; i += TPack.Count)
        {
            TPack lower = TPack.Load(lowers, i), upper = TPack.Load(uppers, i), scale = TPack.Load(scales, i), value = TPack.Load(values, i);
            TPack c = isScaled ? value / scale : value, y = TPack.Load(multipliers, i) * scale * toUser;
            TPack nearest = TPack.Min(TPack.Max(c, lower), upper), violation = (c - nearest).Abs();
            TPack size = nearest.Abs(), primal = violation / TPack.Max(one, size);
            c.Store(userC, i);
            y.Store(userY, i);
            (largest, squares) = (TPack.Max(largest, primal), squares + (violation * violation));
            if (Precision<T>.HasFewDigits)
                bias += y * (nearest - c);

            TPack allowed = TPack.Max(absolute, relative * size);
            if (isExcused)
                (violation, primal) = (TPack.IfLess(allowed, violation, zero, violation), TPack.IfLess(allowed, violation, zero, primal));
            excess = TPack.Max(excess, violation - allowed);
            if (point.Rounding.Exists)
                (violation, primal) = (TPack.IfLess(TPack.Load(point.Rounding.OfRows, i), violation * scale, violation),
                    TPack.IfLess(TPack.Load(point.Rounding.OfRows, i), violation * scale, primal));
            (unexcused, allUnexcused, violationEffect) = (TPack.Max(unexcused, primal), allUnexcused + primal, violationEffect + (y.Abs() * violation));
            scaledPrimal = TPack.Max(scaledPrimal, isScaled ? violation * scale / TPack.Max(one, size * scale) : primal);

            TPack bound = TPack.IfLess(zero, y, lower, upper), distance = (nearest - bound).Abs();
            boundEffect += TPack.IfLess(distance, near * bound.Abs(), (y * bound).Abs());
            if (TPack.AreEqual(lower, upper))
                continue;

            TPack length = TPack.Min(distance, TPack.Max(one, value.Abs()) / scale), boundSize = TPack.Max(one, bound.Abs());
            totals.AddSlackness(n + i, y.Abs() * TPack.IfLess(distance, boundSize, distance / boundSize, one));
            gap += totals.NoteLargest(y.Abs() * length, length * scale, one);
        }

        (totals.Primal, totals.ScaledPrimal, totals.Unexcused) =
            (Max(totals.Primal, largest.Largest()), Max(totals.ScaledPrimal, scaledPrimal.Largest()), Max(totals.Unexcused, unexcused.Largest()));
        (totals.Squares, totals.AllUnexcused, totals.Bias) =
            (totals.Squares + squares.Sum(), totals.AllUnexcused + allUnexcused.Sum(), totals.Bias + bias.Sum());
        (totals.ViolationEffect, totals.BoundEffect, totals.Gap) =
            (totals.ViolationEffect + violationEffect.Sum(), totals.BoundEffect + boundEffect.Sum(), totals.Gap + gap.Sum());
        totals.IsViolated |= excess.Largest() > T.Zero || T.IsNaN(totals.Squares);
    }
}
