using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Expo.Benchmarks.Quadruple;

/// <summary>Loops over gcc's __float128, compiled on the spot so that no call crosses the managed boundary inside a loop.</summary>
internal sealed unsafe class Quadmath : IDisposable
{
    private const string Source = """
        #include <quadmath.h>
        typedef __float128 quad __attribute__((aligned(8)));
        #define LOOP(name, value) void loop_##name(const quad *a, const quad *b, quad *r, int n) { for (int i = 0; i < n; i++) r[i] = value; }
        LOOP(add, a[i] + b[i])
        LOOP(multiply, a[i] * b[i])
        LOOP(divide, a[i] / b[i])
        LOOP(fma, fmaq(a[i], b[i], a[i]))
        LOOP(sqrt, sqrtq(a[i]))
        LOOP(exp, expq(a[i]))
        LOOP(log, logq(a[i]))
        LOOP(sin, sinq(a[i]))
        LOOP(atan, atanq(a[i]))
        LOOP(pow, powq(a[i], b[i]))
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("expo-quadmath");
    private readonly nint library;

    public Quadmath()
    {
        string source = Path.Combine(folder.FullName, "loops.c"), output = Path.Combine(folder.FullName, "loops.so");
        File.WriteAllText(source, Source);
        using Process compiler = Process.Start("gcc", ["-O2", "-march=native", "-shared", "-fPIC", source, "-o", output, "-lquadmath"]);
        compiler.WaitForExit();
        library = compiler.ExitCode == 0 ? NativeLibrary.Load(output) : throw new InvalidOperationException("This benchmark needs gcc with libquadmath.");
    }

    public Action Loop(string name, Float128[] a, Float128[] b, Float128[] results)
    {
        nint loop = NativeLibrary.GetExport(library, "loop_" + name);
        return () =>
        {
            fixed (Float128* first = a, second = b, result = results)
                ((delegate* unmanaged<Float128*, Float128*, Float128*, int, void>)loop)(first, second, result, results.Length);
        };
    }

    public void Dispose()
    {
        NativeLibrary.Free(library);
        folder.Delete(recursive: true);
    }
}
