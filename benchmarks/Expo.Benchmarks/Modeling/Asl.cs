using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Expo.Benchmarks.Modeling;

/// <summary>The AMPL Solver Library (Debian's libamplsolver-dev). Its interface is C macros, so gcc builds a small bridge.</summary>
internal sealed unsafe class Asl
{
    private const string Bridge = """
        #include "asl_pfgh.h"

        ASL *open_problem(char *path, int *sizes) {
            ASL *asl = ASL_alloc(ASL_read_pfgh);
            FILE *file = jac0dim(path, (fint)strlen(path));
            pfgh_read(file, ASL_findgroups);
            sizes[0] = nzc;
            sizes[1] = sphsetup(-1, n_obj > 0, n_con > 0, 1);
            return asl;
        }

        double evaluate(ASL *asl, double *x, double *y, double *c, double *g, double *j, double *h) {
            static double weights[16] = { 1 };
            double f = 0;
            fint error = 0;
            xknown(x);
            if (n_obj > 0) f = objval(0, x, &error);
            if (n_con > 0) conval(x, c, &error);
            if (n_obj > 0) objgrd(0, x, g, &error);
            if (n_con > 0) jacval(x, j, &error);
            sphes(h, -1, n_obj > 0 ? weights : 0, n_con > 0 ? y : 0);
            xunknown();
            return error ? 0.0 / 0.0 : f;
        }

        int read_solution(ASL *asl, char *path, double *x, double *y, char *message, int room) {
            double *primal = 0, *dual = 0;
            solve_result_num = -1;
            char *text = fread_soln(path, &primal, &dual);
            if (!text) return -1;
            strncpy(message, text, room - 1);
            if (primal) memcpy(x, primal, n_var * sizeof(double));
            if (dual) memcpy(y, dual, n_con * sizeof(double));
            return solve_result_num;
        }
        """;

    private readonly nint library;

    public Asl()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("expo-asl-");
        try
        {
            string source = Path.Combine(folder.FullName, "bridge.c"), output = Path.ChangeExtension(source, ".so");
            File.WriteAllText(source, Bridge);
            using Process gcc = Process.Start(
                "gcc", ["-O2", "-shared", "-fPIC", "-I/usr/include/ampl-netlib-solvers", source, "-o", output, "-lamplsolver", "-lm"]);
            gcc.WaitForExit();
            library = gcc.ExitCode == 0 ? NativeLibrary.Load(output) : throw new InvalidOperationException("This benchmark needs gcc and libamplsolver-dev.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public AslProblem Open(string path)
    {
        int* sizes = stackalloc int[2];
        fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'))
        {
            nint handle = ((delegate* unmanaged<byte*, int*, nint>)NativeLibrary.GetExport(library, "open_problem"))(name, sizes);
            return new(library, handle, sizes[0], sizes[1]);
        }
    }
}

/// <summary>A .nl file as the AMPL Solver Library has read it, with partial separability found, as Ipopt asks.</summary>
internal sealed unsafe class AslProblem(nint library, nint handle, int jacobianCount, int hessianCount)
{
    private readonly nint evaluate = NativeLibrary.GetExport(library, "evaluate");
    private readonly double[] jacobian = new double[jacobianCount], hessian = new double[hessianCount];

    /// <summary>Evaluates the functions, the gradient, the Jacobian and the Hessian, and returns the objective.</summary>
    public double Evaluate(double[] x, double[] y, double[] c, double[] g)
    {
        fixed (double* px = x, py = y, pc = c, pg = g, pj = jacobian, ph = hessian)
            return ((delegate* unmanaged<nint, double*, double*, double*, double*, double*, double*, double>)evaluate)(handle, px, py, pc, pg, pj, ph);
    }

    /// <summary>Reads a .sol file into x and y. The code is −1 if the library rejects the file.</summary>
    public (int Code, string Message) ReadSolution(string path, double[] x, double[] y)
    {
        var message = new byte[4096];
        fixed (byte* name = Encoding.UTF8.GetBytes(path + '\0'), text = message)
        fixed (double* px = x, py = y)
        {
            int code = ((delegate* unmanaged<nint, byte*, double*, double*, byte*, int, int>)NativeLibrary.GetExport(library, "read_solution"))(
                handle, name, px, py, text, message.Length);
            return (code, Encoding.UTF8.GetString(message).TrimEnd('\0', '\n'));
        }
    }
}
