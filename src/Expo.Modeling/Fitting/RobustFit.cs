namespace Expo.Modeling.Fitting;

/// <summary>
/// Fits with a robust loss. A smoothed L1 loss, whose corner δ shrinks tenfold at a time, leads from the start to where the outliers
/// stand out. Huber's and Cauchy's losses take their scale and their start from there. For L1 itself δ goes on to 0.
/// </summary>
internal sealed class RobustFit<T>(FitObjective<T> objective, ConstrainedFit<T> fit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Shrinking = 0.1;

    // A δ within this factor of its least value is sharp.
    private const double SharpCorner = 100;

    // The median of |r| for normal errors of unit deviation, and the scales at which each loss is then 95% efficient.
    private const double NormalMedian = 0.6744897501960817;
    private const double HuberScale = 1.345;
    private const double CauchyScale = 2.385;

    private readonly T[] sizes = new T[objective.Data.Count];

    /// <summary>Moves a point from its parameters to the best fit. The scale is in the data's unit.</summary>
    public Outcome<T> Solve(FitPoint<T> point, Loss loss, T? scale)
    {
        T delta = Spread(), rounding = PivotedFactor<T>.Dependence * TypicalValue();
        objective.Loss = new(Loss.L1, delta);
        Outcome<T> outcome = fit.Solve();
        if (!point.IsUsable)
            return outcome;

        // Once δ is below every residual that is not to vanish, the fit moves along a line in δ.
        T[] previous = [.. point.P];
        T finest = loss == Loss.L1 ? Precision<T>.SqrtEpsilon : Scalar.Of<T>(Shrinking), median = MedianResidual(point.P);
        while (outcome.Status != Status.Infeasible && delta > finest * median && Shrinking * delta > rounding)
        {
            previous = Extrapolate(point, previous, Scalar.Of<T>(Shrinking));
            Outcome<T> next = fit.Follow(new(Loss.L1, delta = Shrinking * delta));
            median = MedianResidual(point.P);

            // A corner this sharp is hardly smooth to the arithmetic, so a stall there does not undo the verdict on a wider one.
            outcome = next.Status == Status.StepTooSmall && delta < SharpCorner * T.Max(finest * median, rounding) && outcome.Status == Status.Solved
                ? outcome
                : next;
        }

        if (loss == Loss.L1)
        {
            Extrapolate(point, previous, Shrinking / (1 - Scalar.Of<T>(Shrinking)));
            return outcome;
        }

        return fit.Follow(new(loss, scale ?? T.Max((loss == Loss.Huber ? HuberScale : CauchyScale) / NormalMedian * median, delta)));
    }

    // Goes on by a share of the last move, if that lowers Σ|r|. Returns the parameters from before.
    private T[] Extrapolate(FitPoint<T> point, T[] previous, T share)
    {
        T[] current = [.. point.P], next = [.. current.Select((p, j) => objective.Box.Clamp(j, p + (share * (p - previous[j]))))];
        if (SumOfSizes(next) <= SumOfSizes(current))
            next.CopyTo(point.P, 0);
        return current;
    }

    private T SumOfSizes(T[] p)
    {
        objective.WeightedResiduals(p, sizes);
        return TensorPrimitives.SumOfMagnitudes<T>(sizes);
    }

    // An L1 fit makes a residual vanish for each parameter, so those do not count.
    private T MedianResidual(T[] p)
    {
        objective.WeightedResiduals(p, sizes);
        return MedianSize(skipped: Math.Min(p.Length, sizes.Length - 1));
    }

    private T TypicalValue() => SizeAround(T.Zero);

    private T Spread()
    {
        objective.Data.Y.CopyTo(sizes, 0);
        return SizeAround(Quantiles.Select<T>(sizes, sizes.Length / 2));
    }

    // The median distance of the data from a value, or their unit if most of them equal it.
    private T SizeAround(T centre)
    {
        for (int i = 0; i < sizes.Length; i++)
            sizes[i] = (objective.Data.Y[i] - centre) * objective.Data.FactorOf(i);
        return MedianSize(skipped: 0) is var median && median > T.Zero ? median : T.One;
    }

    private T MedianSize(int skipped)
    {
        TensorPrimitives.Abs<T>(sizes, sizes);
        return Quantiles.Select<T>(sizes, (sizes.Length + skipped) / 2);
    }
}
