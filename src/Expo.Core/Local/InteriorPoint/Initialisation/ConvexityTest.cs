namespace Expo.Local.InteriorPoint.Initialisation;

/// <summary>Decides whether a constant Hessian is positive semidefinite: by its diagonal if it can, and otherwise by one factorisation.</summary>
internal sealed class ConvexityTest<T>(CurrentPoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The share of its row by which a diagonal entry may fall short, for rounding.
    private static readonly T Leeway = Precision<T>.EpsilonTo(0.7);

    private T[] diagonal = [], rows = [], jacobian = [];

    public bool Passes()
    {
        if (problem.Derivatives is not MatrixDerivatives<T> { HasCurvature: true } matrices
            || !problem.TryEvaluateHessian(point.X, point.G, point.Y, T.One))
        {
            return false;
        }

        Array.Fill(Sized(ref diagonal, problem.N), T.One);
        problem.Derivatives.HessianTerms(diagonal, Sized(ref rows, problem.N));
        problem.Derivatives.HessianDiagonal(diagonal);
        bool isDominant = true;
        for (int j = 0; j < rows.Length; j++)
        {
            if (rows[j] > T.Zero && diagonal[j] <= T.Zero)
                return false;
            (isDominant, rows[j]) = (isDominant && (2 + Leeway) * diagonal[j] >= rows[j], rows[j] > T.Zero ? rows[j] : T.One);
        }

        return isDominant || (newton.KnowsInertia && IsDefinite(matrices.JacobianValues));
    }

    /// <summary>Factorises without J, which has no part in the question. A huge D would do the same, but fills the factor with subnormal numbers.</summary>
    private bool IsDefinite(Span<T> values)
    {
        newton.Order();
        values.CopyTo(Sized(ref jacobian, values.Length));
        values.Clear();
        try
        {
            newton.SetBarrier(weighsBounds: false);
            return newton.Factorize(null, T.One, Leeway, rows) == KktOutcome.Success;
        }
        finally
        {
            jacobian.CopyTo(values);
        }
    }
}
