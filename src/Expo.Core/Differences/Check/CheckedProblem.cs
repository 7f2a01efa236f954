namespace Expo.Differences.Check;

/// <summary>Evaluates a vector function, and the size of the terms that each entry is a sum of. Returns false if it cannot.</summary>
internal delegate bool VectorFunction<T>(ReadOnlySpan<T> x, Span<T> values, Span<T> sizes);

/// <summary>
/// A problem as two vector functions with given derivatives: (f, c), whose derivative is the gradient
/// above the Jacobian, and g − Jᵀy, whose derivative is the Hessian.
/// </summary>
internal sealed class CheckedProblem<T>(IProblemFunctions<T> functions, int n, int m, Coordinates jacobian, Coordinates? hessian)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] jacobianValues = new T[jacobian.Count];

    public int ConstraintCount => m;

    public bool HasHessian => hessian is not null;

    public bool Functions(ReadOnlySpan<T> x, Span<T> values, Span<T> sizes)
    {
        bool evaluated = functions.EvalFc(x, out values[0], values[1..]);
        for (int i = 0; i < values.Length; i++)
            sizes[i] = T.Abs(values[i]);
        return evaluated && AllFinite(values);
    }

    public bool LagrangianGradient(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> values, Span<T> sizes)
    {
        if (!functions.EvalGj(x, values, jacobianValues))
            return false;

        for (int j = 0; j < n; j++)
            sizes[j] = T.Abs(values[j]);
        for (int k = 0; k < jacobianValues.Length; k++)
        {
            T term = jacobianValues[k] * y[jacobian.Rows[k]];
            values[jacobian.Columns[k]] -= term;
            sizes[jacobian.Columns[k]] += T.Abs(term);
        }

        return AllFinite(values);
    }

    /// <summary>The gradient above the Jacobian, or null if the callback fails.</summary>
    public ColumnMatrix<T>? FirstDerivatives(ReadOnlySpan<T> x)
    {
        T[] g = new T[n];
        return functions.EvalGj(x, g, jacobianValues)
            ? new(m + 1, n, g.Select((value, j) => (0, j, value))
                .Concat(jacobianValues.Select((value, k) => (jacobian.Rows[k] + 1, jacobian.Columns[k], value))))
            : null;
    }

    /// <summary>Both triangles of the Hessian, or null if the callback fails.</summary>
    public ColumnMatrix<T>? SecondDerivatives(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
    {
        T[] h = new T[hessian!.Count];
        IEnumerable<(int Row, int Column, T Value)> given = h.Select((value, k) => (hessian.Rows[k], hessian.Columns[k], value));
        return functions.EvalHl(x, y, h)
            ? new(n, n, given.Concat(given.Where(entry => entry.Row != entry.Column).Select(entry => (entry.Column, entry.Row, entry.Value))))
            : null;
    }

    private static bool AllFinite(ReadOnlySpan<T> values) => System.Numerics.Tensors.TensorPrimitives.IsFiniteAll(values);
}
