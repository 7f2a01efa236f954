namespace Expo.Search;

/// <summary>
/// Beside a pole, curvature or measured noise is large enough to excuse any slope. So an answer that is only
/// right to rounding must show by its values, over the second half of its digits, that it is not beside one.
/// </summary>
internal sealed class ContinuityProbe<T>(LocalSolver<T> solver, BestPoint<T> best)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Over a step this many times as long, a slope rises as many times as much again, a square root four times, and a logarithm once.
    private const double Growth = 16, LeastGrowth = 2;

    private static readonly T Shortest = 2 * Precision<T>.Epsilon, Longest = Max(Precision<T>.SqrtEpsilon, Growth * Growth * Growth * Shortest);

    private T[] x = [], c = [];

    /// <summary>False if f falls by <paramref name="allowed"/> at a point as feasible, or ceases on one side while it rises like a pole on the other.</summary>
    public bool Confirms(T allowed)
    {
        (Accuracy<T> point, bool ceases, bool isSteep) = (best.Accuracy, false, false);
        Sized(ref x, best.Point!.X.Length);
        if (T.Abs(Height(Longest)) <= Judge<T>.ClearShare * point.ObjectiveSize && !T.IsNaN(Height(-Longest)))
            return true;

        for (int side = -1; side <= 1; side += 2)
        {
            (T height, T gain, T lastGain) = (T.Zero, T.Zero, T.Zero);
            for (T step = Shortest; step <= Longest && !T.IsNaN(height); step = Growth * step)
            {
                T next = Height(side * step);
                if (next < -allowed - (10 * point.ViolationEffect) && solver.Box.IsAsFeasible(c, best.Point.C))
                    return false;

                // The last bits make all of a sum of squares that has vanished too, but that is not negative.
                if (step <= Growth * Shortest && point.Objective < -allowed && T.Abs(next) > allowed - (Judge<T>.DecreaseShare * point.Objective))
                    return false;
                (height, gain, lastGain) = (next, next - height, gain);
            }

            (ceases, isSteep) = (ceases || T.IsNaN(height), isSteep || (height > allowed && gain < LeastGrowth * lastGain));
        }

        return !(ceases && isSteep);
    }

    /// <summary>Each variable moves by a share of itself, with or against its residual. The shares differ, so that no symmetry cancels them.</summary>
    private T Height(T step)
    {
        (UserPoint<T> from, Noise shares) = (best.Point!, new(0));
        for (int j = 0; j < x.Length; j++)
            x[j] = solver.Box.Clamp(j, from.X[j] + (step * (2 + shares.Next<T>()) * T.CopySign(from.X[j], from.Gl[j])));
        return solver.TryEvaluate(x, out T f, Sized(ref c, from.C.Length)) ? f - best.Accuracy.Objective : T.NaN;
    }
}
