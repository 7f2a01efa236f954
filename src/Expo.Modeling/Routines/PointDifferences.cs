namespace Expo.Modeling.Routines;

/// <summary>The derivatives of a vector function at a point, from its values. Each output has its own step along each input.</summary>
internal sealed class PointDifferences<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The noise of one value has a misfit below this about once in 30 times.
    private const double FlatMisfit = 0.1;

    // No step is longer than this share of an input's size.
    private const double LongestShare = 0.125;

    private readonly Func<T[], T[]> function;
    private readonly T[] x, centre, steps;

    public PointDifferences(Func<T[], T[]> function, T[] x)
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
        (int n, T[] h) = (x.Length, steps);
        var result = new T[centre.Length * n * n];
        T[] Bend(int i, int j) => [.. At(i, x[i] + h[i], j, x[j] + h[j]).Zip(At(i, x[i] - h[i], j, x[j] - h[j]), centre)
            .Select(f => f.First - f.Third + (f.Second - f.Third))];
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

    private T[] At(int i, T value, int j, T other)
    {
        T[] moved = [.. x];
        (moved[j], moved[i]) = (other, value);
        return function(moved);
    }

    private void Differentiate(int i)
    {
        T size = Scalar.AtLeast(1, T.Abs(x[i])), first = StepSearch<T>.FirstShare * size;

        // Code often refuses the other sign, so no long step crosses zero.
        (T, T) bounds = x[i] < T.Zero ? (T.NegativeInfinity, T.Max(T.Zero, x[i] + (2 * first))) : (T.Min(T.Zero, x[i] - (2 * first)), T.PositiveInfinity);
        StepSearch<T>[] outputs = [.. Enumerable.Range(0, centre.Length).Select(k => new StepSearch<T>(vector => T.Abs(vector[k]), FlatMisfit))];
        StepSearch<T>.Run(
            outputs, step => Stencil<T>.Sample(value => At(i, value, i, value), x[i], centre, bounds, step, Stencil<T>.Full), first, LongestShare * size);
        for (int k = 0; k < centre.Length; k++)
            Slopes[(k * x.Length) + i] = outputs[k].Best?.Slope(k) ?? T.NaN;

        // A noisy output sets the step of the second differences, or else the one with the shortest scale.
        T[] noisy = [.. outputs.Where(output => !output.IsSmooth && output.Noise > T.Zero).Select(output => output.SecondStep)];
        steps[i] = noisy.Length > 0 ? noisy.Max() : outputs.Where(output => output.IsSmooth).Select(output => output.SecondStep).DefaultIfEmpty(first).Min();
    }
}
