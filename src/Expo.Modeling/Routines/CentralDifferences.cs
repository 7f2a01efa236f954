namespace Expo.Modeling.Routines;

/// <summary>
/// The derivatives of a vector function at a point. Nothing tells the scale of an input, so each slope is taken with two steps, and both shrink while that
/// makes them agree better. Richardson's extrapolation then removes their leading error.
/// </summary>
internal sealed class CentralDifferences<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The steps shrink by this factor, at most so many times.
    private const int Shrinking = 32, MostShrinks = 10;

    private static readonly T FirstStep = Precision<T>.EpsilonTo(1.0 / 3), Agreement = Precision<T>.EpsilonTo(0.4);

    // A second difference balances its errors at ε^¼, not ε^⅓.
    private static readonly T SecondStep = Precision<T>.EpsilonTo(-1.0 / 12);

    private readonly Func<T[], T[]> function;
    private readonly T[] x, centre, steps;

    public CentralDifferences(Func<T[], T[]> function, T[] x)
    {
        (this.function, this.x, centre, steps) = (function, x, function(x), new T[x.Length]);
        Slopes = new T[centre.Length * x.Length];
        for (int i = 0; i < x.Length; i++)
            Differentiate(i);
    }

    /// <summary>The Jacobian, by rows.</summary>
    public T[] Slopes { get; }

    /// <summary>The Hessian of each output, by rows. An entry whose points have no value is zero, which only slows a solver.</summary>
    public T[] Curvatures()
    {
        int n = x.Length;
        (T[] result, T[] h) = (new T[centre.Length * n * n], Array.ConvertAll(steps, step => SecondStep * step));
        T[] Bend(int i, int j) => [.. At(i, h[i], j, h[j]).Zip(At(i, -h[i], j, -h[j]), centre).Select(f => f.First - f.Third + (f.Second - f.Third))];
        T[][] alone = [.. Enumerable.Range(0, n).Select(i => Bend(i, i))];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                T[] both = j == i ? alone[i] : Bend(i, j);
                for (int k = 0; k < centre.Length; k++)
                {
                    T entry = (j == i ? both[k] : (both[k] - alone[i][k] - alone[j][k]) / 2) / h[i] / h[j];
                    result[(((k * n) + i) * n) + j] = result[(((k * n) + j) * n) + i] = T.IsFinite(entry) ? entry : T.Zero;
                }
            }
        }

        return result;
    }

    private T[] At(int i, T step) => At(i, step, i, step);

    private T[] At(int i, T step, int j, T other)
    {
        T[] moved = [.. x];
        (moved[j], moved[i]) = (x[j] + other, x[i] + step);
        return function(moved);
    }

    // A power of two is added without rounding.
    private T StepFor(int i) => T.ScaleB(T.One, T.ILogB(FirstStep * Scalar.AtLeast(1, T.Abs(x[i]))));

    private void Differentiate(int i)
    {
        (T step, T least) = (StepFor(i), T.PositiveInfinity);
        for (int round = 0; round <= MostShrinks && least > Agreement && x[i] + (step / Shrinking) != x[i]; round++, step /= T.CreateChecked(Shrinking))
        {
            (T[] estimates, T error) = Estimate(i, step);

            // Below a step that was nearly right, a larger error is the function's noise.
            if (!(error < least) && least < T.Sqrt(Agreement))
                break;
            if (!(error < least))
                continue;

            (least, steps[i]) = (error, step);
            Store(i, estimates);
        }

        if (!T.IsFinite(least))
            Store(i, OneSided(i, steps[i] = StepFor(i)));
    }

    /// <summary>The slopes, and the largest share by which those of the two steps differ beyond rounding.</summary>
    private (T[] Slopes, T Error) Estimate(int i, T step)
    {
        (T[] up, T[] down, T[] halfUp, T[] halfDown) = (At(i, step), At(i, -step), At(i, step / 2), At(i, -step / 2));
        (T[] estimates, T error) = (new T[centre.Length], T.Zero);
        for (int k = 0; k < centre.Length; k++)
        {
            (T far, T near) = ((up[k] - down[k]) / 2, halfUp[k] - halfDown[k]);
            (T farBend, T nearBend) = (up[k] - centre[k] + (down[k] - centre[k]), 4 * (halfUp[k] - centre[k] + (halfDown[k] - centre[k])));

            // A step that passes over a whole peak finds no slope either way, but two unlike curvatures.
            T gap = T.Abs(far - near) + T.Abs(farBend - nearBend) - (32 * Precision<T>.Epsilon * T.Abs(centre[k]));
            estimates[k] = (near + ((near - far) / 3)) / step;
            error = !T.IsFinite(centre[k]) || gap <= T.Zero ? error : T.Max(error, gap / (T.Abs(far) + T.Abs(near) + T.Abs(farBend) + T.Abs(nearBend)));
        }

        return (estimates, error);
    }

    /// <summary>At the edge of the function's domain: the slopes of a parabola on the side that has values.</summary>
    private T[] OneSided(int i, T step)
    {
        step = Scalar.IndexOfNotFinite<T>(At(i, step)) < 0 ? step : -step;
        return [.. At(i, step / 2).Zip(At(i, step), centre).Select(f => ((4 * (f.First - f.Third)) - (f.Second - f.Third)) / step)];
    }

    private void Store(int i, T[] column)
    {
        for (int k = 0; k < column.Length; k++)
            Slopes[(k * x.Length) + i] = column[k];
    }
}
