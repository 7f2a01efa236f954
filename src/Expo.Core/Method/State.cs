using Expo.Linear;
using Expo.Monitoring;

namespace Expo.Method;

/// <summary>The objects that every part of the method works on, allocated once per import.</summary>
internal sealed class State<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public State(ScaledProblem<T> problem, IKktSolver<T> solver, Supervisor<T> supervisor)
    {
        (Problem, Solver, Supervisor) = (problem, solver, supervisor);
        Log = supervisor.Log;
        Bounds = new(problem);
        Iterates = new(problem.N, problem.M);
        Step = new(problem.N, problem.M);
        Residuals = new(problem, Bounds);
        Subproblem = new(Bounds, problem.N, problem.M);
        Newton = new(problem, Bounds, Subproblem, Residuals, solver);
        LineSearch = new(problem, Bounds, Subproblem, Newton, Iterates);
        Best = new(problem.N, problem.M);
        Rho = new T[problem.M];
    }

    public ScaledProblem<T> Problem { get; }

    public IKktSolver<T> Solver { get; }

    public Supervisor<T> Supervisor { get; }

    public Log<T> Log { get; }

    public Bounds<T> Bounds { get; }

    public Iterates<T> Iterates { get; }

    public Step<T> Step { get; }

    public Residuals<T> Residuals { get; }

    public Subproblem<T> Subproblem { get; }

    public NewtonSystem<T> Newton { get; }

    public LineSearch<T> LineSearch { get; }

    public BestPoint<T> Best { get; }

    /// <summary>ρ at the current point.</summary>
    public T[] Rho { get; }

    public Iterate<T> Point => Iterates.Current;

    public Control<T> Control => Supervisor.Control;

    /// <summary>Takes the user's bounds in the present scaling, and makes room for their multipliers.</summary>
    public void LoadBounds()
    {
        Bounds.Load();
        Iterates.SetBoundCount(Bounds.Count);
        Step.SetBoundCount(Bounds.Count);
    }

    public void MeasureResiduals() => Residuals.Measure(Point, Subproblem.ObjectiveWeight);

    /// <summary>Whether the options let the penalty's weights move to the multipliers now.</summary>
    public bool MayUpdateWeights() =>
        Control.UpdateMultipliersFromIteration >= 0 && Supervisor.Iterations >= Control.UpdateMultipliersFromIteration && Residuals.Primal <= Control.UpdateMultipliersTolerance;
}
