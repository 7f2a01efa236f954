namespace Expo.Local.InteriorPoint.Parameters;

/// <summary>The one writer of the subproblem. It leaves the choice of the next one to the stiff rules or the soft ones.</summary>
internal sealed class Schedule<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StiffRules<T> stiff = new(point, problem, supervisor);
    private readonly SoftRules<T> soft = new(point, supervisor);
    private Subproblem<T> subproblem = new() { Penalty = new(point.Bounds, point.Rounding) };
    private Strategy strategy = Strategy.Cold;

    public ref readonly Subproblem<T> Subproblem => ref subproblem;

    /// <summary>How often this run has softened the penalty.</summary>
    public int Softenings => soft.Softenings;

    /// <summary>Whether the next softening should keep the objective.</summary>
    public bool KeepsObjective => strategy.KeepsObjective && !subproblem.IsSoft && Softenings < 2;

    // Exact steps have no safeguard but the runs that follow a failure.
    private bool MayBeExact => strategy.IsFirst && problem.Derivatives.HasCurvature && point.Bounds.Count > 0
        && supervisor.Settings.Uses(Heuristic.ExactSteps);

    public void BeginRun(Strategy path, T tau)
    {
        strategy = path;
        subproblem.Penalty.SetWeights([]);
        soft.Reset();
        stiff.Reset();
        Stiffen(tau);
    }

    public void Stiffen(T tau) => subproblem = stiff.Begin(subproblem, strategy, tau, MayBeExact && problem.User.IsConvexProgram);

    /// <summary>Starts a soft subproblem; a positive <paramref name="mu"/> overrides the choice of μ.</summary>
    public void Soften(Mode mode, T mu) => subproblem = soft.Begin(subproblem, mode, mu, strategy.FindsFeasiblePoint && Softenings == 0) with
    {
        IsExact = MayBeExact && mode == Mode.Feasibility && problem.User.Is(ProblemTraits.LinearConstraints),
    };

    /// <summary>Moves on to the next subproblem if it is time. A stop says that a soft penalty has done what it can.</summary>
    public StopReason? Advance(in StepRecord<T> steps, bool isFeasible, bool meetsTest, bool isProvedInfeasible = false)
    {
        // All that is left is to find the least violation.
        if (isProvedInfeasible && subproblem.Mode != Mode.Feasibility)
            return StopReason.Blocked;
        if (isProvedInfeasible)
            soft.GiveUpGoal();

        StopReason? stop = null;
        subproblem = subproblem.IsSoft ? soft.Next(subproblem, steps, isFeasible, out stop) : stiff.Next(subproblem, steps, meetsTest);
        return stop;
    }

    /// <summary>Sets τ by Mehrotra's rule, from the mean product that a step for τ = 0 would leave.</summary>
    public void Adapt(T predictedMean, bool isShifted) =>
        subproblem = subproblem with { Tau = stiff.AdaptedTau(subproblem.Tau, predictedMean, isShifted, subproblem.IsExact) };

    /// <summary>Gives up a stiff subproblem that cannot be solved, for one with a smaller τ. False if τ is small already.</summary>
    public bool TrySkip()
    {
        if (subproblem.IsSoft || stiff.Skipped(subproblem) is not { } next)
            return false;

        subproblem = next;
        return true;
    }
}
