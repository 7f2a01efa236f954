namespace Expo.Modeling.Statistics;

/// <summary>
/// The matrix (JᵀJ)⁻¹ along the active constraints, as products of one vector for each parameter. A parameter
/// that can move without changing the fit is undetermined, and has none.
/// </summary>
internal sealed class Covariance<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A smaller part in a direction that changes nothing is rounding.
    private static readonly T LeastPart = Precision<T>.EpsilonTo(0.4);

    private readonly T[]?[] vectors;

    /// <param name="point">The fit, measured with the loss of squares and with the rows of the active constraints.</param>
    /// <param name="objective">The objective that measured it.</param>
    /// <param name="constraints">The gradients of the active constraints.</param>
    public Covariance(FitPoint<T> point, IResiduals<T> objective, List<T[]> constraints)
    {
        (Box<T> box, int n) = (objective.Box, objective.Box.Count);
        for (int j = 0; j < n; j++)
            point.IsFlat[j] |= !objective.IsLinear[j]
                && point.Norms[j] * box.KnownSize(j, point.P[j]) <= Convergence<T>.HiddenRounding * Precision<T>.Epsilon * point.DataSize;

        Role[] roles = point.Roles(box);
        var factor = new PivotedFactor<T>(n);
        factor.Factor(point, roles);
        Undetermined = FindUndetermined(factor);

        List<T[]> normals = [];
        foreach (T[] gradient in constraints)
        {
            T[] normal = factor.Whiten(point, j => gradient[j]);
            T size = Triangle<T>.Norm(normal), left = RemoveParts(normal, normals);
            TensorPrimitives.Divide(normal, left, normal);
            if (left > LeastPart * size)
                normals.Add(normal);
        }

        Rank = factor.Rank - normals.Count;
        vectors = new T[n][];
        for (int j = 0; j < n; j++)
        {
            if (Undetermined.Contains(j) || (roles[j] == Role.Held && !box.IsFixed(j)))
                continue;

            RemoveParts(vectors[j] = factor.Whiten(point, k => k == j ? T.One : T.Zero), normals);
        }
    }

    /// <summary>The number of independent directions that the data determine.</summary>
    public int Rank { get; }

    public int[] Undetermined { get; }

    /// <summary>The standard error for residuals of a given deviation; NaN if there is none.</summary>
    public T Error(int j, T deviation) =>
        vectors[j] is not { } vector ? T.NaN : Triangle<T>.Norm(vector) is var norm && T.IsZero(norm) ? norm : deviation * norm;

    /// <summary>The correlation of two parameters that have errors.</summary>
    public T Correlation(int i, int j) =>
        vectors[i] is { } a && vectors[j] is { } b && (Triangle<T>.Norm(a), Triangle<T>.Norm(b)) is var (first, second) && first > T.Zero && second > T.Zero
        ? a.Zip(b).Aggregate(T.Zero, (sum, pair) => sum + (pair.First / first * (pair.Second / second)))
        : T.Zero;

    private static int[] FindUndetermined(PivotedFactor<T> factor)
    {
        SortedSet<int> found = [.. factor.Dependent];
        var parts = new T[factor.Rank];
        foreach (int j in factor.Dependent)
        {
            for (int k = 0; k < parts.Length; k++)
                parts[k] = factor.Coefficient(k, j);
            factor.U.Solve(parts);
            for (int k = 0; k < parts.Length; k++)
            {
                if (T.Abs(parts[k]) > LeastPart)
                    found.Add(factor.Basis[k]);
            }
        }

        return [.. found];
    }

    private static T RemoveParts(T[] vector, List<T[]> normals)
    {
        foreach (T[] normal in normals)
            TensorPrimitives.MultiplyAdd(normal, -TensorPrimitives.Dot<T>(normal, vector), vector, vector);
        return Triangle<T>.Norm(vector);
    }
}
