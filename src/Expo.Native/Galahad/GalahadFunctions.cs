namespace Expo.Native.Galahad;

/// <summary>The three callbacks of expo_solve_hessian_direct.</summary>
internal sealed unsafe class GalahadFunctions(nint evalFc, nint evalGj, nint evalHl, int m, nint user) : IProblemFunctions<double>
{
    public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c)
    {
        f = double.NaN;
        fixed (double* at = x, objective = &f, constraints = c)
            return ((delegate* unmanaged<int, int, double*, double*, double*, nint, int>)evalFc)(x.Length, m, at, objective, constraints, user) == 0;
    }

    public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j) => Call(evalGj, x, g, j);

    public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h) => Call(evalHl, x, y, h);

    private bool Call(nint callback, ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> matrix)
    {
        fixed (double* at = x, first = vector, second = matrix)
            return ((delegate* unmanaged<int, int, int, double*, double*, double*, nint, int>)callback)(
                x.Length, m, matrix.Length, at, first, second, user) == 0;
    }
}
