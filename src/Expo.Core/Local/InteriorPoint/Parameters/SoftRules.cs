namespace Expo.Local.InteriorPoint.Parameters;

/// <summary>Steers a soft penalty until the violation has fallen, or cannot fall.</summary>
internal sealed class SoftRules<T>(CurrentPoint<T> point, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The first softening must cut the violation by this factor, and each later one by one more.
    private const double FirstGoal = 0.1;

    // τ over the violation, at the start of least squares.
    private const double FeasibilityTau = 0.01;

    // Least squares has settled when a window of steps gains less than this share.
    private const int Window = 20;
    private const double WindowProgress = 1e-4;

    // With the objective: the most steps for a subproblem, and the most subproblems without progress.
    private const int MostSubproblemSteps = 50;
    private const int MostIdleSubproblems = 4;

    private static readonly T Settled = Precision<T>.EpsilonTo(0.65);

    // Where that needs no proving, this share leaves the constraints that conflict well apart from the others.
    private static readonly T Enough = Precision<T>.EpsilonTo(0.35);

    private T lowestEntry, goal, lastViolation, windowViolation;
    private int steps, idle;
    private bool isHopeless;

    public int Softenings { get; private set; }

    public void Reset() => (Softenings, lowestEntry, isHopeless) = (0, T.PositiveInfinity, false);

    /// <summary>Notes that no point is feasible, so that nothing rests on how well the least violation is found.</summary>
    public void GiveUpGoal() => (goal, isHopeless) = (T.Zero, true);

    public Subproblem<T> Begin(in Subproblem<T> last, Mode mode, T mu, bool isComplete)
    {
        T violation = Max(point.Residuals.Violation, Precision<T>.Epsilon), size = Max(point.Residuals.Primal, Precision<T>.Epsilon);
        (lowestEntry, Softenings) = (Min(lowestEntry, violation), Softenings + 1);
        goal = isComplete ? T.Zero : Math.Pow(FirstGoal, Math.Min(Softenings, 6)) * lowestEntry;
        (lastViolation, windowViolation, steps, idle) = (violation, violation, 0, 0);
        last.Penalty.SetWeights([]);

        // In least squares the multipliers start at most 1, where the penalty is quadratic.
        return mode == Mode.Feasibility
            ? last.Next(mode, FeasibilityTau * AtMost(10, size), Penalty<T>.Width * size)
            : last.Next(mode, AtMost(0.1, Max(last.Tau, size)), mu > T.Zero ? Max(mu, size / 20) : size / T.Asinh(AtLeast(1, MaxNorm(point.G))));
    }

    public Subproblem<T> Next(in Subproblem<T> now, in StepRecord<T> record, bool isFeasible, out StopReason? stop)
    {
        stop = null;
        bool isStuck = (record.Failed > 0 && record.Failed % 2 == 0) || (record.Tiny > 0 && record.Tiny % 2 == 0);
        if (steps++ == 0 && !isStuck)
            return now;
        if (now.Mode == Mode.Soft)
            return NextWithObjective(now, isStuck, ref stop);

        T violation = point.Residuals.Violation;
        // More equations than unknowns may have no solution, so least squares goes on with them unless there is an objective to return to.
        if ((violation <= goal && !(point.Bounds.IsOverdetermined && point.HasZeroGradient)) || (isFeasible && violation <= 0.5 * lowestEntry))
        {
            stop = StopReason.Recovered;
            return now;
        }

        idle = T.Abs(lastViolation - violation) <= Settled * violation ? idle + 1 : 0;
        lastViolation = violation;
        if (steps % Window == 0)
            (isStuck, windowViolation) = (isStuck || violation > (1 - WindowProgress) * windowViolation, violation);

        // The barrier keeps φ at most Count·τ above its least value, so τ need only follow what a step can gain.
        T gap = point.Bounds.Count * (now.IsExact ? point.Residuals.Products.Mean : now.Tau);
        T penalty = violation * violation * (0.5 * (Penalty<T>.Width / now.Penalty.Mu));
        if (isHopeless && Max(gap, -record.Slope) <= Enough * penalty)
        {
            stop = StopReason.Infeasible;
            return now;
        }

        if (gap > Settled * penalty && now.IsExact && !isStuck)
            return now;
        if (gap > Settled * penalty)
            return isStuck || -record.Slope <= gap ? now with { IsExact = false, Tau = now.Tau * AtLeast(1e-3, AtMost(0.2, T.Sqrt(gap / penalty))) } : now;
        if (!isStuck && idle < 2)
            return now;

        stop = isFeasible ? StopReason.Recovered : StopReason.Infeasible;
        return now;
    }

    private Subproblem<T> NextWithObjective(in Subproblem<T> now, bool isStuck, ref StopReason? stop)
    {
        T primal = point.Residuals.Primal, error = Max(point.Residuals.Dual, point.Residuals.Centrality(now.Tau)), mu = now.Penalty.Mu;
        if (!isStuck && steps % MostSubproblemSteps != 0 && error > Max(10 * now.Tau, 0.1 * AtMost(1, primal)))
            return now;

        (idle, lastViolation) = (primal > 0.8 * lastViolation ? idle + 1 : 0, primal);
        stop = primal <= 1e-3 * AtMost(1, lowestEntry) || primal < 100 * Precision<T>.SqrtEpsilon
            ? StopReason.Recovered
            : idle >= MostIdleSubproblems ? StopReason.Blocked : null;
        if (stop is not null)
            return now;

        // The weights jump to y, so a smaller μ would raise the new y exponentially: hold that rise to a factor of e³.
        if (supervisor.Control.UpdatesMultipliers(supervisor.Iterations, primal))
            now.Penalty.SetWeights(point.Y);
        return now.Next(Mode.Soft, Min(now.Tau, Max(now.Tau / 5, 0.01 * primal)), Max(supervisor.Control.PenaltyReduction * mu, Min(mu, primal / 3)));
    }
}
