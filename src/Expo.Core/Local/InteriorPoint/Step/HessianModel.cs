namespace Expo.Local.InteriorPoint.Step;

/// <summary>
/// Chooses the Hessian of a step. With a soft penalty its multipliers are those that the last step predicted. They are near
/// zero if the constraints can be met, which gives Gauss–Newton steps, and near y if they cannot, which gives Newton's.
/// </summary>
internal sealed class HessianModel<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Least squares leaves out the Hessian while steps predict a sum of squares below this share of the present one.
    private const double GaussNewtonShare = 0.9;

    private T[] predicted = [];
    private bool isPredicted, prefersGaussNewton;

    public void Reset() => (isPredicted, prefersGaussNewton) = (false, true);

    public bool TryEvaluate(Mode mode)
    {
        if (mode == Mode.Feasibility && prefersGaussNewton && problem.Derivatives.HasCurvature && settings.Uses(Heuristic.GaussNewton))
        {
            problem.Derivatives.ClearHessian();
            return true;
        }

        return problem.TryEvaluateHessian(point.X, point.G, isPredicted ? predicted : point.Y, point.ObjectiveWeight);
    }

    /// <summary>Notes a step with a soft penalty, from multipliers y along Δy.</summary>
    public void Learn(ReadOnlySpan<T> y, ReadOnlySpan<T> dy, T length)
    {
        T before = T.Zero, after = T.Zero;
        Sized(ref predicted, y.Length);
        for (int i = 0; i < y.Length; i++)
        {
            predicted[i] = y[i] + (length * dy[i]);
            (before, after) = (before + (y[i] * y[i]), after + ((y[i] + dy[i]) * (y[i] + dy[i])));
        }

        isPredicted = true;
        prefersGaussNewton = after < GaussNewtonShare * before;
    }
}
