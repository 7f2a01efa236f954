namespace Expo.Native.Ipopt;

/// <summary>What CreateIpoptProblem is told about the functions.</summary>
internal sealed record IpoptCallbacks(int JacobianCount, int HessianCount, int FirstIndex, nint F, nint G, nint Gradient, nint Jacobian, nint Hessian);

/// <summary>Ipopt's five callbacks as Expo's three, for one solve. C's bool is one byte.</summary>
internal sealed unsafe class IpoptFunctions(IpoptCallbacks callbacks, int m, ReadOnlySpan<double> start, nint user)
    : IProblemFunctions<double>, IGradient<double>
{
    // The callbacks' x is not const, so they get a copy. No array is NULL, even when it is empty.
    private readonly double[] copy = [.. start], lambda = new double[m + 1];
    private double[]? last;

    public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c)
    {
        f = double.NaN;
        fixed (double* at = copy, objective = &f, constraints = c)
        {
            return Vector(callbacks.F, x, objective)
                && (m == 0
                    || ((delegate* unmanaged<int, double*, byte, int, double*, nint, byte>)callbacks.G)(copy.Length, at, MoveTo(x), m, constraints, user) != 0);
        }
    }

    public bool EvalG(ReadOnlySpan<double> x, Span<double> g) => EvalGj(x, g, []);

    public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j)
    {
        fixed (double* gradient = g, values = j)
            return Vector(callbacks.Gradient, x, gradient) && (j.IsEmpty || Jacobian(MoveTo(x), null, null, values));
    }

    public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h)
    {
        for (int i = 0; i < m; i++)
            lambda[i] = -y[i];
        fixed (double* values = h)
            return h.IsEmpty || Hessian(MoveTo(x), null, null, values);
    }

    /// <exception cref="ArgumentException">The callback fails, or gives an index out of range.</exception>
    public Entries JacobianEntries() =>
        ReadEntries(isHessian: false) ?? throw new ArgumentException("eval_jac_g returned false when it was asked for the Jacobian's rows and columns.");

    /// <summary>Null if there is no callback, or it declines.</summary>
    public Entries? HessianEntries() => callbacks.Hessian == 0 ? null : ReadEntries(isHessian: true);

    private Entries? ReadEntries(bool isHessian)
    {
        int count = isHessian ? callbacks.HessianCount : callbacks.JacobianCount, rowCount = isHessian ? copy.Length : m;
        var entries = new Entries(new int[count], new int[count]);
        fixed (int* rows = entries.Rows, columns = entries.Columns)
        {
            if (count > 0 && !(isHessian ? Hessian(0, rows, columns, null) : Jacobian(0, rows, columns, null)))
                return null;

            for (int k = 0; k < count; k++)
            {
                (int i, int j) = (rows[k] - callbacks.FirstIndex, columns[k] - callbacks.FirstIndex);
                if ((uint)i >= rowCount || (uint)j >= copy.Length)
                {
                    throw new ArgumentException(FormattableString.Invariant(
                        $"Entry {k} of the {(isHessian ? "Hessian" : "Jacobian")} is at ({rows[k]}, {columns[k]}), ")
                        + FormattableString.Invariant($"but the matrix is {rowCount} by {copy.Length} and its indices start at {callbacks.FirstIndex}."));
                }

                (rows[k], columns[k]) = isHessian && j > i ? (j, i) : (i, j);
            }
        }

        return entries;
    }

    // Returns Ipopt's new_x.
    private byte MoveTo(ReadOnlySpan<double> x)
    {
        bool isNew = last is null || !x.SequenceEqual(last);
        x.CopyTo(last ??= new double[x.Length]);
        x.CopyTo(copy);
        return isNew ? (byte)1 : (byte)0;
    }

    private bool Vector(nint callback, ReadOnlySpan<double> x, double* values)
    {
        fixed (double* at = copy)
            return ((delegate* unmanaged<int, double*, byte, double*, nint, byte>)callback)(copy.Length, at, MoveTo(x), values, user) != 0;
    }

    private bool Jacobian(byte isNew, int* rows, int* columns, double* values)
    {
        fixed (double* at = copy)
        {
            return ((delegate* unmanaged<int, double*, byte, int, int, int*, int*, double*, nint, byte>)callbacks.Jacobian)(
                copy.Length, at, isNew, m, callbacks.JacobianCount, rows, columns, values, user) != 0;
        }
    }

    private bool Hessian(byte isNew, int* rows, int* columns, double* values)
    {
        fixed (double* at = copy, multipliers = lambda)
        {
            return ((delegate* unmanaged<int, double*, byte, double, int, double*, byte, int, int*, int*, double*, nint, byte>)callbacks.Hessian)(
                copy.Length, at, isNew, 1, m, multipliers, values is null ? (byte)0 : (byte)1, callbacks.HessianCount, rows, columns, values, user) != 0;
        }
    }
}
