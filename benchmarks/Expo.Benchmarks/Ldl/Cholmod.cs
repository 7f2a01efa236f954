using System.Runtime.InteropServices;

namespace Expo.Benchmarks.Ldl;

/// <summary>CHOLMOD 3 with its defaults, which on a large mesh are METIS and the supernodal factorisation.</summary>
internal sealed unsafe partial class Cholmod : IDisposable
{
    private const string Library = "libcholmod.so.3";
    private const int CommonBytes = 1 << 14, Lower = -1, Real = 1;

    private readonly void* common = NativeMemory.AllocZeroed(CommonBytes);
    private void* matrix;
    private Factor* factor;

    public Cholmod(Entries entries)
    {
        _ = Start(common);
        nuint order = (nuint)entries.Order, count = (nuint)entries.Values.Length;
        fixed (int* rows = entries.Rows, columns = entries.Columns)
        fixed (double* values = entries.Values)
        {
            var triplet = new Triplet
            {
                Rows = order,
                Columns = order,
                Capacity = count,
                Count = count,
                I = rows,
                J = columns,
                X = values,
                Symmetry = Lower,
                Kind = Real,
            };
            matrix = TripletToSparse(&triplet, count, common);
        }

        factor = Analyze(matrix, common);
    }

    public void Factorize()
    {
        if (Factorize(matrix, factor, common) == 0 || factor->Completed != factor->Order || factor->IsSupernodal == 0)
            throw new InvalidOperationException("CHOLMOD did not complete a supernodal factorisation.");
    }

    public void Dispose()
    {
        _ = FreeFactor(ref factor, common);
        _ = FreeSparse(ref matrix, common);
        _ = Finish(common);
        NativeMemory.Free(common);
    }

    [LibraryImport(Library, EntryPoint = "cholmod_start")]
    private static partial int Start(void* common);

    [LibraryImport(Library, EntryPoint = "cholmod_triplet_to_sparse")]
    private static partial void* TripletToSparse(Triplet* triplet, nuint capacity, void* common);

    [LibraryImport(Library, EntryPoint = "cholmod_analyze")]
    private static partial Factor* Analyze(void* matrix, void* common);

    [LibraryImport(Library, EntryPoint = "cholmod_factorize")]
    private static partial int Factorize(void* matrix, Factor* factor, void* common);

    [LibraryImport(Library, EntryPoint = "cholmod_free_factor")]
    private static partial int FreeFactor(ref Factor* factor, void* common);

    [LibraryImport(Library, EntryPoint = "cholmod_free_sparse")]
    private static partial int FreeSparse(ref void* matrix, void* common);

    [LibraryImport(Library, EntryPoint = "cholmod_finish")]
    private static partial int Finish(void* common);

    [StructLayout(LayoutKind.Sequential, Size = 80)]
    private struct Triplet
    {
        public nuint Rows, Columns, Capacity, Count;
        public void* I, J, X, Z;
        public int Symmetry, IndexKind, Kind;
    }

    [StructLayout(LayoutKind.Explicit)]
    private struct Factor
    {
        [FieldOffset(0)] public nuint Order;
        [FieldOffset(8)] public nuint Completed;
        [FieldOffset(184)] public int IsSupernodal;
    }
}
