using Expo.Sparse;

namespace Expo.Method;

/// <summary>Minimise φ = f − τ Σ log(distance) + penalty, subject to ρ = 0.</summary>
internal sealed class Subproblem<T>(Bounds<T> bounds, int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Times τ, the slope of a term that keeps a lone bound's barrier from pushing v to infinity.</summary>
    public const double LoneBoundDamping = 1e-5;

    // A running product of distances is folded into the sum of logarithms before it leaves this range.
    private static readonly T LargestProduct = T.Sqrt(T.Sqrt(Precision<T>.Largest));
    private static readonly T SmallestProduct = T.One / LargestProduct;

    public Penalty<T> Penalty { get; } = new(n, m);

    public Mode Mode { get; set; }

    public T Tau { get; set; }

    /// <summary>Whether y follows from v, so that ρ = 0 and φ alone judges a step.</summary>
    public bool IsSoft => Mode is Mode.Soft or Mode.Feasibility;

    public T ObjectiveWeight => Mode == Mode.Feasibility ? T.Zero : T.One;

    /// <summary>Sets ρ and returns the merit. With a soft penalty it first sets y.</summary>
    public Merit<T> Evaluate(Iterate<T> point, Span<T> rho)
    {
        if (IsSoft)
            Penalty.SetMultipliers(point);

        (T theta, T penalty) = Penalty.Evaluate(point, rho);
        return new(IsSoft ? T.Zero : theta, ObjectiveWeight * point.F, penalty, Barrier(point), Tau);
    }

    /// <summary>The derivative of φ along a step.</summary>
    public T Slope(Iterate<T> point, Step<T> step)
    {
        T objective = T.Zero, barrier = T.Zero, penalty = T.Zero;
        T[] g = point.G, direction = step.V;
        for (int j = 0; j < g.Length; j++)
            objective += g[j] * direction[j];

        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
            barrier += list[k].Sign * direction[list[k].Index] * (Damping(list[k]) - (T.One / point.Distance[k]));

        for (int i = 0; i < m; i++)
            penalty += Penalty.Compliance(i, point.Y[i]) * point.Y[i] * step.Y[i];
        return (ObjectiveWeight * objective) + (Tau * barrier) + penalty;
    }

    public static T Damping(in Bound<T> bound) => bound.IsAlone ? Scalar.Of<T>(LoneBoundDamping) : T.Zero;

    private T Barrier(Iterate<T> point)
    {
        ReadOnlySpan<Bound<T>> list = bounds.List;
        if (list.IsEmpty)
            return T.Zero;

        T sum = T.Zero, lost = T.Zero, damping = T.Zero, product = T.One;
        for (int k = 0; k < list.Length; k++)
        {
            damping += Damping(list[k]) * point.Distance[k];
            product *= point.Distance[k];
            if (product >= SmallestProduct && product <= LargestProduct)
                continue;

            // Kahan's summation: a plain sum of a million logarithms has no digits left in single precision.
            T term = T.Log(product) + lost, next = sum + term;
            (sum, lost, product) = (next, term - (next - sum), T.One);
        }

        return damping - sum - (T.Log(product) + lost);
    }
}
