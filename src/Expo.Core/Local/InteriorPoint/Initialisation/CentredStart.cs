namespace Expo.Local.InteriorPoint.Initialisation;

/// <summary>
/// The start of a linear or a convex quadratic program, after Mehrotra (1992): the nearest point that meets the rows, the multipliers
/// that best balance the gradient, and both moved inside their bounds by about as much as any was outside.
/// </summary>
internal sealed class CentredStart<T>(MovablePoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Mehrotra's multiple of the largest violation.
    private const double Clearance = 1.5;

    // Where nothing was outside, as a share of each unit. More would move variables that nothing determines.
    private const double LeastGap = 0.1;

    private T[] residual = [];

    /// <summary>Moves a point whose y is zero, and returns the first τ. Null if it cannot.</summary>
    public T? Place()
    {
        TrialPoint<T> trial = point.Edit();
        if (!TryProject(trial))
            return null;

        ((T leastGap, T leastMultiplier), T products) = (Margins(trial), T.Zero);
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        foreach (ref readonly Bound<T> bound in list)
            trial.V[bound.Index] += bound.Sign * AtLeast(0, Min(leastGap, 0.5 * Width(bound.Index)) - Gap(bound, trial));
        for (int k = 0; k < list.Length; k++)
        {
            trial.Z[k] = Max(trial.Z[k], leastMultiplier) * (IsRemote(list[k], trial) ? AtMost(1, leastGap / Gap(list[k], trial)) : T.One);
            products += trial.Z[k] * Gap(list[k], trial);
        }

        trial.MeasureDistances(first: 0);
        return trial.TryEvaluateFunctions(problem) && point.TryMove() ? products / list.Length : null;
    }

    private static T Gap(in Bound<T> bound, Iterate<T> at) => bound.Sign * (at.V[bound.Index] - bound.Value);

    private static bool IsRemote(in Bound<T> bound, Iterate<T> at) => Gap(bound, at) > Bounds<T>.Reach * at.Size(bound.Index);

    private T Width(int j) => point.Bounds.Upper[j] - point.Bounds.Lower[j];

    /// <summary>Sets v, y and z by least squares, whatever their signs.</summary>
    private bool TryProject(TrialPoint<T> trial)
    {
        Move<T> move = newton.Spare;
        newton.SetBarrier(weighsBounds: false);
        if (!problem.TryEvaluateHessian(point.X, point.G, point.Y, T.One)
            || newton.Factorize(null, NewtonSystem<T>.RegularisationFloors[^1], T.One) != KktOutcome.Success)
        {
            return false;
        }

        Array.Clear(move.V);
        for (int i = 0; i < Sized(ref residual, problem.M).Length; i++)
            residual[i] = point.Residual(i);
        if (newton.Solve(residual, move) == KktOutcome.Breakdown)
            return false;
        TensorPrimitives.Add(point.V, move.V, trial.V);

        // This step is the gradient that y leaves, with its sign changed. Of two bounds, the one that it presses on takes it.
        point.LagrangianGradient(move.V);
        if (newton.Solve([], move) == KktOutcome.Breakdown)
            return false;
        move.Y.CopyTo(trial.Y);
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            T z = -list[k].Sign * move.V[list[k].Index];
            trial.Z[k] = IsRemote(list[k], trial) ? T.Zero : list[k].IsAlone ? z : AtLeast(0, z);
        }

        return true;
    }

    /// <summary>The least distance and the least multiplier to start from.</summary>
    private (T Primal, T Dual) Margins(Iterate<T> at)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        (T primal, T dual, T products, T gaps, T multipliers) = (T.Zero, T.Zero, T.Zero, T.Zero, T.Zero);
        for (int k = 0; k < list.Length; k++)
            (primal, dual) = (Max(primal, -Clearance * Gap(list[k], at)), Max(dual, -Clearance * at.Z[k]));
        for (int k = 0; k < list.Length; k++)
        {
            (T gap, T z) = (Min(Gap(list[k], at) + primal, Width(list[k].Index)), at.Z[k] + dual);
            if (!IsRemote(list[k], at))
                (products, gaps, multipliers) = (products + (gap * z), gaps + gap, multipliers + z);
        }

        return (T.MaxNumber(primal + (0.5 * products / multipliers), Of<T>(LeastGap)), T.MaxNumber(dual + (0.5 * products / gaps), T.One));
    }
}
