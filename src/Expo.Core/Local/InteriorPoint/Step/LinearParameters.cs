namespace Expo.Local.InteriorPoint.Step;

/// <summary>
/// Finds a set of variables in which f is quadratic, like the amplitudes of a fit. Newton's model is exact in them, so they need
/// no shift, and then follow the others at once, as in variable projection (Golub and Pereyra 1973).
/// </summary>
internal sealed class LinearParameters<T>(CurrentPoint<T> point, ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The third difference is taken over this share of each variable's size.
    private const double Spacing = 0.1;

    // Among many variables, the search is made only if one of a random sample is linear. In a fit a good share are.
    private const int Samples = 8;

    private T[] step = [], x = [];

    public bool Contains(int j) => step[j] != T.Zero;

    /// <summary>Adds each variable in turn that keeps f quadratic, at three values of f each. False if there is no such set short of them all.</summary>
    public bool TryFind()
    {
        // With a Hessian at least half full, 3n values cost no more than a few of its evaluations.
        if (problem.M > 0 || problem.Derivatives is not MatrixDerivatives<T> { HasCurvature: true } matrices
            || 4.0 * matrices.Hessian.Count < (double)problem.N * problem.N)
            return false;

        Array.Clear(Sized(ref step, problem.N));
        if (problem.N > 2 * Samples && !IsAnyOfASampleLinear())
            return false;

        (int count, Noise noise) = (0, new(0));
        for (int j = 0; j < problem.N; j++)
            count += TryAdd(j, ref noise) ? 1 : 0;
        return count > 0 && count < problem.N;
    }

    private bool IsAnyOfASampleLinear()
    {
        var noise = new Noise(0);
        for (int k = 0; k < Samples; k++)
        {
            // One from each eighth, since parameters of a kind often stand together.
            int j = Math.Min((int)((k + 0.5 + (0.5 * noise.Next<double>())) * problem.N / Samples), problem.N - 1);
            if (TryAdd(j, ref noise))
            {
                step[j] = T.Zero;
                return true;
            }
        }

        return false;
    }

    private bool TryAdd(int j, ref Noise noise)
    {
        T size = (Spacing * (1.5 + (0.5 * noise.Next<T>()))) * point.Size(j);
        T above = point.Bounds.Upper[j] - point.V[j], below = point.V[j] - point.Bounds.Lower[j];
        step[j] = above >= below ? Min(size, above / 4) : -Min(size, below / 4);
        if (step[j] != T.Zero && !IsQuadratic())
            step[j] = T.Zero;
        return step[j] != T.Zero;
    }

    private bool IsQuadratic()
    {
        (T first, T second, T third) = (Change(1), Change(2), Change(3));
        return T.Abs(third - (3 * (second - first))) < Precision<T>.EpsilonTo(0.7) * (T.Abs(first) + T.Abs(second) + T.Abs(third)) && second > first + first;
    }

    private T Change(int steps)
    {
        VectorLoops.Combine(T.One, point.X, Of<T>(steps), step, Sized(ref x, problem.N));
        return problem.TryEvaluateFunctions(x, out T f, []) ? f - point.F : T.NaN;
    }
}
