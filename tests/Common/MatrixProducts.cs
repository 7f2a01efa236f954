namespace Expo.Tests;

/// <summary>Offers a problem's derivatives as products only, as a user without matrices would.</summary>
internal sealed class MatrixProducts<T>(
    IProblemFunctions<T> functions, int n, int m,
    ReadOnlyMemory<int> jacobianRows, ReadOnlyMemory<int> jacobianColumns, ReadOnlyMemory<int> hessianRows, ReadOnlyMemory<int> hessianColumns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] gradient = new T[n];
    private readonly T[] jacobian = new T[jacobianRows.Length];
    private readonly T[] hessian = new T[hessianRows.Length];
    private readonly T[] jacobianX = [.. Enumerable.Repeat(T.NaN, n)];
    private readonly T[] hessianX = [.. Enumerable.Repeat(T.NaN, n)];
    private readonly T[] hessianY = new T[m];

    public bool Gradient(ReadOnlySpan<T> x, Span<T> g)
    {
        bool evaluated = MoveJacobianTo(x);
        gradient.CopyTo(g);
        return evaluated;
    }

    public bool JacobianProduct(ReadOnlySpan<T> x, bool transpose, ReadOnlySpan<T> v, Span<T> product)
    {
        ReadOnlySpan<int> to = (transpose ? jacobianColumns : jacobianRows).Span, from = (transpose ? jacobianRows : jacobianColumns).Span;
        if (!MoveJacobianTo(x))
            return false;
        for (int k = 0; k < jacobian.Length; k++)
            product[to[k]] += jacobian[k] * v[from[k]];
        return true;
    }

    public bool HessianProduct(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> v, Span<T> product)
    {
        if (!x.SequenceEqual(hessianX) || !y.SequenceEqual(hessianY))
        {
            hessianX[0] = T.NaN;
            if (!functions.EvalHl(x, y, hessian))
                return false;
            x.CopyTo(hessianX);
            y.CopyTo(hessianY);
        }

        ReadOnlySpan<int> rows = hessianRows.Span, columns = hessianColumns.Span;
        for (int k = 0; k < hessian.Length; k++)
        {
            product[rows[k]] += hessian[k] * v[columns[k]];
            if (rows[k] != columns[k])
                product[columns[k]] += hessian[k] * v[rows[k]];
        }

        return true;
    }

    private bool MoveJacobianTo(ReadOnlySpan<T> x)
    {
        if (x.SequenceEqual(jacobianX))
            return true;

        jacobianX[0] = T.NaN;
        if (!functions.EvalGj(x, gradient, jacobian))
            return false;
        x.CopyTo(jacobianX);
        return true;
    }
}
