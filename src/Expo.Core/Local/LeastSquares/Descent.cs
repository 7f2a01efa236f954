namespace Expo.Local.LeastSquares;

/// <summary>
/// One run downhill from a start: Gauss–Newton steps in a trust region, and Newton's where those are slow. A scout's steps are neither shown nor counted.
/// </summary>
internal sealed class Descent<T>(IResiduals<T> objective, Supervisor<T> supervisor, bool isScout)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The shares of the promised gain at which a step is taken, and at which the radius shrinks and grows.
    private const double Acceptable = 1e-4;
    private const double Poor = 0.25;
    private const double Good = 0.75;

    // The first radius as a share of the residual, and the factors by which it changes.
    private const double FirstRadius = 0.5;
    private const double Shrinking = 0.3;
    private const double Growth = 2.5;

    // Gauss–Newton is slow if the offset falls by less than this factor while the cost keeps this share of itself.
    private const double SlowOffset = 0.1;
    private const double SlowCost = 0.8;

    // The steps in a row that gain nothing measurable, and the refusals of one step, that end a run.
    private const int MostIdleSteps = 4;
    private const int MostRefusals = 30;

    // So many refusals put forward differences in doubt, and a black box that is stuck has its noise measured so often.
    private const int MostCoarseRefusals = 6;
    private const int MostRefinements = 2;

    // Solving for the linear parameters is worth another pass if it gains this share of what the step did.
    // From far off it takes several, since each leaves the rounding of the last residual.
    private const double WorthProjecting = 0.01;
    private const int MostProjections = 8;

    private readonly TrustStep<T> step = new(objective);
    private readonly TrustStep<T> projection = new(objective);
    private readonly Convergence<T> convergence = new(objective, supervisor.Control);
    private readonly FitPoint<T> trial = new(objective.Box.Count);
    private readonly FitPoint<T> projected = new(objective.Box.Count);
    private T radius;

    /// <summary>Evaluates a point, and moves its linear parameters to their best values. Returns whether it is usable.</summary>
    public bool Prepare(FitPoint<T> point)
    {
        point.IsCoarse = true;
        if (objective.Evaluate(point))
            Project(point, T.PositiveInfinity);
        return point.IsUsable;
    }

    /// <summary>Improves a usable point in place.</summary>
    public StopReason Run(FitPoint<T> point, int mostSteps)
    {
        radius = FirstRadius * point.Residual;
        T costAtKink = T.PositiveInfinity;
        (T lastOffset, T leastOffset, T lastCost) = (T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity);
        bool usesNewton = objective.IsRobust;
        for (int steps = 0, idle = 0, refinements = 0; ; steps++)
        {
            step.Estimate(point, withCurvature: false);
            T offset = step.Factor.Offset;
            idle = point.Cost < lastCost - point.CostNoise || offset < SlowCost * leastOffset ? Math.Max(0, idle - MostIdleSteps) : idle + 1;
            usesNewton = objective.IsRobust || (point.Cost > SlowCost * lastCost && (usesNewton || offset > SlowOffset * lastOffset));

            // A black box's curvature is worth its calls only within a standard error of a minimum.
            usesNewton &= !objective.IsBlackBox || objective.IsRobust || offset < convergence.Deviation(point);
            (lastOffset, leastOffset, lastCost) = (offset, T.Min(offset, leastOffset), point.Cost);

            bool isStuck = idle >= MostIdleSteps, isInDoubt = point.IsCoarse && (idle > 0 || convergence.NeedsFinerSlopes(point, step));
            bool hasConverged = HasConverged(point, usesNewton && !isInDoubt, isStuck);
            if (objective.IsBlackBox && !isScout
                && (point.IsCoarse ? isInDoubt || hasConverged : isStuck && !hasConverged && refinements++ < MostRefinements))
            {
                point.Accuracy = point.Accuracy with { Passes = false };
                if (!objective.Refine(point, point.IsCoarse ? [] : step.D))
                    return StopReason.Stalled;
                (idle, radius, lastOffset, leastOffset, lastCost) =
                    (0, idle > 0 ? FirstRadius * point.Residual : radius, T.PositiveInfinity, T.PositiveInfinity, T.PositiveInfinity);
                continue;
            }

            if (!isScout)
                supervisor.Report(supervisor.Describe(point.Accuracy.Objective, point.Accuracy.Dual, steps == 0 ? T.Zero : T.One, point.P),
                    new(T.Zero, T.Zero, T.Zero, "Fit"));
            if (hasConverged)
            {
                if (!TryLeaveSaddle(point))
                    return StopReason.Converged;
                continue;
            }

            if (isStuck && Kink<T>.TryStraddle(objective, step, point, trial))
            {
                (usesNewton, radius) = (false, FirstRadius * point.Residual);
                if (HasConverged(point, usesNewton, isStuck: true))
                    return StopReason.Converged;
                isStuck &= !(step.Factor.Offset * step.Factor.Offset > point.CostNoise && point.Cost < costAtKink - point.CostNoise);
                costAtKink = point.Cost;
            }

            if (isStuck || steps >= mostSteps)
                return isStuck ? StopReason.Stalled : StopReason.Unfinished;

            BeginStep();
            if (!TryStep(point, usesNewton))
                idle = 2 * MostIdleSteps;
        }
    }

    /// <summary>The parameters that keep a point from having converged.</summary>
    public int[] Unsettled(FitPoint<T> point)
    {
        step.Estimate(point, withCurvature: false);
        return [.. Enumerable.Range(0, point.P.Length).Where(j => !convergence.IsSettled(j, point, step, isNewton: false))];
    }

    private bool HasConverged(FitPoint<T> point, bool usesNewton, bool isStuck)
    {
        point.Accuracy = convergence.Measure(point, step, isNewton: false, isStuck);
        if (point.Accuracy.Passes || !usesNewton)
            return point.Accuracy.Passes;

        objective.AddCurvature(point);
        step.Estimate(point, withCurvature: true);
        if (step.IsNewton && convergence.Measure(point, step, isNewton: true, isStuck && !objective.IsBlackBox) is { Passes: true } newton)
            point.Accuracy = newton;
        return point.Accuracy.Passes;
    }

    private void BeginStep()
    {
        if (isScout)
            return;
        supervisor.PermitIteration();
        supervisor.CountIteration();
    }

    private bool TryStep(FitPoint<T> point, bool usesNewton)
    {
        for (int refusals = 0; refusals < (point.IsCoarse ? MostCoarseRefusals : MostRefusals); refusals++)
        {
            T promised = step.Within(point, radius, usesNewton), noise = point.CostNoise;
            step.Take(point, T.One, trial);
            if (trial.P.AsSpan().SequenceEqual(point.P))
                return false;
            if (objective.IsBlackBox && promised > noise)
                Bend(point, promised);
            if (promised > -noise && TryEvaluateTrial(point))
                Project(trial, point.Cost);
            else
                trial.Cost = T.PositiveInfinity;

            // Where rounding hides the gain, the model is trusted as long as the cost does not visibly rise.
            T gained = point.Cost - trial.Cost, ratio = promised > noise ? gained / promised : gained >= -noise ? T.One : T.Zero;
            radius = ratio < Poor ? Shrinking * T.MinNumber(radius, step.Length) : ratio > Good ? T.Max(radius, Growth * step.Length) : radius;
            if (ratio > Acceptable)
            {
                trial.CopyTo(point);
                return true;
            }
        }

        return false;
    }

    // Without linear parameters to solve for, steps creep along a valley. One more value often saves many Jacobians.
    private void Bend(FitPoint<T> point, T promised)
    {
        T cost = objective.CostAt(trial.P);
        if (point.Cost - cost > Good * promised || !T.IsFinite(cost)
            || objective.LastSlopesTimesResiduals(trial.P) is not { } pull || !step.TryBend(point, pull))
        {
            return;
        }

        step.Take(point, T.One, projected);
        if (objective.CostAt(projected.P) < cost)
            projected.P.CopyTo(trial.P, 0);
    }

    // A black box's slopes are not worth their calls at a point that will be refused.
    private bool TryEvaluateTrial(FitPoint<T> from)
    {
        trial.IsCoarse = from.IsCoarse;
        return (!objective.IsBlackBox || objective.CostAt(trial.P) <= from.Cost + from.CostNoise) && objective.Evaluate(trial);
    }

    // Variable projection (Golub and Pereyra 1973). It spends no pass on a point that cannot get below the cost to beat.
    private void Project(FitPoint<T> point, T toBeat)
    {
        for (int round = 0; round < MostProjections; round++)
        {
            T gain = projection.Project(point), noise = point.CostNoise;
            T worthwhile = WorthProjecting * (T.IsFinite(toBeat) ? T.Min(point.Cost, T.Abs(toBeat - point.Cost)) : point.Cost);
            if (!(gain > T.Max(noise, worthwhile)) || (point.Cost - gain > toBeat + noise && !objective.IsRobust))
                return;

            projection.Take(point, T.One, projected);
            if (!objective.Evaluate(projected) || projected.Cost >= point.Cost)
                return;
            projected.CopyTo(point);
        }
    }

    private bool TryLeaveSaddle(FitPoint<T> point)
    {
        if (Convergence<T>.IsExact(point) || point.IsCoarse)
            return false;

        objective.AddCurvature(point);
        if (!step.TryCurveDown(point))
            return false;

        for (T length = point.Residual; length * length > point.CostNoise; length = -Shrinking * length)
        {
            step.Take(point, length, trial);
            if (TryEvaluateTrial(point) && trial.IsBetterThan(point))
            {
                BeginStep();
                trial.CopyTo(point);
                radius = T.Abs(length);
                return true;
            }
        }

        return false;
    }
}
