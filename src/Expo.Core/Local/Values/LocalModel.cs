namespace Expo.Local.Values;

/// <summary>The gradient and curvature of a function that has only values, by differences along conjugate directions.</summary>
internal sealed class LocalModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Differences of fourth order are best with steps this many times a Hessian estimate's.</summary>
    public const double SharpStride = 30;

    // Curvature this many times what was expected may be noise or a kink.
    private const double Surprise = 10;

    // Curvature below this share of what was aimed at is too weak for the estimate to vouch for its sign.
    private const double WeakShare = 1e-3;

    // A forward step, in units of that which changes the function by its noise. It is at most a share of the variables' sizes.
    private const double ForwardClearance = 10;
    private const double LongestForward = 0.01;

    // Differences of fourth order stay within this share of the variables' sizes.
    private const double LongestSharp = 0.1;

    private readonly Sampler<T> sampler;
    private readonly Box<T> box;
    private List<(T[] Direction, Parabola<T> Parabola)> lines = [];

    /// <summary>Starts with the curvature at which a large change in any variable changes the function by its own size.</summary>
    public LocalModel(Sampler<T> sampler, T[] x, T f)
    {
        (this.sampler, box, Gradient, Curvature) = (sampler, sampler.Box, new T[x.Length], new(sampler.Box));
        foreach (int j in Enumerable.Range(0, x.Length).Where(j => !box.IsFixed(j)))
        {
            var unit = new T[x.Length];
            unit[j] = T.One / box.Size(j, x[j]);
            Curvature.Add(T.IsZero(f) ? T.One : T.Abs(f), unit);
        }
    }

    public T[] Gradient { get; private set; }

    public Curvature<T> Curvature { get; }

    /// <summary>The short steps along which the last estimate found no clear upward curve.</summary>
    public List<T[]> WeakDirections { get; } = [];

    /// <summary>Whether the last estimate found every variable pressed against a bound.</summary>
    public bool IsCornered { get; private set; }

    /// <summary>Whether any estimate has met curvature that may be noise or a kink.</summary>
    public bool MayBeRough { get; private set; }

    /// <summary>Tests the curvature of the last estimate over longer steps, with two values for each variable.</summary>
    public bool IsSmooth(T[] x, T f) => lines.TrueForAll(line => sampler.IsSmooth(x, f, line.Direction, line.Parabola));

    /// <summary>Measures the gradient to fourth order, with four values for each variable, along the directions that have room for that.</summary>
    public void Sharpen(T[] x)
    {
        T length = SharpStride * T.Sqrt(sampler.Aim);
        T[] gradient = [.. Gradient];
        foreach ((T[] direction, T[] dual) in Curvature.Axes(x, 2 * length))
        {
            (T ahead, T behind) = box.Room(x, direction);
            if (T.Min(T.Min(ahead, behind), LongestSharp * box.Reach(x, direction)) < 2 * length)
                continue;

            T Central(T step) => (sampler.Along(x, direction, step) - sampler.Along(x, direction, -step)) / (2 * step);
            T slope = Parabola<T>.Extrapolate(Central(length), Central(2 * length), Of<T>(4));
            if (T.IsFinite(slope))
                TensorPrimitives.MultiplyAdd(dual, slope - TensorPrimitives.Dot<T>(direction, Gradient), gradient, gradient);
        }

        Gradient = gradient;
    }

    /// <summary>One value for each variable, less the error that the curvature predicts. False if the function has none.</summary>
    public bool TryDifference(T[] x, T f)
    {
        T length = ForwardClearance * T.Sqrt(sampler.Noise);
        var gradient = new T[x.Length];
        foreach ((T[] direction, T[] dual) in Curvature.Axes(x, length))
        {
            (T ahead, T behind) = box.Room(x, direction);
            T step = T.CopySign(T.Min(T.Min(length, LongestForward * box.Reach(x, direction)), T.Max(ahead, behind)), ahead >= behind ? T.One : T.NegativeOne);
            T slope = new Parabola<T>(step, sampler.Along(x, direction, step) - f, step * step).Slope;
            if (!T.IsFinite(slope))
                return false;
            TensorPrimitives.MultiplyAdd(dual, slope, gradient, gradient);
        }

        Gradient = gradient;
        return true;
    }

    /// <summary>
    /// Measures the gradient closely and the curvature anew, with two values for each variable and, if it is to be full, one
    /// for each pair. Negative curvature counts by its size. False if the function has no values to either side of the point.
    /// </summary>
    public bool TryEstimateHessian(T[] x, T f, bool isFull)
    {
        T length = T.Sqrt(sampler.Aim);
        List<Axis<T>> axes = Curvature.Axes(x, 2 * length);
        List<Parabola<T>> parabolas = [];
        var gradient = new T[x.Length];
        foreach ((T[] direction, T[] dual) in axes)
        {
            if (sampler.Fit(x, f, direction, length) is not { } parabola)
                return false;

            // Before the first estimate nothing is expected.
            bool mayBeRough = parabola.IsRough
                || (lines.Count > 0 && T.Abs(parabola.Bend) > Surprise * T.Max(parabola.Step * parabola.Step, sampler.BendNoise));
            MayBeRough |= mayBeRough;
            if (mayBeRough && !sampler.KnowsNoiseAt(f) && sampler.MeasureNoise(x, f, Curvature.Diagonal))
                return TryEstimateHessian(x, f, isFull);

            parabolas.Add(parabola);
            TensorPrimitives.MultiplyAdd(dual, parabola.Slope, gradient, gradient);
            TensorPrimitives.Multiply(direction, parabola.Step, direction);
            TensorPrimitives.Divide(dual, parabola.Step, dual);
        }

        lines = [.. axes.Zip(parabolas, (axis, parabola) => (axis.Direction, parabola with { Step = T.One }))];

        // The axes are now as long as their steps. One that a clear slope presses against a bound needs no pairs.
        bool[] isHeld = [.. axes.Zip(parabolas, (axis, parabola) => T.IsZero(box.Room(x, axis.Direction).Behind)
            && parabola.Slope * parabola.Step > T.Abs(parabola.Bend) + sampler.BendNoise)];
        T[][] bends = [.. axes.Select(_ => new T[axes.Count])];
        for (int k = 0; k < axes.Count; k++)
        {
            bends[k][k] = parabolas[k].Bend;
            for (int l = 0; l < k && isFull && !isHeld[k]; l++)
            {
                T twist = isHeld[l]
                    ? T.Zero
                    : sampler.Along(box.Move(x, axes[k].Direction, T.One), axes[l].Direction, T.One) - f - parabolas[k].Rise - parabolas[l].Rise;
                bends[k][l] = bends[l][k] = T.IsFinite(twist) ? twist : T.Zero;
            }
        }

        (Gradient, IsCornered) = (gradient, Array.TrueForAll(isHeld, held => held));
        Adopt(axes, bends, isHeld);
        return true;
    }

    private static T[] Combine(T[] weights, IEnumerable<T[]> vectors) => vectors.Zip(weights).Aggregate(new T[vectors.First().Length], (sum, term) =>
    {
        TensorPrimitives.MultiplyAdd(term.First, term.Second, sum, sum);
        return sum;
    });

    private void Adopt(List<Axis<T>> axes, T[][] bends, bool[] isHeld)
    {
        T[][] vectors = SymmetricEigen<T>.Diagonalise(bends);
        Curvature.Clear();
        WeakDirections.Clear();
        for (int k = 0; k < vectors.Length; k++)
        {
            Curvature.Add(T.Max(T.Abs(bends[k][k]), sampler.BendNoise), Combine(vectors[k], axes.Select(axis => axis.Dual)));
            if (!isHeld[k] && bends[k][k] < T.Max(WeakShare * sampler.Aim, 2 * sampler.BendNoise))
                WeakDirections.Add(Combine(vectors[k], axes.Select(axis => axis.Direction)));
        }
    }
}
