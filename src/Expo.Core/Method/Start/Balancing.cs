using Expo.Method.Point;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Start;

/// <summary>Chooses the method's units. Quantities near 1 keep the user's, which are usually well chosen.</summary>
internal sealed class Balancing<T>(ScaledProblem<T> problem, Bounds<T> bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The range in which a quantity is left alone. A small objective is common in discretised problems, and does no harm.
    private const double LargestGradient = 100;
    private const double SmallestObjective = 1e-4;
    private const double SmallestRow = 1e-2;
    private const double SmallestWidth = 1e-2;
    private const double SmallestStart = 1e-5;
    private const double MarkedChange = 1e-2;
    private const double LargestStart = 1e3;

    private static readonly T LeastFactor = Of<T>(1e-8);
    private static readonly T LargestFactor = T.Sqrt(T.Sqrt(Precision<T>.Largest));

    private readonly T[] rowSizes = new T[problem.M];

    /// <summary>Scales the variables by what their start and bounds say of their size.</summary>
    public void ScaleVariables(ReadOnlySpan<T> origin, bool always)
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
    }

    /// <summary>
    /// A tiny start may only be a way to avoid zero. It gives the variable's size if the objective
    /// changes markedly over that distance. Rescales the point too, and returns whether anything changed.
    /// </summary>
    public bool ScaleTinyVariables(Draft<T> point)
    {
        bool changed = false;
        for (int j = 0; j < problem.N; j++)
        {
            T size = T.Abs(point.V[j]), before = problem.Scaling.Variable[j];
            if (size >= SmallestStart || bounds.IsFixed[j] || !(size * T.Abs(point.G[j]) > MarkedChange * T.Abs(point.F)) || problem.User.Start[j] == T.Zero)
                continue;

            problem.Scaling.ScaleVariable(j, Max(size, Precision<T>.Smallest));
            T factor = problem.Scaling.Variable[j] / before;
            (point.V[j], changed) = (point.V[j] / factor, true);
        }

        return changed;
    }

    /// <summary>Scales f and each constraint by its gradient at the point. Returns whether any factor changed.</summary>
    public bool ScaleFunctions(Iterate<T> point)
    {
        T gradient = T.Zero, variation = T.Zero;
        for (int j = 0; j < problem.N; j++)
        {
            if (!bounds.IsFixed[j])
                (gradient, variation) = (Max(gradient, T.Abs(point.G[j])), variation + T.Abs(point.G[j]));
        }

        T size = Max(T.Abs(point.F), variation), factor = Factor(gradient, size, SmallestObjective);
        if (gradient > T.Zero)
            problem.Scaling.ObjectiveUnit = Clamp(size, T.One / LargestFactor, T.One);
        bool changed = factor != T.One;
        problem.Scaling.ScaleObjective(factor);
        if (problem.M > 0)
            problem.Derivatives.JacobianRowSizes(rowSizes);
        for (int i = 0; i < rowSizes.Length; i++)
        {
            factor = Factor(rowSizes[i], Max(point.Violation(i), T.Abs(point.C[i])), SmallestRow);
            changed |= factor != T.One;
            problem.Scaling.ScaleConstraint(i, factor);
        }

        return changed;
    }

    /// <summary>A function is scaled up only if its value is small too: a small gradient alone may be an accident of the start.</summary>
    private static T Factor(T gradient, T value, double smallest)
    {
        if (gradient > LargestGradient)
            return Max(LargestGradient / gradient, LeastFactor);

        T size = Max(gradient, value);
        return gradient > T.Zero && size < smallest ? Min(T.One / size, LargestFactor) : T.One;
    }
}
