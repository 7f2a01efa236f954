namespace Expo.Local.InteriorPoint.Globalisation;

/// <summary>What the line search compares: θ = ‖ρ‖₁ and the terms of φ.</summary>
internal readonly record struct Merit<T>(T Theta, T Objective, T Penalty, T Barrier, T Tau)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A running product of distances gives up its exponent before it leaves this range.
    private static readonly T LargestProduct = T.Sqrt(T.Sqrt(Precision<T>.Largest));
    private static readonly T SmallestProduct = T.One / LargestProduct;
    private static readonly T LogTwo = T.Log(T.One + T.One);

    public T Phi => Objective + Penalty + (Tau * Barrier);

    /// <summary>The size of φ's terms, which sets its rounding error.</summary>
    public T Magnitude => T.Abs(Objective) + T.Abs(Penalty) + T.Abs(Tau * Barrier);

    /// <summary>Measures a point, and sets its ρ.</summary>
    public static Merit<T> Of(Iterate<T> point, in Subproblem<T> subproblem, Span<T> rho)
    {
        (T theta, T penalty) = subproblem.Penalty.Evaluate(point, rho);
        return new(subproblem.IsSoft ? T.Zero : theta, point.ObjectiveWeight * point.F, penalty, BarrierAt(point), subproblem.Tau);
    }

    /// <summary>The derivative of φ along a direction.</summary>
    public static T Slope(CurrentPoint<T> point, in Subproblem<T> subproblem, Direction<T> direction)
    {
        T penalty = subproblem.Penalty.Slope(point.Y, direction.Y), objective = Vectors<T>.Dot(point.G, direction.V);
        return (point.ObjectiveWeight * objective) + (subproblem.Tau * BarrierSlope(point.Bounds.List, new(point.InverseDistance), new(direction.V))) + penalty;
    }

    private static T BarrierSlope(ReadOnlySpan<Bound<T>> list, Unchecked<T> inverse, Unchecked<T> dv)
    {
        (T slope, T least) = (T.Zero, T.One / Bounds<T>.Reach);
        for (int k = 0; k < list.Length; k++)
            slope += list[k].Sign * dv[list[k].Index] * Min(least - inverse[k], T.Zero);
        return slope;
    }

    private static T BarrierAt(Iterate<T> point)
    {
        if (point.Bounds.Count == 0)
            return T.Zero;

        (T damping, T product, long exponent) = MultiplyDistances(point.Distance, Bounds<T>.Reach, SmallestProduct, LargestProduct);
        return damping - T.Log(product) - (T.CreateTruncating(exponent) * LogTwo);
    }

    /// <summary>The damping term, and the product of all the distances as a number times a power of two.</summary>
    [MethodImpl(NoInlining)]
    private static (T Damping, T Product, long Exponent) MultiplyDistances(ReadOnlySpan<T> distances, T reach, T smallest, T largest)
    {
        (T damping, T product, long exponent) = (T.Zero, T.One, 0);
        foreach (T distance in distances)
        {
            T felt = Min(distance, reach);
            (damping, product) = (damping + felt, product * felt);
            if (product >= smallest && product <= largest)
                continue;

            T root = PowerOfTwo<T>.Scale(-(PowerOfTwo<T>.Exponent(product) >> 1));
            (product, exponent) = (product * root * root, exponent - (2 * PowerOfTwo<T>.Exponent(root)));
        }

        return (damping / reach, product, exponent);
    }
}
