using System.Numerics.Tensors;

namespace Expo.Modeling.Delegates;

/// <summary>A function's gradient by central differences along the variables, each with the step that suited it last.</summary>
internal sealed class AxisDifferences<T>(Func<T[], T> function, Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Sampler<T> sampler = new(function, box);
    private readonly T[] gradient = new T[box.Count];
    private readonly T[] curvatures = new T[box.Count];
    private T range;
    private bool knowsNoise;

    /// <summary>The largest error in a slope that the noise could have caused.</summary>
    public T Error { get; private set; }

    public T Noise => sampler.Noise;

    public bool TryFill(T[] x, T f, Span<T> slopes)
    {
        bool isFound = TryMeasure(x, f);
        if (isFound && (!knowsNoise || sampler.IsOutdatedAt(f)))
        {
            knowsNoise = true;
            sampler.Expect(x, f, gradient, j => curvatures[j], range);
            T before = sampler.Noise;
            isFound = (!sampler.MeasureNoise(x, f, j => curvatures[j]) && sampler.BendNoise >= before) || TryMeasure(x, f);
        }

        gradient.CopyTo(slopes);
        return isFound;
    }

    private bool TryMeasure(T[] x, T f)
    {
        range = T.Max(range, T.Abs(f) + TensorPrimitives.SumOfMagnitudes<T>([.. gradient.Select((g, j) => g * box.Size(j, x[j]))]));
        sampler.Expect(x, f, gradient, j => curvatures[j], range);
        var unit = new T[x.Length];
        Error = T.Zero;
        for (int j = 0; j < x.Length; unit[j++] = T.Zero)
        {
            unit[j] = T.One;
            if (box.IsFixed(j))
                continue;
            if (sampler.Fit(x, f, unit, T.Sqrt(sampler.Aim / curvatures[j])) is not { } parabola)
                return false;

            (gradient[j], curvatures[j]) = (parabola.Slope, T.Abs(parabola.Bend) / parabola.Step / parabola.Step);
            Error = T.Max(Error, sampler.Noise / T.Abs(parabola.Step));
        }

        return true;
    }
}
