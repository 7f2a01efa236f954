using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Step;
using Expo.Sparse;

namespace Expo.Method.Globalisation;

/// <summary>What the line search compares: θ = ‖ρ‖₁ and the terms of φ.</summary>
internal readonly record struct Merit<T>(T Theta, T Objective, T Penalty, T Barrier, T Tau)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A running product of distances is folded into the sum of logarithms before it leaves this range.
    private static readonly T LargestProduct = T.Sqrt(T.Sqrt(Precision<T>.Largest));
    private static readonly T SmallestProduct = T.One / LargestProduct;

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
    public static T Slope(Iterate<T> point, in Subproblem<T> subproblem, Direction<T> direction)
    {
        T objective = T.Zero, barrier = T.Zero, penalty = T.Zero;
        ReadOnlySpan<T> g = point.G, y = point.Y, distance = point.Distance, dv = direction.V, dy = direction.Y;
        for (int j = 0; j < g.Length; j++)
            objective += g[j] * dv[j];

        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length; k++)
            barrier += list[k].Sign * dv[list[k].Index] * (Subproblem<T>.Damping(list[k]) - (T.One / distance[k]));

        Penalty<T> terms = subproblem.Penalty;
        for (int i = 0; i < y.Length; i++)
            penalty += terms.Compliance(i, y[i]) * y[i] * dy[i];
        return (point.ObjectiveWeight * objective) + (subproblem.Tau * barrier) + penalty;
    }

    private static T BarrierAt(Iterate<T> point)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        ReadOnlySpan<T> distance = point.Distance;
        T sum = T.Zero, lost = T.Zero, damping = T.Zero, product = T.One;
        for (int k = 0; k < list.Length; k++)
        {
            damping += Subproblem<T>.Damping(list[k]) * distance[k];
            product *= distance[k];
            if (product >= SmallestProduct && product <= LargestProduct)
                continue;

            // Kahan's summation: a plain sum of a million logarithms has no digits left in single precision.
            T term = T.Log(product) + lost, next = sum + term;
            (sum, lost, product) = (next, term - (next - sum), T.One);
        }

        return list.IsEmpty ? T.Zero : damping - sum - (T.Log(product) + lost);
    }
}
