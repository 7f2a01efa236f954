namespace Expo.Local.Values;

/// <summary>
/// Minimises a function that has only values, within bounds, in few calls: quasi-Newton steps on forward differences,
/// with an estimate of the Hessian now and then. Only that can end it, and it leaves no flat direction untried.
/// </summary>
internal sealed class ValueDescent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Beyond this, the dense algebra outweighs the calls that it saves.</summary>
    public const int MostVariables = 200;

    // The Hessian is estimated again once the steps have cost this many times what that does.
    private const int EstimateInterval = 4;

    // A full estimate is affordable if it costs no more than all calls so far, or than this.
    private const int CheapEstimate = 100;

    // From this cost on, it pays to measure uncertain noise before a Hessian estimate.
    private const int DearEstimate = 20;

    // An estimate counts if the noise that it assumed is within this factor of what it then implies.
    private const double NoiseLeeway = 100;

    // So many estimates in a row that lead to no clear gain are a stall.
    private const int MostIdleEstimates = 5;

    // A Newton step whose gain is within this share of its promise shrinks the gradient by that factor.
    private const double Confirmation = 0.01;
    private const double NewtonShrinking = 1000;

    // A smooth function seldom cuts a step to this share. After so many such steps, an ending needs a second opinion.
    private const double ShortStep = 1e-4;
    private const int ShortStepsAtKink = 3;

    // The last gradient is measured to fourth order if its error may be this many times the tolerance.
    private const double CoarseGradient = 10;

    // A direction is suspect if the function is level over this share of the variables' sizes. A variable takes part in it by as much.
    private const double WideShare = 0.01;

    // Where f tends to zero, even as a high power, a step promises at least the inverse of this of it.
    private const double Vanishing = 100;

    // No noise accounts for this share of all that the function has shown.
    private const double NoiseShare = 0.1;

    // Below this share of its size, a variable's steps and rounding are misjudged.
    private static readonly T Tiny = Precision<T>.EpsilonTo(0.4);

    private readonly Supervisor<T> supervisor;
    private readonly T tolerance;
    private readonly Box<T> box;
    private readonly Sampler<T> sampler;
    private readonly LocalModel<T> model;
    private readonly ValueLineSearch<T> search;
    private readonly T firstValue;
    private readonly int freeCount, hessianCost;

    // The directions along which the function was found not to change, and over what share of the variables' sizes.
    private readonly List<(T[] Direction, T Share)> level = [];
    private T[] x;
    private T f;

    // The next step with the gain that it promises, and the last one with its multiple.
    private (T[] Step, T Gain) plan;
    private (T[] Step, T Multiple) last = ([], T.Zero);
    private (int Calls, T Value, int IdleCount) estimate = (0, T.PositiveInfinity, 0);
    private Knowledge knowledge;
    private int shortSteps;
    private bool isSharpened, isVanishing;

    // Whether the function has shown that one Newton step may not settle it.
    private bool needsMoreSteps;

    /// <summary>
    /// The function counts its own calls, and has this finite value at the start.
    /// The box's own start gives the variables' sizes, and the first value of the solve the function's range.
    /// </summary>
    public ValueDescent(Func<T[], T> function, Box<T> box, T[] start, T value, T firstValue, Supervisor<T> supervisor)
    {
        (this.supervisor, tolerance, this.box, sampler) = (supervisor, supervisor.Control.DualTolerance, box, new(function, box));
        (x, f, this.firstValue, plan) = (start, value, firstValue, ([], T.Abs(value)));
        (model, search) = (new(sampler, x, f), new(sampler, supervisor.Control.UnboundedObjective));
        freeCount = Enumerable.Range(0, box.Count).Count(j => !box.IsFixed(j));
        hessianCost = freeCount * (freeCount + 3) / 2;
    }

    private enum Knowledge
    {
        Differenced,
        Estimated,

        /// <summary>Estimated well enough to end on.</summary>
        Thorough,
    }

    public T[] X => x;

    /// <summary>The multipliers of the bounds.</summary>
    public T[] Z => [.. model.Gradient.Select((g, j) => (x[j] == box.Lower[j] && g > T.Zero) || (x[j] == box.Upper[j] && g < T.Zero) ? g : T.Zero)];

    private T DualInfeasibility => MaxNorm<T>([.. model.Gradient.Zip(Z, (g, z) => g - z)]) / T.Max(T.One, MaxNorm<T>(model.Gradient));

    // What gain is left is lost in the noise, or the tolerance is met.
    private bool IsSettled => plan.Gain <= sampler.Clearance * sampler.Noise || Meets(tolerance);

    // The answer lies among the points of a Hessian estimate, or so close that one Newton step should meet the tolerance.
    private bool IsNear => plan.Gain <= sampler.Aim || Meets(T.Min(NewtonShrinking * tolerance, T.Sqrt(tolerance)));

    private bool IsUnbounded => f <= supervisor.Control.UnboundedObjective
        || (MaxNorm<T>(x) >= T.Max(supervisor.Control.Infinity, MaxNorm<T>(box.Start) / tolerance) && plan.Gain > tolerance * (firstValue - f));

    private T Size => SizeAt(tolerance);

    // A kink passes for noise or curvature, but leaves a slope that either would not.
    private bool MayBeAtKink => model.MayBeRough && (shortSteps >= ShortStepsAtKink
        || model.Gradient.Zip(Z).Index()
            .Any(entry => T.Abs(entry.Item.First - entry.Item.Second) * box.Size(entry.Index, x[entry.Index]) > NoiseShare * Range));

    private T Range => T.Abs(f) + firstValue - f;

    private T Negligible => tolerance * T.Min(T.One, tolerance * (firstValue - f));

    // The error that the noise causes in the gradient.
    private T GradientError =>
        T.Sqrt(sampler.Noise * MaxNorm<T>(model.Curvature.Diagonal)) / (sampler.Clearance * Of<T>(isSharpened ? LocalModel<T>.SharpStride : 1));

    public StopReason Run()
    {
        Report(T.NaN);
        for (bool isSound = TryEstimateHessian(isFull: false); isSound && !IsUnbounded;)
        {
            bool isClose = IsSettled || (IsNear && !needsMoreSteps), canEnd = isClose && knowledge == Knowledge.Thorough;
            bool hasMoved = isClose ? canEnd && TryLeaveFlat() : TryStep();
            if (canEnd && !hasMoved && model.MayBeRough && !Meets(tolerance) && !model.IsSmooth(x, f))
            {
                isSound = sampler.MeasureNoise(x, f, model.Curvature.Diagonal) && TryReview(hasFailed: false);
            }
            else if (canEnd && !hasMoved)
            {
                if (TryFinish() && !IsUnbounded)
                    return MayBeAtKink && (TrySimplex(0) || TrySimplex(1)) ? StopReason.Stalled : StopReason.Converged;
                needsMoreSteps = true;
            }
            else if (isClose || !hasMoved || supervisor.FunctionEvaluations - estimate.Calls >= EstimateInterval * hessianCost || !TryDifference())
            {
                isSound = TryReview(hasFailed: !isClose && !hasMoved);
            }

            if (hasMoved)
                Report(DualInfeasibility);
        }

        return IsUnbounded ? StopReason.Unbounded : StopReason.Stalled;
    }

    /// <summary>Goes on by the simplex, from this run's point or a better one.</summary>
    public void Resume(T[] from, int number)
    {
        if (!from.AsSpan().SequenceEqual(x))
            (x, f) = ([.. from], sampler.At(from));
        TrySimplex(number);
    }

    // Returns whether it gained much.
    private bool TrySimplex(int number)
    {
        T goal = f - T.Max(sampler.Clearance * sampler.Noise, tolerance * T.Abs(f));
        (f, x) = new Simplex<T>(sampler).Search(x, f, number);
        return f < goal;
    }

    /// <summary>Only measured curvature tells what part of the gradient is noise, so only a run that has converged can meet the test.</summary>
    public Accuracy<T> Measure(StopReason stop)
    {
        (T slope, bool hasConverged) = (MaxNorm<T>(model.Gradient), stop == StopReason.Converged);
        (T dual, T uncertainty) = (DualInfeasibility, hasConverged ? GradientError / AtLeast(1, slope) : T.Zero);
        bool isNoise = hasConverged && IsSettled, isConstant = f == firstValue && level.Count > 0 && level.Count(line => line.Share >= 1) == freeCount;
        return Judge<T>.Assess(
            new()
            {
                Objective = f,
                ObjectiveSize = Size,
                Noise = sampler.BendNoise,
                Dual = dual,
                DualUncertainty = uncertainty,
                Decrease = isNoise ? T.Zero : plan.Gain,
                Reach = T.One,
                IsFeasible = true,
                IsUsable = true,
                MeetsTest = hasConverged && Judge<T>.IsWithin(supervisor.Control, isNoise ? T.Zero : dual * AtLeast(1, slope), T.Zero, slope),
                IsToRounding = T.Max(dual, uncertainty) > tolerance,
                IsUnreliable = f < firstValue && sampler.Noise > Judge<T>.DecreaseShare * Range,
                IsUnresolved = !Sizes().AsSpan().SequenceEqual(box.Start),
                IsUnbounded = stop == StopReason.Unbounded,
                Flaw = !hasConverged ? Flaw.Kink : isConstant ? Flaw.Constant : Flaw.None,
            },
            supervisor.Control);
    }

    /// <summary>The variables' sizes. One that has ended far below its size, and still matters, has shown that size to be wrong.</summary>
    public T[] Sizes() => [.. model.Curvature.Diagonal.Select((bend, j) =>
        T.Abs(x[j]) < Tiny * box.Size(j, x[j]) && bend * x[j] * x[j] > Judge<T>.ClearShare * Size ? x[j] : box.Start[j])];

    /// <summary>Names the variables of the level directions: all as suspects, and as flat where the whole of their sizes made no difference.</summary>
    public void Examine(Findings<T> findings)
    {
        IEnumerable<int> Level(double share) => Enumerable.Range(0, x.Length).Where(j =>
            level.Exists(line => line.Share >= share && T.Abs(line.Direction[j]) * box.Reach(x, line.Direction) > WideShare * box.Size(j, x[j])));
        findings.Flat.AddRange(Level(1));
        findings.HasEstimatedSlopes = model.MayBeRough || sampler.IsNoisy;
        findings.IsGlobal = f >= T.Zero && f < Judge<T>.RoundingShare * Min(T.One, firstValue);
        findings.Weak.AddRange(findings.IsGlobal ? [] : Level(WideShare).Union(WithoutCurvature()).Order());
        findings.Suspects.AddRange(findings.Weak);
        findings.ToBeat = f - T.Max(Negligible, sampler.Clearance * sampler.Noise);
    }

    /// <summary>A curved valley is level along no line. But by its curvature, variables could change by their whole sizes for next to nothing.</summary>
    private IEnumerable<int> WithoutCurvature() =>
        from axis in model.Curvature.Axes(x, T.Zero)
        let reach = box.Reach(x, axis.Direction)
        where reach * reach < Judge<T>.ClearShare * T.Min(T.Abs(f), firstValue - f)
        from j in Enumerable.Range(0, x.Length)
        where T.Abs(axis.Direction[j]) * reach > WideShare * box.Size(j, x[j]) && !box.IsAtBound(j, x[j])
        select j;

    /// <summary>Points along the level directions, at every decade beyond the variables' sizes.</summary>
    public IEnumerable<T[]> AlongLevel(int decades) =>
        from line in level
        where line.Share >= WideShare
        from decade in Enumerable.Range(0, decades)
        from sign in (int[])[1, -1]
        select box.Move(x, line.Direction, sign * Math.Pow(10, decade) * box.Reach(x, line.Direction));

    // A small gradient counts only if the gain is small in any units too.
    private bool Meets(T accuracy) => DualInfeasibility <= accuracy && plan.Gain <= accuracy * SizeAt(accuracy);

    // A function that is on its way to zero has no size of its own. A far start is no measure of any other.
    private T SizeAt(T accuracy) => isVanishing ? T.Max(T.Abs(f), accuracy * (firstValue - f)) : T.Abs(f);

    private T ExpectNoise()
    {
        sampler.Expect(x, f, model.Gradient, model.Curvature.Diagonal, T.Max(firstValue - f, plan.Gain));
        return sampler.Noise;
    }

    private void Plan()
    {
        T[] d = model.Curvature.Step(x, model.Gradient);

        // At the least within the bounds dᵀBd ≤ −gᵀd, which rounding in an ill-conditioned B can hide.
        T fall = -TensorPrimitives.Dot<T>(model.Gradient, d);
        plan = (d, fall - (0.5 * T.Min(fall, TensorPrimitives.Dot<T>(d, model.Curvature.Times(d)))));
        isVanishing = T.Abs(f) <= Vanishing * T.Max(plan.Gain, ExpectNoise());
    }

    // Estimates the Hessian, after measuring the noise if that is uncertain. False if estimates get nowhere.
    private bool TryReview(bool hasFailed)
    {
        T noise = ExpectNoise();
        (estimate.IdleCount, estimate.Value) = (f < estimate.Value - (sampler.Clearance * noise) ? 0 : estimate.IdleCount + 1, f);
        bool hasCancelled = T.Abs(f) < Precision<T>.SqrtEpsilon * (firstValue - f);
        if ((hasFailed && knowledge != Knowledge.Differenced) || sampler.IsOutdatedAt(f)
            || (hasCancelled && !sampler.KnowsNoiseAt(f) && (hasFailed || hessianCost > DearEstimate)))
            sampler.MeasureNoise(x, f, model.Curvature.Diagonal);
        return estimate.IdleCount <= MostIdleEstimates && TryEstimateHessian(isFull: hessianCost <= Math.Max(CheapEstimate, supervisor.FunctionEvaluations));
    }

    private bool TryEstimateHessian(bool isFull)
    {
        (T assumed, bool isFirst) = (ExpectNoise(), estimate.Calls == 0);
        supervisor.HessianEvaluations++;
        if (!model.TryEstimateHessian(x, f, isFull))
            return false;

        estimate.Calls = supervisor.FunctionEvaluations;
        Plan();

        // Weak curvature is resolved only by a second estimate, along the directions that the first one found.
        bool isWeak = model.WeakDirections.Count > 0, isResolved = !isWeak || knowledge != Knowledge.Differenced || Meets(tolerance);
        bool isConsistent = T.IsZero(plan.Gain) || (assumed <= NoiseLeeway * sampler.Noise && sampler.Noise <= NoiseLeeway * assumed);
        knowledge = model.IsCornered || (!isFirst && isResolved && isConsistent) ? Knowledge.Thorough : Knowledge.Estimated;
        needsMoreSteps |= isWeak && IsNear;
        supervisor.Log.Decision(Invariant($"A Hessian estimate after {estimate.Calls} calls promises {plan.Gain:G2}, with noise of {sampler.Noise:G2}."));
        return true;
    }

    private bool TryDifference()
    {
        T[] before = model.Gradient;
        ExpectNoise();
        supervisor.GradientEvaluations++;
        if (!model.TryDifference(x, f))
            return false;

        knowledge = Knowledge.Differenced;
        model.Curvature.Update(last.Step, [.. model.Gradient.Zip(before, (now, then) => now - then)]);
        Plan();
        return true;
    }

    private bool TryStep()
    {
        (T Multiple, T Value) found = search.Descend(x, f, plan.Step, TensorPrimitives.Dot<T>(model.Gradient, plan.Step));
        shortSteps += found.Multiple < ShortStep && plan.Gain > sampler.Aim ? 1 : 0;
        return TryMove(plan.Step, found);
    }

    // Where Newton's steps have been slow, the next one may lead over a point of inflection.
    private bool TryLeaveFlat()
    {
        level.Clear();
        foreach (T[] direction in needsMoreSteps && plan.Gain > sampler.Aim ? [.. model.WeakDirections, plan.Step] : model.WeakDirections)
        {
            (T multiple, T value, T share) = search.Explore(x, f, direction, Negligible);
            if (TryMove(direction, (multiple, value)))
                return true;
            level.Add((direction, share));
        }

        return false;
    }

    private bool TryMove(T[] direction, (T Multiple, T Value) found)
    {
        if (T.IsZero(found.Multiple))
            return false;

        supervisor.PermitIteration();
        supervisor.CountIteration();
        T[] next = box.Move(x, direction, found.Multiple);
        (last, x, f) = (([.. next.Zip(x, (now, then) => now - then)], T.Abs(found.Multiple)), next, found.Value);
        return true;
    }

    // The estimate's own Newton step may be too short for values to confirm, but it brings x much closer.
    private bool TryFinish()
    {
        bool isSettled = IsSettled;
        (T before, T promised, T range) = (f, plan.Gain, Range);
        if (!TryLastStep(mustConfirm: !isSettled))
            return isSettled;

        // A gain far beyond the promise and the noise shows that both were wrong.
        if (before - f > NoiseLeeway * (promised + sampler.BendNoise) || before - f > promised + (NoiseShare * range))
        {
            knowledge = Knowledge.Differenced;
            return false;
        }

        if (GradientError > CoarseGradient * tolerance && sampler.Clearance > LocalModel<T>.SharpStride)
        {
            model.Sharpen(x);
            isSharpened = true;
            Plan();
            TryLastStep(mustConfirm: plan.Gain > sampler.BendNoise);

            // What the values do not confirm was never there to gain.
            plan.Gain = T.Zero;
        }

        return true;
    }

    private bool TryLastStep(bool mustConfirm)
    {
        T[] next = box.Move(x, plan.Step, T.One);
        if (box.Reach(x, plan.Step) < T.One || next.AsSpan().SequenceEqual(x))
            return false;

        T value = sampler.At(next);
        if (!((mustConfirm ? T.Abs(f - value - plan.Gain) - (Confirmation * plan.Gain) : value - f) <= sampler.BendNoise))
            return false;

        (x, f) = (next, value);
        TensorPrimitives.Add<T>(model.Gradient, model.Curvature.Times(plan.Step), model.Gradient);
        plan.Gain = T.Zero;
        return true;
    }

    private void Report(T dual) => supervisor.Report(supervisor.Describe(f, dual, last.Multiple, x), new(T.Zero, T.Zero, T.Zero, "Values"));
}
