using Expo.Local.InteriorPoint;
using Expo.Search;

namespace Expo;

/// <summary>Puts together, for one structure and kind of solve, the problem, the linear algebra, the method and the search.</summary>
internal sealed class Workspace<T, TInt> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly ScaledProblem<T> problem;
    private readonly Supervisor<T> supervisor;
    private readonly InteriorPointSolver<T> method;
    private readonly Search<T> search;
    private readonly Messages<T> messages;
    private readonly Team? team;
    private readonly DifferenceFunctions<T>? differences;
    private readonly FactorChoice<T, TInt>? factor;
    private readonly DirectKktSolver<T, TInt>? direct;
    private readonly DoublePhase<T, TInt>? doublePhase;
    private readonly PresolvePhase<T, TInt>? presolve;
    private T[] warmY = [], warmZ = [];
    private Checkpoint<T>? kept;
    private Outcome<T>? lastIterate;

    public Workspace(
        WorkspaceKind kind, Structure structure, Names names, Supervisor<T> supervisor, DelegateFunctions<T> delegates, ISymmetricSolver<T, TInt>? linearSolver)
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
            user.Differences = differences = new(user, scaling, supervisor, delegates, jacobian);

        problem = new(user, scaling, derivatives, supervisor);
        IKktSolver<T> solver;
        if (kind.IsDirect && derivatives is MatrixDerivatives<T> matrices)
        {
            factor = new(kind, structure.Order, linearSolver, team, supervisor.Poll);

            // A solver that the user chose gets the system as the manual states it.
            bool condenses = factor.Source is null && linearSolver is null && Condensation<T>.Suits(structure);
            solver = direct = new(structure, matrices, new(user, matrices), factor, supervisor, condenses ? new(structure, matrices, team) : null);
            if (typeof(T) == typeof(Float128) && factor.Present != FactorPrecision.Quad && kind.Supply != Supply.Values)
                doublePhase = new(kind, structure, problem, supervisor);
            if (kind is { Supply: Supply.Hessian, IsPresolved: false, IsDoublePhase: false } && linearSolver is null
                && structure.Order >= supervisor.Control.LeastPresolvedOrder)
            {
                presolve = new(kind, structure, user, supervisor);
            }
        }
        else
        {
            solver = new KrylovKktSolver<T>(problem, supervisor);
        }

        method = new(problem, solver, supervisor) { FindsLeastViolation = !kind.IsPresolved };
        (search, messages) = (new(method, kind.IsPresolved ? Budget.Presolved : Budget.General, supervisor), new(user.Box, names));
    }

    public WorkspaceKind Kind { get; }

    /// <summary>What the last solve found.</summary>
    public Outcome<T> Outcome => lastIterate ?? (search.Best.Point is null && presolve?.Outcome is { } restored ? restored : search.Outcome);

    /// <summary>Before a search, where a warm start is to go on from. After it, where a limit cut it short. The next search overwrites it.</summary>
    public Checkpoint<T>? Checkpoint { get; set; }

    public Scaling<T> Scaling => problem.Scaling;

    /// <inheritdoc cref="DirectKktSolver{T, TInt}.LacksDigits"/>
    public bool LacksDigits => direct is { LacksDigits: true };

    public Inform<T> Solve(in SolveArguments<T> arguments, IProblemFunctions<T> functions)
    {
        SolveFailureException? failure = Search(arguments, functions);
        return Judge<T>.Report(Outcome, messages, failure);
    }

    /// <summary>Finds the <see cref="Outcome"/>, and returns what cut the search short, if anything did.</summary>
    public SolveFailureException? Search(in SolveArguments<T> arguments, IProblemFunctions<T> functions)
    {
        (method.Last, lastIterate) = (null, null);
        SolveFailureException? failure = Run(arguments, functions);
        bool isLimit = failure is not null && failure.Status.IsLimit();
        Checkpoint = isLimit ? presolve?.Checkpoint : null;

        // Runs that only confirm a point that passes are not worth going on with.
        if (isLimit && method.Last is (var accuracy, { } point) && (supervisor.Restarts == 0 || !search.Best.Accuracy.Passes))
        {
            method.Save(Checkpoint = kept ??= new(new T[problem.N], new T[problem.M], new T[problem.N]));
            lastIterate = supervisor.Control.ReturnLastIterate ? search.Outcome with { Accuracy = accuracy, Point = point } : null;
        }

        return failure;
    }

    public void Dispose()
    {
        factor?.Dispose();
        doublePhase?.Dispose();
        presolve?.Dispose();
    }

    private SolveFailureException? Run(in SolveArguments<T> arguments, IProblemFunctions<T> functions)
    {
        search.Reset();
        presolve?.Reset();
        try
        {
            Load(arguments, functions);
            Start<T>? first = supervisor.Control.WarmStart ? WarmStart(arguments) : supervisor.Control.Presolve ? presolve?.Run() : null;
            if (presolve?.Outcome is { Accuracy.Passes: true })
                return null;

            supervisor.Clock.Switch(Phase.Method);
            problem.User.Formulas?.Share(team);

            // The phase in double counts from the start of a solve.
            search.Solve(problem.User.Start, first ?? (supervisor.Iterations == 0 ? RunInDouble() : null));
            presolve?.Reset();
            return supervisor.Limit;
        }
        catch (SolveFailureException failure)
        {
            return failure;
        }
        finally
        {
            problem.User.Formulas?.Share(null);
        }
    }

    private void Load(in SolveArguments<T> arguments, IProblemFunctions<T> functions)
    {
        direct?.Start();
        differences?.Reset();
        problem.User.Load(arguments, supervisor.Control);
        problem.User.Functions = differences ?? functions;
        problem.User.NoteOrigin(functions, supervisor.Control.Traits);
        problem.Derivatives.Start();
        (problem.Scaling.Aim, problem.Scaling.Origin) = (T.One, null);
        supervisor.CreateAliveFile();
    }

    private Start<T> WarmStart(in SolveArguments<T> arguments)
    {
        if (Checkpoint is { } last && last.Y.Length == problem.M && arguments.X.SequenceEqual(last.Returned))
            return new(RunKind.Warm, last.X, Budget.General.RunIterations) { Multipliers = (last.Y, last.Z), Checkpoint = last };

        arguments.Y.CopyTo(Sized(ref warmY, problem.M));
        arguments.Z.CopyTo(Sized(ref warmZ, problem.N));
        return new(RunKind.Warm, problem.User.Start, Budget.General.RunIterations) { Multipliers = (warmY, warmZ) };
    }

    private Start<T>? RunInDouble()
    {
        Start<T>? reached = doublePhase?.Run();
        if (doublePhase is { LacksDigits: true })
            direct!.Widen();
        return reached;
    }
}
