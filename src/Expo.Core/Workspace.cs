using Expo.Linear;
using Expo.Method;
using Expo.Method.Restarts;
using Expo.Monitoring;
using Expo.Sparse;
using Expo.Sparse.Kernels;

namespace Expo;

/// <summary>Puts together, for one structure and kind of solve, the problem, the linear algebra and the method.</summary>
internal sealed class Workspace<T, TInt> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly ScaledProblem<T> problem;
    private readonly Supervisor<T> supervisor;
    private readonly Iteration<T> iteration;
    private readonly Team? team;
    private readonly DifferenceFunctions<T>? differences;
    private readonly FactorChoice<T, TInt>? factor;
    private readonly DirectKktSolver<T, TInt>? direct;
    private readonly Prelude<T, TInt>? prelude;

    public Workspace(WorkspaceKind kind, Structure structure, Names names, Supervisor<T> supervisor, DelegateFunctions<T> delegates, ISymmetricSolver<T, TInt>? linearSolver)
    {
        (Kind, this.supervisor, team) = (kind, supervisor, Team.Of(kind.Threads));
        var user = new UserProblem<T>(structure, names);
        var scaling = new Scaling<T>(structure.N, structure.M);
        Coordinates jacobian = structure.Jacobian ?? Coordinates.Empty;
        DerivativeSource<T> derivatives = kind.Supply switch
        {
            Supply.Hessian => new MatrixDerivatives<T>(user, scaling, supervisor, jacobian, structure.Hessian!),
            Supply.Products => new ProductDerivatives<T>(user, scaling, supervisor, delegates),
            _ => new QuasiNewtonDerivatives<T>(user, scaling, supervisor, jacobian, QuasiNewtonDerivatives<T>.MemoryFor(structure.N, kind.SpaceCritical)),
        };
        if (kind.Supply == Supply.Values)
            differences = new(user, scaling, supervisor, delegates, jacobian);

        problem = new(user, scaling, derivatives, supervisor);
        IKktSolver<T> solver;
        if (kind.IsDirect && derivatives is MatrixDerivatives<T> matrices)
        {
            factor = new(kind, structure.Order, linearSolver, team);
            solver = direct = new(structure, matrices, new(user, matrices), factor, supervisor);
            if (typeof(T) == typeof(Float128) && factor.Present != FactorPrecision.Quad && kind.Supply != Supply.Values)
                prelude = new(kind, structure, problem, supervisor);
        }
        else
        {
            solver = new KrylovKktSolver<T>(problem, supervisor);
        }

        iteration = new(problem, solver, supervisor);
    }

    public WorkspaceKind Kind { get; }

    /// <summary>The best point of the last solve; null if it evaluated none.</summary>
    public BestPoint<T>? Best => iteration.Best.Exists ? iteration.Best : null;

    public Scaling<T> Scaling => problem.Scaling;

    /// <inheritdoc cref="DirectKktSolver{T, TInt}.IsBlind"/>
    public bool IsBlind => direct is { IsBlind: true };

    public Inform<T> Solve(in SolveArguments<T> arguments, IProblemFunctions<T> functions)
    {
        iteration.Best.Reset();
        direct?.Start();
        problem.User.Load(arguments, supervisor.Control);
        problem.User.Functions = differences ?? functions;
        problem.User.NoteOrigin(functions, hasDifferences: differences is not null);
        problem.Derivatives.Start();
        (problem.Scaling.Aim, problem.Scaling.Origin) = (T.One, null);
        supervisor.CreateAliveFile();
        supervisor.Clock.Switch(Phase.Method);
        problem.User.Formulas?.Share(team);
        try
        {
            if (prelude is not null && !supervisor.Control.WarmStart)
            {
                prelude.Run();
                if (prelude.LacksDigits)
                    direct!.Widen();
            }

            return iteration.Solve();
        }
        finally
        {
            problem.User.Formulas?.Share(null);
        }
    }

    public void Dispose()
    {
        factor?.Dispose();
        prelude?.Dispose();
    }
}
