using System.Diagnostics;

namespace Expo.Mumps.Native;

/// <summary>The few calls needed of the MPI that MUMPS is linked with: Open MPI, or one with MPICH's binary interface.</summary>
internal sealed unsafe class Mpi : IDisposable
{
    // From MPICH's mpi.h. Its handles are numbers, where Open MPI's are the addresses of exported objects.
    private const int MpichWorld = 0x44000000, MpichByte = 0x4c00010d;

    private const int ThreadSerialized = 2, StatusBytes = 64;

    // A blocking call would spin for as long as rank 0 reads or evaluates. Beyond this wait, a millisecond's sleep delays little.
    private static readonly TimeSpan LongestSpin = TimeSpan.FromMilliseconds(20);

    private readonly MumpsLibrary library;
    private readonly nint world, bytes;
    private readonly delegate* unmanaged<void*, int, nint, int, nint, nint*, int> broadcast;
    private readonly delegate* unmanaged<nint*, int*, byte*, int> test;
    private readonly bool wasStartedHere;

    /// <summary>Starts MPI, unless the program has.</summary>
    public Mpi(MumpsLibrary library)
    {
        this.library = library;
        broadcast = (delegate* unmanaged<void*, int, nint, int, nint, nint*, int>)Export("MPI_Ibcast");
        test = (delegate* unmanaged<nint*, int*, byte*, int>)Export("MPI_Test");
        (world, bytes) = Has("ompi_mpi_comm_world") ? (Export("ompi_mpi_comm_world"), Export("ompi_mpi_byte"))
            : Has("MPIR_Dup_fn") ? (MpichWorld, MpichByte)
            : throw new MumpsException($"{library.Name} is linked with an MPI that is neither Open MPI nor of MPICH's family. {MumpsLibrary.Advice}");

        if (Ask("MPI_Finalized") != 0)
            throw new InvalidOperationException("MPI has ended, and cannot start twice in one process; do all solves inside one call of MumpsSession.Run.");
        if (wasStartedHere = Ask("MPI_Initialized") == 0)
            Start();
        (Rank, Size) = (AskWorld("MPI_Comm_rank"), AskWorld("MPI_Comm_size"));
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Sends rank 0's value to all others. MPI itself ends the job on an error.</summary>
    public TValue Broadcast<TValue>(TValue value)
        where TValue : unmanaged
    {
        nint request = 0;
        int isDone = 0;
        byte* status = stackalloc byte[StatusBytes];
        long start = Stopwatch.GetTimestamp();
        broadcast(&value, sizeof(TValue), bytes, 0, world, &request);
        for (test(&request, &isDone, status); isDone == 0; test(&request, &isDone, status))
            Thread.Sleep(Stopwatch.GetElapsedTime(start) < LongestSpin ? 0 : 1);
        return value;
    }

    public void Dispose()
    {
        if (wasStartedHere)
            ((delegate* unmanaged<int>)Export("MPI_Finalize"))();
    }

    private void Start()
    {
        // Without mpirun, Open MPI 4 would start a daemon in case the program spawns others. .NET's own variables do not reach C.
        if (NativeLibrary.TryGetExport(library.Handle, "setenv", out nint setenv))
        {
            fixed (byte* name = "OMPI_MCA_ess_singleton_isolated\0"u8, value = "1\0"u8)
                ((delegate* unmanaged<byte*, byte*, int, int>)setenv)(name, value, 0);
        }

        int provided;
        ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(null, null, ThreadSerialized, &provided);
    }

    private int Ask(string function)
    {
        int answer;
        ((delegate* unmanaged<int*, int>)Export(function))(&answer);
        return answer;
    }

    private int AskWorld(string function)
    {
        int answer;
        ((delegate* unmanaged<nint, int*, int>)Export(function))(world, &answer);
        return answer;
    }

    private bool Has(string symbol) => NativeLibrary.TryGetExport(library.Handle, symbol, out _);

    // The loader searches the library's dependencies too, so this finds the very MPI that MUMPS calls.
    private nint Export(string symbol) => NativeLibrary.TryGetExport(library.Handle, symbol, out nint address)
        ? address
        : throw new MumpsException($"{library.Name} was built without MPI: it lacks {symbol}. {MumpsLibrary.Advice}");
}
