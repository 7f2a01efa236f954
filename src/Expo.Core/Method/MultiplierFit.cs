using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Chooses y by least squares on the Lagrangian's gradient, with x held where it is.</summary>
internal sealed class MultiplierFit<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A larger first estimate comes from a nearly singular Jacobian, and is worse than none.
    private const double LargestFirstEstimate = 1e3;

    /// <summary>Estimates y from nothing, for the present z.</summary>
    public void Estimate()
    {
        Iterate<T> point = state.Point;
        Array.Clear(point.Y);
        Array.Clear(state.Residuals.ConstraintForce);
        if (state.Problem.M > 0 && state.Newton.TryProjectGradient(point, weighsBounds: false, state.Step) && MaxNorm<T>(state.Step.Y) <= LargestFirstEstimate)
            state.Step.Y.CopyTo(point.Y, 0);
        state.Bounds.AlignMultipliers(point);
    }

    /// <summary>Corrects y and z, and lets the entries of v at their bounds take any force.</summary>
    public bool TryCorrect()
    {
        Iterate<T> point = state.Point;
        if (!state.Newton.TryProjectGradient(point, weighsBounds: true, state.Step))
            return false;

        for (int i = 0; i < point.Y.Length; i++)
            point.Y[i] += state.Step.Y[i];

        ReadOnlySpan<Bound<T>> bounds = state.Bounds.List;
        for (int k = 0; k < bounds.Length; k++)
            point.Z[k] *= Max(1 - (bounds[k].Sign * state.Step.V[bounds[k].Index] / point.Distance[k]), Precision<T>.SqrtEpsilon);
        state.MeasureResiduals();
        return true;
    }
}
