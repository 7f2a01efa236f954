namespace Expo.Local.InteriorPoint.Initialisation;

/// <summary>Chooses the method's units: all afresh if the user's are not of the problem's sizes, and otherwise only those of quantities far from 1.</summary>
internal sealed class Balancing<T>(ScaledProblem<T> problem, Bounds<T> bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The share by which each variable is moved at random before a fit.
    private const double Perturbation = 0.01;

    // The objective's largest slope in fitted units. It is in the middle of the range that is left alone.
    private const double FittedGradient = 10;

    // The range in which a quantity is left alone. A small objective is common in discretised problems, and does no harm.
    private const double LargestGradient = 100;
    private const double SmallestObjective = 1e-4;
    private const double SmallestRow = 1e-2;
    private const double SmallestWidth = 1e-2;
    private const double LargestStart = 1e3;

    // A slope that changes a function by less than this share of its value is an accident of the start.
    private const double LeastRowSlope = 1e-2;
    private static readonly T LeastObjectiveSlope = Precision<T>.EpsilonTo(0.75);

    private static readonly T LeastFactor = Of<T>(1e-8);
    private static readonly T LargestFactor = T.Sqrt(T.Sqrt(Precision<T>.Largest));

    private readonly UnitFit<T> fit = new(problem, bounds);
    private readonly T[] rowSizes = new T[problem.M];
    private T[] curvature = [], noMultipliers = [];

    /// <inheritdoc cref="UnitFit{T}.Misscaling"/>
    public double Misscaling(ReadOnlySpan<T> origin, Iterate<T> point) => fit.Misscaling(origin, point);

    /// <summary>Gives every variable its fitted size, if that is clearly better. It leaves the point elsewhere.</summary>
    public bool TryFitVariables(ReadOnlySpan<T> origin, TrialPoint<T> point, double misscaling)
    {
        // At a symmetric start, terms cancel that are large anywhere else.
        var noise = new Noise(0);
        for (int j = 0; j < problem.N; j++)
            point.V[j] = bounds.Inside(j, point.V[j] * (1 + (Perturbation * noise.Next<T>())), Precision<T>.SqrtEpsilon);
        if (!point.TryEvaluateFunctions(problem) || !point.TryEvaluateGradients(problem) || !fit.TryFit(origin, point, misscaling))
            return false;

        // A variable of which nothing is known is most likely in the others' units.
        (int known, double sum) = (0, 0);
        for (int j = 0; j < problem.N; j++)
            (known, sum) = float.IsNaN(fit.Exponent(j)) ? (known, sum) : (known + 1, sum + fit.Exponent(j));
        for (int j = 0; j < problem.N; j++)
        {
            T size = T.Exp2(Of<T>(!float.IsNaN(fit.Exponent(j)) ? fit.Exponent(j) : bounds.IsFixed[j] ? 0 : sum / known));
            problem.Scaling.ScaleVariable(j, Clamp(size, T.One / LargestFactor, LargestFactor));
        }

        return true;
    }

    /// <summary>
    /// Scales the variables whose box is narrow or whose start is large,
    /// or with <paramref name="always"/> any that has a start. Returns whether it scaled any.
    /// </summary>
    public bool ScaleVariables(ReadOnlySpan<T> origin, bool always)
    {
        UserProblem<T> user = problem.User;
        for (int j = 0; j < user.N; j++)
        {
            T start = T.Abs(origin[j]), width = user.Upper[j] - user.Lower[j];
            if (width == T.Zero)
                continue;
            if (width < SmallestWidth)
                problem.Scaling.ScaleVariable(j, Max(width, Precision<T>.Smallest));
            else if (start > LargestStart || (always && start > T.Zero))
                problem.Scaling.ScaleVariable(j, Min(start, width));
        }

        return problem.Scaling.ScalesVariables;
    }

    /// <summary>
    /// Scales f and each constraint by its gradient at the point, with <paramref name="always"/> even if that is near 1.
    /// Returns whether any factor changed.
    /// </summary>
    public bool ScaleFunctions(Iterate<T> point, bool always)
    {
        (T gradient, T variation) = Slopes(point);
        T factor = always && gradient > T.Zero ? Limited(FittedGradient / gradient) : Factor(gradient, variation, SmallestObjective);
        if (gradient > T.Zero)
            problem.Scaling.ObjectiveUnit = Clamp(variation, T.One / LargestFactor, T.One);
        bool changed = factor != T.One;
        problem.Scaling.ScaleObjective(factor);

        if (problem.M > 0)
            problem.Derivatives.JacobianRowSizes(rowSizes);
        for (int i = 0; i < rowSizes.Length; i++)
        {
            // Far inside its bound a function may be tiny, but it matters only once it has reached the bound.
            (T lower, T upper) = bounds.Around(problem.N + i, point.C[i]);
            T gap = Min(T.Abs(point.C[i] - lower), T.Abs(upper - point.C[i]));
            T value = Max(T.IsFinite(gap) ? gap : T.Zero, T.Abs(point.C[i])), size = Max(rowSizes[i], LeastRowSlope * value);
            factor = always && size > T.Zero ? Limited(T.One / size) : Factor(rowSizes[i], value, SmallestRow);
            changed |= factor != T.One;
            problem.Scaling.ScaleConstraint(i, factor);
        }

        problem.Scaling.Origin ??= (point.F, variation, MaxNorm(point.C), AtLeast(1, MaxNorm<T>(problem.Scaling.Constraint)));
        return changed;
    }

    private static T Limited(T factor) => Clamp(factor, T.One / LargestFactor, LargestFactor);

    /// <summary>A function is scaled up only if it is small in some other way too: a small gradient alone may be an accident of the start.</summary>
    private static T Factor(T gradient, T value, double smallest)
    {
        if (gradient > LargestGradient)
            return Max(LargestGradient / gradient, LeastFactor);
        T size = Max(gradient, value);
        return gradient > T.Zero && size < smallest ? Limited(T.One / size) : T.One;
    }

    /// <summary>The largest slope of f, and the sum of them all. |f| is no guide, since it may be mostly a constant.</summary>
    private (T Largest, T Sum) Slopes(Iterate<T> point)
    {
        (T largest, T sum) = (T.Zero, T.Zero);
        for (int j = 0; j < problem.N; j++)
        {
            if (!bounds.IsFixed[j])
                (largest, sum) = (Max(largest, T.Abs(point.G[j])), sum + T.Abs(point.G[j]));
        }

        if (largest == T.Zero || (sum >= SmallestObjective && sum >= SmallestObjective * T.Abs(point.F)))
            return (largest, sum);

        // The start may be all but stationary, and then curvature tells more.
        T least = LeastObjectiveSlope * T.Abs(point.F);
        if (!problem.Derivatives.HasCurvature)
        {
            least = T.Abs(point.F);
        }
        else if (problem.TryEvaluateHessian(point.X, point.G, Sized(ref noMultipliers, problem.M), T.One))
        {
            problem.Derivatives.HessianDiagonal(Sized(ref curvature, problem.N));
            least = Max(least, MaxNorm<T>(curvature));
        }

        return (Max(largest, Min(least, Of<T>(LargestGradient))), Max(sum, least));
    }
}
