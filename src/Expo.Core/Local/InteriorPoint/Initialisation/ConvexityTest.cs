namespace Expo.Local.InteriorPoint.Initialisation;

/// <summary>Decides whether a constant Hessian is positive semidefinite: by its diagonal if it can, and otherwise by one factorisation.</summary>
internal sealed class ConvexityTest<T>(CurrentPoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The share of its row by which a diagonal entry may fall short, for rounding.
    private static readonly T Leeway = Precision<T>.EpsilonTo(0.7);

    private T[] diagonal = [], rows = [];

    public bool Passes()
    {
        if (problem.Derivatives is not MatrixDerivatives<T> { HasCurvature: true } || !problem.TryEvaluateHessian(point.X, point.G, point.Y, T.One))
            return false;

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

        // With so large a D the constraints have no part in the inertia.
        newton.SetBarrier(weighsBounds: false);
        return isDominant || (newton.KnowsInertia && newton.Factorize(null, T.Sqrt(Precision<T>.Largest), Leeway, rows) == KktOutcome.Success);
    }
}
