using static Expo.Scalar;

namespace Expo.Method;

/// <summary>How far an iterate is from the optimality conditions, in the method's units. These steer the method; they do not stop it.</summary>
internal sealed class Residuals<T>(ScaledProblem<T> problem, Bounds<T> bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Errors count relative to the multipliers once their mean is above this (Wächter and Biegler 2006).
    private const double LargeMultiplier = 100;

    private readonly T[] dual = new T[problem.N + problem.M];
    private T multiplierScale;
    private T largestProduct;
    private T smallestProduct;

    /// <summary>Jᵀy.</summary>
    public T[] ConstraintForce { get; } = new T[problem.N];

    /// <summary>‖r‖∞, where r = c − s.</summary>
    public T Primal { get; private set; }

    /// <summary>The root mean square of r.</summary>
    public T MeanPrimal { get; private set; }

    /// <summary>The 2-norm of the amounts by which c is outside its bounds.</summary>
    public T Violation { get; private set; }

    /// <summary>The largest entry of the Lagrangian's gradient in v, relative to large multipliers.</summary>
    public T Dual { get; private set; }

    /// <summary>The mean of z·distance.</summary>
    public T MeanProduct { get; private set; }

    /// <summary>‖y‖∞.</summary>
    public T LargestMultiplier { get; private set; }

    /// <summary>The error in the problem's own optimality conditions.</summary>
    public T Error => Max(Max(Primal, Dual), Centrality(T.Zero));

    /// <summary>The largest |z·distance − τ|, relative to large multipliers.</summary>
    public T Centrality(T tau) => bounds.Count == 0 ? T.Zero : Max(largestProduct - tau, tau - smallestProduct) / multiplierScale;

    public void Measure(Iterate<T> point, T objectiveWeight)
    {
        int n = problem.N, m = problem.M;
        T[] force = ConstraintForce;
        if (m > 0)
            problem.Derivatives.MultiplyJacobianTransposed(point.Y, force);
        for (int j = 0; j < force.Length; j++)
            dual[j] = bounds.IsFixed[j] ? T.Zero : (objectiveWeight * point.G[j]) - force[j];

        T largest = T.Zero, squares = T.Zero, outside = T.Zero, multipliers = T.Zero, largestMultiplier = T.Zero;
        for (int i = 0; i < m; i++)
        {
            T c = point.C[i], r = c - point.V[n + i], excess = c - Clamp(c, bounds.Lower[n + i], bounds.Upper[n + i]);
            largest = Max(largest, T.Abs(r));
            squares += r * r;
            outside += excess * excess;
            multipliers += T.Abs(point.Y[i]);
            largestMultiplier = Max(largestMultiplier, T.Abs(point.Y[i]));
            dual[n + i] = bounds.IsFixed[n + i] ? T.Zero : point.Y[i];
        }

        ReadOnlySpan<Bound<T>> list = bounds.List;
        T products = T.Zero, most = T.Zero, least = T.PositiveInfinity;
        for (int k = 0; k < list.Length; k++)
        {
            T z = point.Z[k], product = z * point.Distance[k];
            dual[list[k].Index] -= list[k].Sign * z;
            multipliers += z;
            products += product;
            (most, least) = (Max(most, product), Min(least, product));
        }

        (largestProduct, smallestProduct, LargestMultiplier) = (most, least, largestMultiplier);
        multiplierScale = AtLeast(1, multipliers / (LargeMultiplier * Math.Max(1, m + list.Length)));
        Primal = largest;
        MeanPrimal = Min(T.Sqrt(squares / Math.Max(1, m)), largest);
        Violation = Min(T.Sqrt(outside), Math.Sqrt(m) * largest);
        Dual = MaxNorm<T>(dual) / multiplierScale;
        MeanProduct = products / Math.Max(1, list.Length);
    }
}
