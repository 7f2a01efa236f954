using System.Reflection;
using System.Runtime.InteropServices;

namespace Expo.Benchmarks.Ipopt;

/// <summary>
/// Ipopt's C interface. Its Bool is an int up to 3.13 and one byte from 3.14, so every Bool is read as
/// a byte and written as an int, which is right for both.
/// </summary>
internal static unsafe partial class IpoptLibrary
{
    private const string Alias = "ipopt";

    private static readonly string[] CppRuntime = ["libstdc++.so.6", "libgcc_s.so.1"];

    private static readonly string Location =
        Variable("EXPO_IPOPT")
            ?? ((Variable("EXPO_PEERS") ?? Variable("CONDA_PREFIX")) is { } prefix ? Path.Combine(prefix, "lib", "libipopt.so") : "libipopt.so.3");

    static IpoptLibrary() =>
        NativeLibrary.SetDllImportResolver(Assembly.GetExecutingAssembly(), (name, _, _) => name == Alias ? NativeLibrary.Load(Location) : 0);

    /// <summary>The C++ runtime that lies beside the library. A conda build needs it loaded before .NET loads the system's older one.</summary>
    public static IEnumerable<string> Preloads =>
        Path.GetDirectoryName(Location) is { Length: > 0 } folder ? CppRuntime.Select(name => Path.Combine(folder, name)).Where(File.Exists) : [];

    /// <summary>The library and its BLAS, in words.</summary>
    /// <exception cref="DllNotFoundException">It is not installed.</exception>
    public static string Describe()
    {
        if (!NativeLibrary.TryLoad(Location, out nint library))
            throw new DllNotFoundException(
                $"{Location} cannot be loaded. Name a conda environment with ipopt 3.14 in EXPO_PEERS, or Ipopt's library in EXPO_IPOPT.");

        return NativeLibrary.TryGetExport(library, "openblas_get_corename", out nint kernel)
            ? $"{Location}, on OpenBLAS with {Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)kernel)())} kernels"
            : $"{Location}, on a BLAS other than OpenBLAS, which may hold it back";
    }

    [LibraryImport(Alias)]
    public static partial nint CreateIpoptProblem(
        int n, ReadOnlySpan<double> xLower, ReadOnlySpan<double> xUpper, int m, ReadOnlySpan<double> cLower, ReadOnlySpan<double> cUpper,
        int jacobianCount, int hessianCount, int indexBase,
        delegate* unmanaged<int, double*, byte, double*, nint, int> objective,
        delegate* unmanaged<int, double*, byte, int, double*, nint, int> constraints,
        delegate* unmanaged<int, double*, byte, double*, nint, int> gradient,
        delegate* unmanaged<int, double*, byte, int, int, int*, int*, double*, nint, int> jacobian,
        delegate* unmanaged<int, double*, byte, double, int, double*, byte, int, int*, int*, double*, nint, int> hessian);

    [LibraryImport(Alias)]
    public static partial void FreeIpoptProblem(nint problem);

    [LibraryImport(Alias, StringMarshalling = StringMarshalling.Utf8)]
    public static partial byte AddIpoptStrOption(nint problem, string keyword, string value);

    [LibraryImport(Alias, StringMarshalling = StringMarshalling.Utf8)]
    public static partial byte AddIpoptNumOption(nint problem, string keyword, double value);

    [LibraryImport(Alias, StringMarshalling = StringMarshalling.Utf8)]
    public static partial byte AddIpoptIntOption(nint problem, string keyword, int value);

    [LibraryImport(Alias)]
    public static partial byte SetIntermediateCallback(
        nint problem, delegate* unmanaged<int, int, double, double, double, double, double, double, double, double, int, nint, int> callback);

    [LibraryImport(Alias)]
    public static partial int IpoptSolve(
        nint problem, Span<double> x, Span<double> c, out double objective, Span<double> lambda, Span<double> zLower, Span<double> zUpper, nint userData);

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
