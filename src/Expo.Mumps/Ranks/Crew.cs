namespace Expo.Mumps.Ranks;

/// <summary>Keeps the ranks in step: rank 0 announces each call of MUMPS, and the others make it too.</summary>
internal sealed class Crew : IDisposable
{
    /// <summary>The collector cannot see factors. Beside making this many megabytes of them, a collection costs little.</summary>
    public const int WorthCollecting = 256;

    // Ctrl-C reaches all ranks, and rank 0 needs the others for this long at most if it is to report its best point.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    // From this many ranks on, rank 0 takes no share of the factor: the problem that it holds is then about as large as a share.
    private const int RanksThatSpareTheFirst = 4;

    private readonly MumpsLibrary inDouble;
    private readonly MumpsLibrary? inSingle;
    private readonly string? outOfCoreFolder;
    private readonly Mpi mpi;
    private readonly Dictionary<int, Instance> instances = [];
    private readonly Dictionary<int, WeakReference> owners = [];

    // MUMPS has global state, so even separate instances must take turns.
    private readonly Lock gate = new();
    private int lastNumber;
    private bool hasEnded;

    public Crew(MumpsOptions options)
    {
        outOfCoreFolder = options.OutOfCoreFolder is { } folder ? Checked(folder) : null;
        inDouble = MumpsLibrary.Load(options.Library);
        inSingle = inDouble.TryLoadSingle();
        mpi = new(inDouble);
    }

    public bool Leads => mpi.Rank == 0;

    public int Size => mpi.Size;

    public string Version => inDouble.Version;

    public bool HasSingle => inSingle is not null;

    /// <summary>Makes an instance on every rank, and returns its number and rank 0's structure. Those whose owners were collected are freed first.</summary>
    public (int Number, Instance Instance) Open(object owner, bool isSingle)
    {
        lock (gate)
        {
            if (instances.Values.Sum(instance => (long)instance.Infog(17)) > WorthCollecting)
                GC.Collect();
            foreach (int abandoned in owners.Where(entry => !entry.Value.IsAlive).Select(entry => entry.Key).ToArray())
                Close(abandoned);
            Lead(new(Job.Initialize, ++lastNumber, isSingle));
            owners[lastNumber] = new(owner);
            return (lastNumber, instances[lastNumber]);
        }
    }

    public void Run(Job job, int instance)
    {
        lock (gate)
            Lead(new(job, instance));
    }

    /// <summary>Frees an instance on every rank, unless that is done.</summary>
    public void Close(int instance)
    {
        lock (gate)
        {
            if (owners.Remove(instance))
                Lead(new(Job.Terminate, instance));
        }
    }

    /// <summary>Follows rank 0 until it ends.</summary>
    public void Serve()
    {
        static void Delay(PosixSignalContext context) => Thread.Sleep(Grace);
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Delay), terminate =
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Delay);
        while (mpi.Broadcast(default(Request)) is { Job: not Job.Quit } request)
            Perform(request);
    }

    /// <summary>Ends MPI. Rank 0 first frees the instances that are left, with their files, and lets the others go.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (hasEnded)
                return;
            if (Leads)
            {
                foreach (int instance in owners.Keys.ToArray())
                    Close(instance);
                mpi.Broadcast(new Request(Job.Quit, 0));
            }

            hasEnded = true;
            mpi.Dispose();
        }
    }

    private static string Checked(string folder)
    {
        if (!Directory.Exists(folder))
            throw new MumpsException($"The out-of-core folder '{folder}' does not exist.");
        string full = Path.GetFullPath(folder);
        return Encoding.UTF8.GetByteCount(full) <= Layout.LongestPath
            ? full
            : throw new MumpsException($"The out-of-core folder '{full}' has a longer path than the {Layout.LongestPath} bytes that MUMPS takes.");
    }

    private void Lead(Request request)
    {
        if (hasEnded)
            throw new ObjectDisposedException(nameof(MumpsSession), "The session has ended; do all solves inside the call of MumpsSession.Run.");
        Perform(mpi.Broadcast(request));
    }

    private void Perform(Request request)
    {
        if (request.Job == Job.Initialize)
        {
            MumpsLibrary library = !request.IsSingle
                ? inDouble
                : inSingle ?? throw new MumpsException($"Rank {mpi.Rank} has no single-precision library beside {inDouble.Name}.");
            instances[request.Instance] = new(library, hostWorks: Size < RanksThatSpareTheFirst, outOfCoreFolder);
        }

        instances[request.Instance].Run(request.Job);
        if (request.Job == Job.Terminate)
            instances.Remove(request.Instance);
    }
}
