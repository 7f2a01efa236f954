using static Expo.SolveFailureException;

namespace Expo;

/// <summary>The life of one solver behind <see cref="Expo{T, TInt}"/>: its import, its workspace and its last report.</summary>
internal sealed class Engine<T, TInt>(Control<T> control, ISymmetricSolver<T, TInt>? linearSolver) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly Supervisor<T> supervisor = new(control);
    private Structure? structure;
    private Workspace<T, TInt>? workspace;
    private bool isSolving;
    private bool isDisposed;

    public Names Names { get; init; } = new();

    public DelegateFunctions<T> Delegates { get; } = new();

    public Control<T> Control => supervisor.Control;

    /// <summary>Where a limit ended the last solve, if one did.</summary>
    public Checkpoint<T>? Checkpoint { get; set; }

    public Inform<T> Inform { get; private set; } =
        new Inform<T> { Status = Status.BadInput, Message = "Nothing is imported yet; call Import first." }.WithoutPoint();

    public void RequireIdle()
    {
        ObjectDisposedException.ThrowIf(isDisposed, typeof(Expo<T, TInt>));
        if (isSolving)
            throw new InvalidOperationException("This solver is in the middle of a solve; use a separate one in each callback or thread.");
    }

    public Status ResetControl(Control<T> next)
    {
        supervisor.Settings.Control = next;
        return structure is null ? Status.Imported : Conclude(Imported());
    }

    public Status Import(TInt n, TInt m, NamedPattern<TInt> jacobian, NamedPattern<TInt> hessian)
    {
        Release();
        try
        {
            (int variables, int constraints) = Sizes(n, m);
            var jacobianReader = PatternReader<TInt>.ForJacobian(variables, constraints, Control.OneBasedIndexing);
            var hessianReader = PatternReader<TInt>.ForHessian(variables, Control.OneBasedIndexing);
            structure = new(variables, constraints, jacobianReader.Read(jacobian), hessianReader.Read(hessian));
            Names.Origin = Control.OneBasedIndexing ? 1 : 0;
            return Conclude(Imported());
        }
        catch (SolveFailureException failure)
        {
            return Conclude(failure.ToInform<T>());
        }
    }

    /// <summary>Imports patterns that are known to be right, and that never change, without a copy.</summary>
    public Status Import(Structure given)
    {
        Status status = Import(TInt.CreateChecked(given.N), TInt.CreateChecked(given.M), new(new(StorageScheme.Absent)), new(new(StorageScheme.Absent)));
        structure = status == Status.Imported ? given : null;
        return status;
    }

    public Status Solve(Supply supply, in SolveArguments<T> arguments, IProblemFunctions<T> functions)
    {
        isSolving = true;
        supervisor.Start();
        Workspace<T, TInt>? used = null;
        Inform<T> verdict;
        try
        {
            used = WorkspaceFor(supply, arguments);
            (used.Checkpoint, Checkpoint) = (Checkpoint, null);
            verdict = used.Solve(arguments, functions);
        }
        catch (SolveFailureException failure)
        {
            verdict = failure.ToInform<T>();
        }
        finally
        {
            isSolving = false;
            Delegates.Clear();
        }

        used?.Outcome.Point?.CopyTo(arguments.X, arguments.Y, arguments.Z, arguments.C, arguments.Gl);
        if ((Checkpoint = used?.Checkpoint) is { } last)
            arguments.X.CopyTo(last.Returned);
        return (Inform = supervisor.Conclude(verdict)).Status;
    }

    public void Dispose()
    {
        isDisposed = true;
        Release();
    }

    private static (int N, int M) Sizes(TInt n, TInt m)
    {
        if (n <= TInt.Zero)
            throw BadInput($"n is {n}, but a problem needs at least one variable.");
        if (m < TInt.Zero)
            throw BadInput($"m is {m}, but the number of constraints cannot be negative.");
        if (Int128.CreateSaturating(n) + Int128.CreateSaturating(m) > Array.MaxLength / 2)
            throw OutOfMemory("the vector of variables and slacks");
        return (int.CreateChecked(n), int.CreateChecked(m));
    }

    private static Inform<T> Imported() =>
        new Inform<T> { Status = Status.Imported, Message = "The structure is imported, and the solver is ready." }.WithoutPoint();

    private Status Conclude(Inform<T> inform)
    {
        Inform = inform;
        if (inform.Status != Status.Imported)
            supervisor.Log.Verdict(inform.Status, inform.Message);
        return inform.Status;
    }

    private Workspace<T, TInt> WorkspaceFor(Supply supply, in SolveArguments<T> arguments)
    {
        if (structure is null)
            throw BadInput($"There is no imported structure to solve; call Import first, and check its status.");
        if (supply == Supply.Hessian && !Control.HessianAvailable)
            supply = Supply.Gradients;
        if (supply != Supply.Products && structure.Jacobian is null && structure.M > 0)
            throw BadInput($"The Jacobian was imported as absent, so its entries cannot be used; call SolveWithProducts, or import its pattern.");
        if (supply == Supply.Hessian && structure.Hessian is null)
            throw BadInput($"The Hessian was imported as absent, so SolveHessianDirect cannot use it; ",
                "call SolveWithProducts or SolveQuasiNewton, or import its pattern.");

        ControlCheck.Validate(Control);
        arguments.CheckLengths(structure.N, structure.M);
        var kind = new WorkspaceKind(supply, Control.SubproblemDirect, Control.SpaceCritical, Control.Threads, Control.FactorPrecision, Control.LinearSolver);
        if (workspace?.Kind == kind)
            return workspace;

        workspace?.Dispose();
        workspace = null;
        try
        {
            return workspace = new(kind, structure, Names, supervisor, Delegates, linearSolver);
        }
        catch (OutOfMemoryException)
        {
            throw OutOfMemory("the solver's work vectors");
        }
    }

    private void Release()
    {
        workspace?.Dispose();
        (workspace, structure, Checkpoint) = (null, null, null);
    }
}
