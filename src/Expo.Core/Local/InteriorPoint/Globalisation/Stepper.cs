namespace Expo.Local.InteriorPoint.Globalisation;

/// <summary>Takes one step: the Hessian, the direction, the line search. It keeps the record of how steps go.</summary>
internal sealed class Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double ShortLength = 1e-3;

    // The steps from one StopReason.Slow to the next: enough for Newton's method to settle in between.
    private const int Period = 16;

    // Over a stride this short the Hessian hardly changes.
    private static readonly T Rest = Precision<T>.EpsilonTo(0.3);

    private readonly MovablePoint<T> point;
    private readonly ScaledProblem<T> problem;
    private readonly NewtonSystem<T> newton;
    private readonly Schedule<T> schedule;
    private readonly Supervisor<T> supervisor;
    private readonly HessianModel<T> hessian;
    private readonly DirectionFinder<T> finder;
    private readonly LineSearch<T> search;
    private readonly T[] rho;
    private StepRecord<T> record;
    private T unseen, violation;

    public Stepper(MovablePoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton, Schedule<T> schedule, Supervisor<T> supervisor)
    {
        (this.point, this.problem, this.newton, this.schedule, this.supervisor, rho) = (point, problem, newton, schedule, supervisor, new T[problem.M]);
        hessian = new(point, problem, supervisor.Settings);
        finder = new(point, problem, newton, schedule, supervisor.Settings);
        search = new(point, finder.Direction, new(point, finder.Direction, problem, newton, supervisor.Settings), problem.Scaling, supervisor.Settings);
    }

    public ref readonly StepRecord<T> Record => ref record;

    /// <summary>The direction of the last step.</summary>
    public ReadOnlySpan<T> Heading => finder.Direction.X;

    public void BeginRun(Strategy strategy)
    {
        record = default;
        finder.BeginRun(strategy);
    }

    /// <summary>Forgets what the steps so far have taught.</summary>
    public void BeginPhase()
    {
        record = new() { Taken = record.Taken };
        hessian.Reset();
        finder.Reset();
        search.Reset();
    }

    public StopReason? Step(in RunState<T> state)
    {
        violation = point.Residuals.Primal;
        bool isSoft = schedule.Subproblem.IsSoft, isBlockable = !isSoft && state.SeeksFeasibility;

        // A trace may still be wrong when what it adds to f is lost in the rounding of the other terms.
        unseen = state.HasPassed && problem.M > 0 ? Judge<T>.RoundingShare * state.Accuracy.ObjectiveSize * problem.Scaling.Objective : T.Zero;
        if (point.Rounding.Exists && !isSoft)
            unseen = Max(unseen, 2 * point.Rounding.Effect);
        if (!isSoft)
            unseen = Max(unseen, 2 * state.Accuracy.Noise * problem.Scaling.Objective);
        if (isSoft)
        {
            schedule.Subproblem.Penalty.SetMultipliers(point.Edit());
            point.Accept();
        }

        Merit<T> merit = Merit<T>.Of(point, schedule.Subproblem, rho);
        if (!isSoft && HasSameMatrix() && finder.TrySolvePlain(rho) && Search(merit, mostHalvings: 0) is var reused && reused.Length > T.Zero)
            return Finish(reused);
        record = record with { Staleness = T.Zero };
        if (!hessian.TryEvaluate(schedule.Subproblem.Mode))
            return TryRetreat() ? null : StopReason.NoEvaluation;
        if (finder.Compute(rho, triesNoShift: state.Accuracy.MeetsTest && record.Failed == 0) is { } failure)
            return isBlockable ? StopReason.Blocked : failure;

        if (schedule.Subproblem.IsExact)
            return Finish(search.GoFullLength(schedule.Subproblem, problem));

        // A corrected direction need not be one of descent, so it gets one try.
        if (finder.IsCorrected && Search(merit, mostHalvings: 0) is var corrected && corrected.Length > T.Zero)
            return Finish(corrected);
        if (finder.IsCorrected)
            finder.TrySolvePlain(rho);
        return Finish(Search(merit));
    }

    private SearchResult<T> Search(in Merit<T> merit, int mostHalvings = int.MaxValue) =>
        search.Advance(schedule.Subproblem, merit with { Tau = schedule.Subproblem.Tau }, rho, unseen, mostHalvings);

    /// <summary>Without a barrier, constant derivatives give the same matrix but for D, and the second step only removes what D left of the first.</summary>
    private bool HasSameMatrix() =>
        point.Bounds.Count == 0 && record is { Failed: 0, Taken: 1 } && record.Length == T.One && newton.HoldsExactFactors && problem.Derivatives.HasCurvature
        && problem.User.Is(ProblemTraits.LinearConstraints | ProblemTraits.ConstantHessian);

    /// <summary>Goes back along the last step by halves, for when the Hessian cannot be evaluated at its end.</summary>
    private bool TryRetreat()
    {
        for (T back = 0.5 * record.Length; (record.Length - back) * AtMost(1, record.RelativeSize) > Precision<T>.SqrtEpsilon;
            back = 0.5 * (back + record.Length))
        {
            point.Trial.Move(point, finder.Direction.V, -Min(back, 0.9 * point.Room(finder.Direction.V, backwards: true)));
            point.Trial.CopyMultipliers(point);
            if (!point.Trial.TryEvaluateFunctions(problem) || !point.TryMove())
                continue;

            record = record with { Length = record.Length - back };
            supervisor.CountIteration();
            return true;
        }

        return false;
    }

    private StopReason? Finish(in SearchResult<T> result)
    {
        supervisor.CountIteration();

        // A rounding level is high enough to pass for a residual that steps are still mending, bit by bit. Only what more than half a step leaves is rounding.
        T lastLength = result.Length > T.Zero ? result.Length : record.Length;
        bool mayRest = !schedule.Subproblem.IsSoft && !(point.Rounding.Exists && lastLength > T.Zero && lastLength <= 0.5);
        T staleness = record.Staleness + (result.Stride * AtLeast(1, result.Length));
        record = record with { Slope = result.Slope, RelativeSize = result.RelativeSize, Stride = result.Stride, Staleness = staleness };
        record = record with { IsAtRest = mayRest && staleness <= Rest, IsNearRest = mayRest && point.Rounding.Exists && staleness <= T.Sqrt(Rest) };
        record = record with { Shift = finder.Shift.Delta, IsDamped = finder.Shift.IsDamped, Blocked = finder.Blocked };
        if (result.Length == T.Zero)
        {
            record = record with { Failed = record.Failed + 1 };
            finder.Shift.Distrust();
            return null;
        }

        // An exact step removes its share of the violation, unless rounding or D has taken that over.
        bool isIdle = schedule.Subproblem is { IsExact: true, IsSoft: false } && point.Residuals.Primal > (1 - (result.Length / 2)) * violation;
        bool isShort = result.Length < ShortLength || isIdle, isTiny = result.Length * result.RelativeSize <= supervisor.Control.MinimumStep;
        record = record with
        {
            Taken = record.Taken + 1,
            Failed = 0,
            Short = isShort ? record.Short + 1 : 0,
            Tiny = isTiny ? record.Tiny + 1 : 0,
            Length = result.Length,
        };

        // On a convex problem the line search alone makes Newton's method converge, and damping would only slow it.
        finder.Shift.Learn(problem.User.Is(ProblemTraits.Convex) ? 0 : result.Halvings, result.Length, problem.M == 0 ? T.Abs(point.F) : T.One);
        if (schedule.Subproblem.IsSoft)
            hessian.Learn(point.Trial.Y, finder.Direction.Y, result.Halvings == 0 ? T.One : result.Length);
        return record.Taken % Period == 0 ? StopReason.Slow : null;
    }
}
