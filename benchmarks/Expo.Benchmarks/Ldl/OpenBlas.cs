using System.Runtime.InteropServices;

namespace Expo.Benchmarks.Ldl;

/// <summary>OpenBLAS on one thread, with the best kernels for this processor. It must be prepared before any peer loads it.</summary>
internal static unsafe partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";
    private const int ColumnMajor = 102, Plain = 111, Transposed = 112;

    /// <summary>Sets the environment that OpenBLAS and OpenMP read as they load, and returns the name of the kernels.</summary>
    public static string Prepare()
    {
        _ = Unset("OPENBLAS_L2_SIZE");
        _ = System.Runtime.Intrinsics.X86.Avx512F.IsSupported ? Set("OPENBLAS_CORETYPE", "SkylakeX", 1) : Unset("OPENBLAS_CORETYPE");
        _ = Set("OPENBLAS_NUM_THREADS", "1", 1);
        _ = Set("OMP_THREAD_LIMIT", "1", 1);
        return $"OpenBLAS kernels: {Marshal.PtrToStringAnsi(CoreName())}, one thread";
    }

    /// <summary>c −= a·aᵀ, on square matrices.</summary>
    public static void SubtractSquare<T>(int order, T[] a, T[] c)
        where T : unmanaged
    {
        fixed (T* left = a, target = c)
        {
            if (typeof(T) == typeof(double))
                Dgemm(ColumnMajor, Plain, Transposed, order, order, order, -1, left, order, left, order, 1, target, order);
            else
                Sgemm(ColumnMajor, Plain, Transposed, order, order, order, -1, left, order, left, order, 1, target, order);
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Set(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "unsetenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Unset(string name);

    [LibraryImport(Library, EntryPoint = "openblas_get_corename")]
    private static partial nint CoreName();

    [LibraryImport(Library, EntryPoint = "cblas_dgemm")]
    private static partial void Dgemm(
        int layout, int formA, int formB, int m, int n, int k, double alpha, void* a, int lda, void* b, int ldb, double beta, void* c, int ldc);

    [LibraryImport(Library, EntryPoint = "cblas_sgemm")]
    private static partial void Sgemm(
        int layout, int formA, int formB, int m, int n, int k, float alpha, void* a, int lda, void* b, int ldb, float beta, void* c, int ldc);
}
