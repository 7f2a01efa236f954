using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Expo.Modeling;

namespace Expo.Benchmarks.Ipopt;

/// <summary>
/// Ipopt's five callbacks on Expo's three. What one call computes is kept for the next at the same
/// point, so Ipopt pays for no evaluation that Expo would not.
/// </summary>
internal sealed unsafe class IpoptCallbacks(Problem<double> problem, IProblemFunctions<double> functions, double timeLimit)
{
    // The Hessian callback always includes f. Where Ipopt wants it left out, this weight does so in one call.
    private static readonly double NegligibleWeight = Math.ScaleB(1, -300);

    private readonly Problem<double> problem = problem;
    private readonly IProblemFunctions<double> functions = functions;
    private readonly long deadline = Stopwatch.GetTimestamp() + (long)(timeLimit * Stopwatch.Frequency);
    private readonly double[] c = new double[problem.ConstraintCount], y = new double[problem.ConstraintCount];
    private readonly double[] g = new double[problem.VariableCount], jacobian = new double[problem.JacobianRows.Length];
    private double f;
    private bool hasValues, hasGradients, valuesExist, gradientsExist;

    public int Iterations { get; private set; }

    [UnmanagedCallersOnly]
    public static int Objective(int n, double* x, byte isNew, double* f, nint self) =>
        At(self, isNew) is var callbacks && callbacks.Values(new(x, n)) ? Deliver([callbacks.f], f) : 0;

    [UnmanagedCallersOnly]
    public static int Constraints(int n, double* x, byte isNew, int m, double* c, nint self) =>
        At(self, isNew) is var callbacks && callbacks.Values(new(x, n)) ? Deliver(callbacks.c, c) : 0;

    [UnmanagedCallersOnly]
    public static int Gradient(int n, double* x, byte isNew, double* g, nint self) =>
        At(self, isNew) is var callbacks && callbacks.Gradients(new(x, n)) ? Deliver(callbacks.g, g) : 0;

    [UnmanagedCallersOnly]
    public static int Jacobian(int n, double* x, byte isNew, int m, int count, int* rows, int* columns, double* values, nint self)
    {
        IpoptCallbacks callbacks = At(self, isNew);
        if (values is null)
            return Pattern(callbacks.problem.JacobianRows.Span, callbacks.problem.JacobianColumns.Span, rows, columns);
        return callbacks.Gradients(new(x, n)) ? Deliver(callbacks.jacobian, values) : 0;
    }

    /// <summary>σ∇²f + Σ λᵢ∇²cᵢ, which is σ times Expo's Hessian at y = −λ/σ.</summary>
    [UnmanagedCallersOnly]
    public static int Hessian(
        int n, double* x, byte isNew, double sigma, int m, double* lambda, byte isNewLambda, int count, int* rows, int* columns, double* values, nint self)
    {
        IpoptCallbacks callbacks = At(self, isNew);
        if (values is null)
            return Pattern(callbacks.problem.HessianRows.Span, callbacks.problem.HessianColumns.Span, rows, columns);

        double weight = sigma == 0 ? NegligibleWeight : sigma;
        Span<double> h = new(values, count);
        TensorPrimitives.Divide(new ReadOnlySpan<double>(lambda, m), -weight, callbacks.y);
        if (!callbacks.functions.EvalHl(new(x, n), callbacks.y, h))
            return 0;
        if (weight != 1)
            TensorPrimitives.Multiply(h, weight, h);
        return IsFinite(h) ? 1 : 0;
    }

    [UnmanagedCallersOnly]
    public static int Progress(
        int mode, int iteration, double objective, double primal, double dual, double mu, double step,
        double regularization, double dualLength, double primalLength, int trials, nint self)
    {
        IpoptCallbacks callbacks = At(self, isNew: 0);
        callbacks.Iterations = iteration;
        return Stopwatch.GetTimestamp() < callbacks.deadline ? 1 : 0;
    }

    private static IpoptCallbacks At(nint self, byte isNew)
    {
        IpoptCallbacks callbacks = GCHandle<IpoptCallbacks>.FromIntPtr(self).Target;
        if (isNew != 0)
            callbacks.hasValues = callbacks.hasGradients = false;
        return callbacks;
    }

    private static bool IsFinite(ReadOnlySpan<double> values) => values.IsEmpty || TensorPrimitives.IsFiniteAll(values);

    private static int Deliver(ReadOnlySpan<double> values, double* destination)
    {
        values.CopyTo(new(destination, values.Length));
        return IsFinite(values) ? 1 : 0;
    }

    private static int Pattern(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, int* rowDestination, int* columnDestination)
    {
        rows.CopyTo(new(rowDestination, rows.Length));
        columns.CopyTo(new(columnDestination, columns.Length));
        return 1;
    }

    private bool Values(ReadOnlySpan<double> x)
    {
        if (!hasValues)
            (valuesExist, hasValues) = (functions.EvalFc(x, out f, c), true);
        return valuesExist;
    }

    private bool Gradients(ReadOnlySpan<double> x)
    {
        if (!hasGradients)
            (gradientsExist, hasGradients) = (functions.EvalGj(x, g, jacobian), true);
        return gradientsExist;
    }
}
