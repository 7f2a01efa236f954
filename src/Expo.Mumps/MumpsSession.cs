namespace Expo.Mumps;

/// <summary>MUMPS on all ranks of an MPI job, as rank 0 sees it. Give it to <c>Control.LinearSolver</c>, or make solvers with it.</summary>
public sealed class MumpsSession : ISymmetricSolverFactory
{
    private readonly Crew crew;

    internal MumpsSession(Crew crew)
    {
        this.crew = crew;
        Name = FormattableString.Invariant($"MUMPS {crew.Version} on {Ranks} {(Ranks == 1 ? "rank" : "ranks")}");
    }

    /// <summary>The number of ranks, which is 1 without <c>mpirun</c>.</summary>
    public int Ranks => crew.Size;

    /// <summary>MUMPS's version and the number of ranks.</summary>
    public string Name { get; }

    /// <summary>
    /// Runs a program on rank 0, while the other ranks serve its factorisations. However it ends, they return too.
    /// MPI cannot start twice, so call this once in a process, unless you start and end MPI yourself.
    /// </summary>
    /// <param name="program">All the work that uses MUMPS. An exception from it reaches the caller unchanged.</param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <returns>The program's result on rank 0, and 0 on the others: an exit code.</returns>
    /// <exception cref="MumpsException">MUMPS or MPI is missing or of an unknown kind, or an option is wrong.</exception>
    /// <exception cref="InvalidOperationException">MPI has already ended in this process.</exception>
    public static int Run(Func<MumpsSession, int> program, MumpsOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(program);
        var crew = new Crew(options ?? new());
        if (!crew.Leads)
        {
            // A rank that fails must not wait for the others to end MPI. Its exit has the launcher end them.
            crew.Serve();
            crew.Dispose();
            return 0;
        }

        // Unlike a finally block, this runs even if nobody else catches the exception.
        int result;
        try
        {
            result = program(new(crew));
        }
        catch
        {
            crew.Dispose();
            throw;
        }

        crew.Dispose();
        return result;
    }

    /// <summary>Makes a solver in float or double; null for any other type. It lasts until it is disposed of or the session ends.</summary>
    /// <inheritdoc/>
    public ISymmetricSolver<T, TInt>? Create<T, TInt>(LdlOptions<T> options)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        return typeof(T) == typeof(double) || (typeof(T) == typeof(float) && crew.HasSingle) ? new MumpsSolver<T, TInt>(crew, options) : null;
    }
}
