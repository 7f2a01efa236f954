namespace Expo.Search;

/// <summary>Spends a budget of local runs on one problem, and keeps the best of their points.</summary>
internal sealed class Search<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LocalSolver<T> solver;
    private readonly Supervisor<T> supervisor;
    private readonly SecondOpinion<T> secondOpinion;
    private readonly Restarts<T> restarts;
    private readonly Evidence evidence = new();

    public Search(LocalSolver<T> solver, Budget budget, Supervisor<T> supervisor)
    {
        var findings = new Findings<T>();
        (this.solver, this.supervisor, Best) = (solver, supervisor, new(solver.Best.HasConstraints));
        secondOpinion = new(solver, Best, findings, evidence, budget, supervisor);
        restarts = new(new(solver, findings), Best, budget, supervisor);
    }

    public BestPoint<T> Best { get; }

    /// <summary>The answer so far, which a limit may ask for at any time.</summary>
    public Outcome<T> Outcome => new(restarts.Stop, Best.Accuracy, Best.Point, evidence);

    /// <summary>Forgets the last solve.</summary>
    public void Reset()
    {
        Best.Reset();
        solver.Best.Reset();
        evidence.Constraints.Clear();
        (evidence.Pole, evidence.Kink, evidence.IsProved) = (null, null, false);
    }

    /// <summary>Searches from the user's x, or first from a warm start.</summary>
    public Outcome<T> Solve(T[] origin, Start<T>? warm = null)
    {
        secondOpinion.Reset();
        restarts.Reset(origin, isWarm: warm is not null);
        for (Start<T> start = warm ?? restarts.Cold; ; supervisor.Restarts++)
        {
            // With no run to follow, there is nobody to share the iterations with.
            Ending<T> ending = Run(supervisor.MayRestart ? start : start with { Iterations = int.MaxValue });
            if (ending.Stop == StopReason.Limit)
                return Outcome;

            Start<T>? next = secondOpinion.Next(ref ending);
            restarts.Note(ending);
            evidence.IsProved = ending.IsProved;
            if (ending.IsProved || !supervisor.MayRestart || (next ?? restarts.Next(ending)) is not { } chosen)
                break;

            start = chosen;
            if (supervisor.Log.IsDetailed)
                supervisor.Log.Decision($"{ending.Stop}: starting again, from {start.Origin}.");
        }

        evidence.IsProved = Outcome.Status switch
        {
            Status.Solved => solver.Traits.Has(ProblemTraits.Convex) && evidence.Leaving.Count == 0,
            Status.Unbounded => solver.Traits.Has(ProblemTraits.LinearConstraints | ProblemTraits.ConstantHessian) && Best.Accuracy.IsFar,
            var status => status == Status.Infeasible && evidence.IsProved,
        };
        if (Outcome.Status == Status.EvaluationFailed)
            evidence.Fault = solver.DescribeFault(Best.Point?.X ?? origin);
        return Outcome;
    }

    private Ending<T> Run(in Start<T> start)
    {
        try
        {
            return solver.Run(start);
        }
        finally
        {
            Best.Merge(solver.Best);
        }
    }
}
