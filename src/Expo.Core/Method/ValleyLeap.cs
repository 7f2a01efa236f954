namespace Expo.Method;

/// <summary>
/// In a long curved valley each Newton step is short, but the steps keep their heading. Every few steps this
/// leaps on along it, and lets Newton find the floor again. A leap that ends higher is taken back.
/// </summary>
internal sealed class ValleyLeap<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int StepsBeforeLeaping = 64;
    private const int Period = 16;

    // A leap is this many times the way made in the last period, which includes the last leap.
    private const double Stride = 2;

    private Iterate<T>? anchor;
    private T anchorHeight;
    private int steps;
    private bool hasLeapt;

    private bool IsLeastSquares => state.Subproblem.Mode == Mode.Feasibility;

    private T Height => IsLeastSquares ? state.Residuals.Violation : state.Point.F;

    public void Reset() => (steps, hasLeapt) = (0, false);

    /// <summary>Counts a step, and may move the current point. Only one function is minimised at a time: f without constraints, or the violation.</summary>
    public void Consider()
    {
        if ((state.Problem.M > 0 && !IsLeastSquares) || ++steps < StepsBeforeLeaping || steps % Period != 0)
            return;

        Iterate<T> point = state.Point;
        state.MeasureResiduals();
        if (TryTakeBack())
            return;

        anchor ??= new(state.Problem.N, state.Problem.M);
        anchor.SetBoundCount(point.Z.Length);
        T[] heading = state.Step.V;
        for (int j = 0; j < heading.Length; j++)
            heading[j] = point.V[j] - anchor.V[j];

        point.CopyTo(anchor);
        anchorHeight = Height;
        hasLeapt = steps > StepsBeforeLeaping && TryLeap(heading);
    }

    /// <summary>Returns to where the last leap began, unless the current point is lower.</summary>
    public bool TryTakeBack()
    {
        if (!hasLeapt || Height < anchorHeight)
            return false;

        hasLeapt = false;
        ReturnToAnchor();
        state.Newton.Reset();
        state.MeasureResiduals();
        return true;
    }

    private void ReturnToAnchor()
    {
        anchor!.CopyTo(state.Point);
        state.Problem.TryEvaluateGradients(state.Point);
    }

    private bool TryLeap(T[] heading)
    {
        Iterate<T> point = state.Point;
        if (!(0.9 * state.Bounds.Room(point, heading) > Stride))
            return false;

        state.Bounds.Move(anchor!, heading, Scalar.Of<T>(Stride), point);
        if (state.Problem.TryEvaluate(point))
        {
            state.Subproblem.Evaluate(point, state.Rho);
            if (Scalar.IndexOfNotFinite<T>(point.Y) < 0)
                return true;
        }

        ReturnToAnchor();
        return false;
    }
}
