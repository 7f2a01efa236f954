using System.Runtime.InteropServices;

namespace Expo.Benchmarks.Ldl;

/// <summary>Sequential MUMPS 5.5 for symmetric indefinite matrices, with its default ordering and scaling.</summary>
internal sealed unsafe partial class Mumps : IDisposable
{
    // Offsets into DMUMPS_STRUC_C, from dmumps_c.h of that version.
    private const int Bytes = 8360, Symmetry = 0, Host = 4, Job = 8, Communicator = 12, Icntl = 16, Cntl = 2256;
    private const int Order = 5416, Count = 5432, Rows = 5440, Columns = 5448, Values = 5456, Infog = 6048;

    private const int Initialize = -1, Terminate = -2, Analyse = 1, Factor = 2, World = -987654, Indefinite = 2;
    private const int IntegerSpaceShort = -8, RealSpaceShort = -9, MostExtraPercent = 1_000_000;

    private readonly byte* state = (byte*)NativeMemory.AllocZeroed(Bytes);
    private readonly List<GCHandle> pinned = [];

    public Mumps(Entries matrix, double threshold)
    {
        (At<int>(Symmetry), At<int>(Host), At<int>(Communicator)) = (Indefinite, 1, World);
        Call(Initialize);
        Control(1) = Control(2) = Control(3) = Control(4) = 0;

        // Without ScaLAPACK at the root, so that the inertia is right.
        Control(13) = 1;
        (At<double>(Cntl), At<int>(Order), At<long>(Count)) = (threshold, matrix.Order, matrix.Values.Length);
        At<nint>(Rows) = Pin(Array.ConvertAll(matrix.Rows, row => row + 1));
        At<nint>(Columns) = Pin(Array.ConvertAll(matrix.Columns, column => column + 1));
        At<nint>(Values) = Pin(matrix.Values);
        AnalysisSeconds = Stopwatches.Seconds(() => Call(Analyse));
    }

    public double AnalysisSeconds { get; }

    /// <summary>INFOG(1): negative after a failure.</summary>
    public int Status => At<int>(Infog);

    public int Negative => At<int>(Infog + (11 * sizeof(int)));

    /// <summary>Factorises, with more work space if need be. The larger allowance is kept for the next call.</summary>
    public void Factorize()
    {
        for (Call(Factor); Status is IntegerSpaceShort or RealSpaceShort && Control(14) < MostExtraPercent; Call(Factor))
            Control(14) *= 2;
    }

    public void Dispose()
    {
        Call(Terminate);
        NativeMemory.Free(state);
        pinned.ForEach(handle => handle.Free());
    }

    [LibraryImport("libdmumps_seq-5.5.so", EntryPoint = "dmumps_c")]
    private static partial void Dmumps(byte* state);

    private ref TField At<TField>(int offset)
        where TField : unmanaged => ref *(TField*)(state + offset);

    private ref int Control(int number) => ref At<int>(Icntl + ((number - 1) * sizeof(int)));

    private void Call(int job)
    {
        At<int>(Job) = job;
        Dmumps(state);
    }

    private nint Pin(Array array)
    {
        pinned.Add(GCHandle.Alloc(array, GCHandleType.Pinned));
        return pinned[^1].AddrOfPinnedObject();
    }
}
