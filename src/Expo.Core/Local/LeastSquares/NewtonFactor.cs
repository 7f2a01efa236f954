namespace Expo.Local.LeastSquares;

/// <summary>
/// Adds to a factor the curvature S that Gauss–Newton leaves out, without squaring its condition:
/// UᵀU + S = (CU)ᵀ(CU), where CᵀC = I + U⁻ᵀSU⁻¹. So Newton's step is that of another least-squares problem.
/// </summary>
internal sealed class NewtonFactor<T>(int n)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Triangle<T> relative = new(n);
    private readonly Triangle<T> cholesky = new(n);

    // Where the whole of S makes the model indefinite, the largest of these shares that does not.
    private static ReadOnlySpan<double> Shares => [1, 0.99, 0.9, 0.5];

    /// <summary>Replaces the factor's U and q, and returns the share of S that they now hold.</summary>
    public T AddTo(PivotedFactor<T> factor, FitPoint<T> point)
    {
        Relate(factor, point);
        (Triangle<T> u, int rank) = (factor.U, factor.Rank);
        foreach (double share in Shares)
        {
            if (Decompose(rank, Of<T>(share)) < rank)
                continue;

            cholesky.SolveTransposed(u.Column(rank)[..rank]);
            for (int j = 0; j < rank; j++)
            {
                for (int i = 0; i <= j; i++)
                {
                    T sum = T.Zero;
                    for (int k = i; k <= j; k++)
                        sum += cholesky[i, k] * u[k, j];
                    u[i, j] = sum;
                }
            }

            return Of<T>(share);
        }

        return T.Zero;
    }

    /// <summary>Finds a direction along which the cost curves down, and which changes the residual by about 1.</summary>
    public bool TryFindNegativeCurvature(PivotedFactor<T> factor, FitPoint<T> point, Span<T> direction)
    {
        Relate(factor, point);
        int failed = Decompose(factor.Rank, T.One);
        if (failed == factor.Rank)
            return false;

        Span<T> z = cholesky.Column(failed)[..(failed + 1)];
        cholesky.Solve(z[..failed]);
        z[failed] = T.NegativeOne;
        factor.U.Solve(z);
        direction.Clear();
        for (int k = 0; k <= failed; k++)
            direction[factor.Basis[k]] = z[k] / point.Norms[factor.Basis[k]];
        return IndexOfNotFinite<T>(direction) < 0;
    }

    // U⁻ᵀSU⁻¹, as a full matrix.
    private void Relate(PivotedFactor<T> factor, FitPoint<T> point)
    {
        ReadOnlySpan<int> basis = factor.Basis;
        relative.Clear(basis.Length);
        for (int j = 0; j < basis.Length; j++)
        {
            for (int i = 0; i < basis.Length; i++)
                relative[i, j] = point.Curvature[basis[i], basis[j]] / point.Norms[basis[i]] / point.Norms[basis[j]];
            factor.U.SolveTransposed(relative.Column(j));
        }

        for (int j = 0; j < basis.Length; j++)
        {
            for (int i = 0; i < j; i++)
                (relative[i, j], relative[j, i]) = (relative[j, i], relative[i, j]);
        }

        for (int j = 0; j < basis.Length; j++)
            factor.U.SolveTransposed(relative.Column(j));
    }

    // Cholesky's factorisation, as far as it goes. Returns the number of positive pivots.
    private int Decompose(int rank, T share)
    {
        cholesky.Clear(rank);
        for (int j = 0; j < rank; j++)
        {
            for (int i = 0; i < j; i++)
                cholesky[i, j] = share * relative[i, j];
            T pivot = cholesky.Eliminate(j, T.One + (share * relative[j, j]));
            if (!(pivot > PivotedFactor<T>.Dependence && T.IsFinite(pivot)))
                return j;
            cholesky[j, j] = T.Sqrt(pivot);
        }

        return rank;
    }
}
