namespace Expo.Benchmarks.LongHorizon;

/// <summary>
/// A body with cubic drag follows a wavy reference r, under a bounded force:
/// minimise ½ Σ (xₖ − rₖ)² + w·uₖ² subject to xₖ = xₖ₋₁ + h·(uₖ − xₖ³), x₋₁ = 0 and |uₖ| ≤ 0.6.
/// The variables are u₀, x₀, u₁, x₁, … More steps make the horizon longer, not h shorter: single
/// precision cannot tell the states of millions of steps across one unit of time apart.
/// </summary>
internal sealed class TrackingProblem<T> : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T Step = T.CreateChecked(0.25), Weight = T.CreateChecked(0.125), LargestForce = T.CreateChecked(0.6f);
    private static readonly T Three = T.CreateChecked(3), Six = T.CreateChecked(6);

    private readonly T[] reference;

    public TrackingProblem(int steps)
    {
        reference = [.. Enumerable.Range(0, steps).Select(k => T.CreateChecked((float)(Math.Sin(0.05 * k) + (0.3 * Math.Sin(0.0137 * k)))))];
        Upper = [.. Enumerable.Range(0, 2 * steps).Select(j => j % 2 == 0 ? LargestForce : T.PositiveInfinity)];
        Lower = [.. Upper.Select(bound => -bound)];
    }

    public T[] Lower { get; }

    public T[] Upper { get; }

    /// <summary>Row k holds xₖ₋₁, uₖ and xₖ; the first has no xₖ₋₁.</summary>
    public (TInt[] Rows, TInt[] Columns) JacobianEntries<TInt>()
        where TInt : IBinaryInteger<TInt>
    {
        IEnumerable<int> places = Enumerable.Range(1, (3 * reference.Length) - 1);
        return ([.. places.Select(p => TInt.CreateChecked(p / 3))], [.. places.Select(p => TInt.CreateChecked((2 * (p / 3)) + (p % 3) - 1))]);
    }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        // Millions of terms are too many to add up in single precision.
        double sum = 0;
        for (int k = 0; k < reference.Length; k++)
        {
            T force = x[2 * k], state = x[(2 * k) + 1], miss = state - reference[k];
            sum += double.CreateChecked((miss * miss) + (Weight * force * force));
            c[k] = state - (k == 0 ? T.Zero : x[(2 * k) - 1]) - (Step * (force - (state * state * state)));
        }

        f = T.CreateChecked(sum / 2);
        return true;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        for (int k = 0; k < reference.Length; k++)
        {
            T state = x[(2 * k) + 1];
            (g[2 * k], g[(2 * k) + 1]) = (Weight * x[2 * k], state - reference[k]);
            (j[3 * k], j[(3 * k) + 1]) = (-Step, T.One + (Three * Step * state * state));
            if (k > 0)
                j[(3 * k) - 1] = -T.One;
        }

        return true;
    }

    /// <summary>The Hessian is diagonal.</summary>
    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        for (int k = 0; k < reference.Length; k++)
            (h[2 * k], h[(2 * k) + 1]) = (Weight, T.One - (y[k] * Six * Step * x[(2 * k) + 1]));
        return true;
    }
}
