namespace Expo.Local.InteriorPoint.Initialisation;

/// <summary>Makes the first iterate of a run: scaled, inside its bounds, evaluated, and with multipliers.</summary>
internal sealed class StartingPoint<T>(MovablePoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton, MultiplierFit<T> fit, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double FirstTau = 0.1;

    // An active bound ends up bearing about the gradient, so z starts at this share of that. A scaled gradient is at most 100.
    private const double FirstForce = 0.1;
    private const double LargestFirstForce = 10;

    // In binary orders: the misscaling above which units are fitted, and above which the user's tolerances are no guide to what is small.
    private const double Misscaled = 1, BadlyMisscaled = 3;
    private const int MostFits = 3;

    // A random start that cannot be evaluated is drawn again at this share of the distance.
    private const double Nearer = 0.01;

    // Where the user's units say nothing of what is small, the method aims at this share of the tolerance.
    private static readonly T StrictAim = Of<T>(0.01);

    // A run that goes on from a checkpoint raises each z·distance to this share of their mean.
    private const double Centrality = 0.1;

    // A warm start's τ is this share of its squared error, within these limits.
    private const double WarmShare = 1e-3;
    private static readonly T LeastWarmTau = Precision<T>.EpsilonTo(0.65);
    private static readonly T LargestWarmTau = Precision<T>.EpsilonTo(0.4);

    // In real time the first steps must be long, so τ may rise to 1. Above this the problem has changed
    // so much that y is dropped, which makes the first step Gauss and Newton's.
    private const double StaleTau = 1e-2;

    private readonly Bounds<T> bounds = point.Bounds;
    private readonly Balancing<T> balancing = new(problem, point.Bounds);
    private readonly DomainEntry<T> entry = new(problem);
    private readonly ConvexityTest<T> convexity = new(point, problem, newton);
    private readonly CentredStart<T> centred = new(point, problem, newton);
    private T relaxation, margin;

    /// <summary>Why the first point tried could not be evaluated.</summary>
    public EvaluationFault Fault { get; private set; }

    /// <summary>Starts near the point that was asked for, and returns the first τ. Null if it can evaluate no point there.</summary>
    public T? Place(Strategy strategy, in Start<T> request)
    {
        ReadOnlySpan<T> origin = request.X;
        (double displacement, int seed) = (request.Displacement, request.Number);
        if (!strategy.Continues)
            problem.Scaling.Reset();
        problem.Derivatives.Forget();
        newton.Reset();
        margin = request.Checkpoint is not null ? Precision<T>.Epsilon : strategy.IsWarm ? Precision<T>.SqrtEpsilon : Of<T>(strategy.Margin);

        // Half of single precision's tolerance, in each of many constraints, makes another problem.
        relaxation = strategy.Relaxes && !Precision<T>.HasFewDigits ? 0.5 * problem.Scaling.Aim * settings.Control.AbsolutePrimalAccuracy : T.Zero;
        Units units = settings.Uses(Heuristic.Scaling) ? strategy.Units : Units.Given;

        // The user's start tells more of the sizes than a point at which many variables have reached zero.
        ReadOnlySpan<T> start = problem.User.Start;
        (bool isFitted, bool isEvaluated) = units == Units.Balanced && settings.Uses(Heuristic.UnitFit) ? FitVariables(ref start) : default;
        isEvaluated &= request.X == problem.User.Start;
        origin = isEvaluated ? start : origin;
        if (units != Units.Given && !isFitted && balancing.ScaleVariables(origin, always: units == Units.Relative))
            isEvaluated = false;
        if (displacement > 0)
            isEvaluated = TryEvaluateAt(origin, displacement, seed) || TryEvaluateAt(origin, Nearer * displacement, seed);
        if (!isEvaluated && !TryEvaluateNear(ref origin))
            return null;
        if (units != Units.Given && balancing.ScaleFunctions(point.Trial, always: isFitted || units == Units.Relative))
        {
            bounds.Load(problem.User, problem.Scaling, relaxation);
            if (!TryEvaluate())
                return null;
        }

        point.Trial.ObjectiveWeight = T.One;
        point.Trial.PlaceSlacks(margin, first: 0);
        return strategy.IsWarm
            ? TakeMultipliers(request.Multipliers.Y, request.Multipliers.Z, request.Checkpoint?.Barrier ?? T.Zero)
            : GuessMultipliers(strategy.IsFirst && request.X == problem.User.Start);
    }

    /// <summary>Each fit moves a start that is on its bounds, and so changes what the next one sees. Unless it cannot, it leaves the start evaluated.</summary>
    private (bool IsFitted, bool IsEvaluated) FitVariables(ref ReadOnlySpan<T> start)
    {
        (int fits, bool goesOn) = (0, true);
        while (TryEvaluateNear(ref start))
        {
            double misscaling = goesOn && fits < MostFits ? balancing.Misscaling(start, point.Trial) : 0;
            if (misscaling <= Misscaled)
                return (fits > 0, true);

            goesOn = balancing.TryFitVariables(start, point.Trial, misscaling);
            fits += goesOn ? 1 : 0;
            if (goesOn || misscaling > BadlyMisscaled)
                problem.Scaling.Aim = StrictAim;
        }

        // Sizes that move the start off its bounds, and out of the functions' domain, are wrong.
        problem.Scaling.Reset();
        start = problem.User.Start;
        return default;
    }

    private bool TryEvaluate() => point.Trial.TryEvaluateFunctions(problem) && point.Trial.TryEvaluateGradients(problem);

    /// <summary>Evaluates at the origin, with the margin or without, or failing that at another start, which then becomes the origin.</summary>
    private bool TryEvaluateNear(ref ReadOnlySpan<T> origin)
    {
        if (TryEvaluateAt(origin))
            return true;

        (Fault, T wanted) = (problem.Fault, margin);
        entry.Begin(origin);
        for (int number = 0; number < DomainEntry<T>.Count; number++)
        {
            if (entry.Candidate(number) is not { } candidate)
                continue;

            origin = candidate;
            foreach (T share in (ReadOnlySpan<T>)[wanted, Precision<T>.SqrtEpsilon])
            {
                margin = share;
                if (TryEvaluateAt(origin))
                    return true;
            }
        }

        return false;
    }

    private bool TryEvaluateAt(ReadOnlySpan<T> origin, double displacement = 0, int seed = 0)
    {
        bounds.Load(problem.User, problem.Scaling, relaxation);
        var noise = new Noise(seed);
        Span<T> v = point.Trial.V;
        for (int j = 0; j < origin.Length; j++)
        {
            T x = origin[j] * problem.Scaling.ToMethod(j);
            if (displacement > 0)
            {
                T reach = displacement * AtLeast(1, T.Abs(x)), low = Max(x - reach, bounds.Lower[j]), high = Min(x + reach, bounds.Upper[j]);
                x = low + (0.5 * (1 + noise.Next<T>()) * (high - low));
            }

            v[j] = bounds.Inside(j, x, margin);
        }

        return TryEvaluate();
    }

    private T GuessMultipliers(bool isCold)
    {
        TrialPoint<T> trial = point.Trial;
        trial.Y.Clear();
        T force = Clamp(FirstForce * MaxNorm(trial.G), T.One, Of<T>(LargestFirstForce));
        for (int k = 0; k < bounds.Count; k++)
            trial.Z[k] = force / AtLeast(1, trial.Distance[k]);
        point.Accept();
        if (problem.User.Is(ProblemTraits.ConstantHessian) && !problem.User.Is(ProblemTraits.ConvexObjective) && convexity.Passes())
            problem.User.Traits |= ProblemTraits.ConvexObjective;
        if (isCold && problem.User.IsConvexProgram && problem.Derivatives.HasCurvature && bounds.Count > 0
            && settings.Uses(Heuristic.ExactSteps) && centred.Place() is { } tau)
        {
            return tau;
        }

        fit.Estimate();
        return Of<T>(FirstTau);
    }

    private T TakeMultipliers(T[] y, T[] z, T barrier)
    {
        (TrialPoint<T> trial, Scaling<T> scaling, int n) = (point.Trial, problem.Scaling, problem.N);
        for (int i = 0; i < problem.M; i++)
            trial.Y[i] = y[i] * scaling.Objective / scaling.Constraint[i];

        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            int j = list[k].Index;
            trial.Z[k] = AtLeast(0, list[k].Sign * (j < n ? z[j] : y[j - n]) * scaling.Objective / scaling.ToMethod(j));
        }

        point.Accept();
        if (barrier > T.Zero)
        {
            point.Recentre(Centrality * barrier * scaling.Objective);
            return barrier * scaling.Objective;
        }

        // The further the point is from a solution, the more room the bounds must leave for the steps.
        T error = point.Residuals.Error, tau = Clamp(WarmShare * error * error, LeastWarmTau, settings.Control.IsRealTime ? T.One : LargestWarmTau);
        point.Recentre(tau);
        if (tau > StaleTau && settings.Control.IsRealTime)
        {
            point.Edit().Y.Clear();
            point.Accept();
        }

        return tau;
    }
}
