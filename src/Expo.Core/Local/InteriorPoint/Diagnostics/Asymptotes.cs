namespace Expo.Local.InteriorPoint.Diagnostics;

/// <summary>
/// Tells whether f, or a violation, only tends to its limit as some variables leave for infinity. Further out it is then no higher.
/// Further in it rises out of the rounding gradually, whereas a level stretch ends at an edge.
/// </summary>
internal sealed class Asymptotes<T>(CurrentPoint<T> point, ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The variables are multiplied by the first to look outwards. The place where the rise begins is found to within the second.
    private const double Outwards = 16;
    private const double Resolution = 1.1;

    // A rise is gradual if, just beyond that place, it lies between these.
    private static readonly T Noise = 16 * Precision<T>.Epsilon, Slight = Precision<T>.EpsilonTo(0.3);

    private T[] x = [], c = [];

    /// <summary>Whether f still fell plainly further out, in the last test.</summary>
    public bool Falls { get; private set; }

    /// <summary>For the objective, give its size; for the violation, zero.</summary>
    public bool Exists(List<int> variables, T objectiveSize)
    {
        T noise = objectiveSize > T.Zero ? Noise * AtLeast(1, T.Abs(point.F) / objectiveSize) : T.Zero, level = T.One;
        T outer = variables.Count == 0 ? T.NaN : Rise(variables, Of<T>(Outwards), objectiveSize);
        if ((Falls = outer < -Slight - noise) || !(outer <= noise))
            return Falls;

        for (T factor = 1 / Precision<T>.Epsilon; factor > Resolution; factor = T.Sqrt(factor))
        {
            while (level > T.Zero && Rise(variables, level / factor, objectiveSize) <= noise)
                level /= factor;
        }

        T rise = Rise(variables, level / (Resolution * Resolution), objectiveSize);
        return rise > noise && rise < Slight + (Outwards * noise);
    }

    /// <summary>The relative rise when the variables are multiplied by a factor, as far as their bounds allow. NaN if there is none to speak of.</summary>
    private T Rise(List<int> variables, T factor, T objectiveSize)
    {
        point.X.CopyTo(Sized(ref x, problem.N));
        bool moves = false;
        foreach (int j in variables)
        {
            T moved = point.Bounds.Inside(j, factor * x[j], Precision<T>.SqrtEpsilon);
            (x[j], moves) = (moved, moves || (moved == factor * x[j] && moved != x[j]));
        }

        if ((factor > T.One && !moves) || !problem.TryEvaluateFunctions(x, out T f, Sized(ref c, problem.M)))
            return T.NaN;
        if (objectiveSize > T.Zero)
            return (f - point.F) / objectiveSize;

        // A later run may have magnified what the first found tiny.
        (T rise, T magnification) = (T.Zero, problem.Scaling.Origin?.Magnification ?? T.One);
        for (int i = 0; i < c.Length; i++)
        {
            (T lower, T upper) = (point.Bounds.Lower[problem.N + i], point.Bounds.Upper[problem.N + i]);
            T nearest = Clamp(c[i], lower, upper), change = T.Abs(c[i] - nearest) - point.Violation(i) - (Noise * T.Abs(nearest));

            // A constraint that comes to hold with room to spare has points that meet it.
            if (factor > T.One && c[i] != point.C[i] && c[i] > lower && c[i] < upper)
                return T.NaN;
            rise = Max(rise, change / (nearest == T.Zero ? AtLeast(1, problem.Scaling.Constraint[i] / magnification) : T.Abs(nearest)));
        }

        return rise;
    }
}
