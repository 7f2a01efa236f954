namespace Expo.Differences;

/// <summary>
/// Samples a function that has only values, always within the bounds, and keeps track of how noisy they are.
/// Each step is chosen so that the function changes by a set multiple of its noise, so no unit matters.
/// </summary>
internal sealed class Sampler<T>(Func<T[], T> function, Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A parabola whose change is within this factor of the aim is kept, and so many are tried.
    private const double Leeway = 100;
    private const int MostParabolas = 6;

    // The points from which noise is measured, and the times that their spacing may widen by the leeway.
    public const int NoisePoints = 8;
    private const int MostSpacings = 5;

    // Noise is confirmed at a spacing this many times as wide.
    private const double Confirming = 40;

    // For noise of unit deviation, the median size of a third difference is 3. The noise level is two deviations.
    private const double LevelPerThirdDifference = 2.0 / 3;

    // The least clearance outweighs the noise. The most balances it against a third derivative when the noise is rounding.
    public const double LeastClearance = 10;
    private static readonly T MostClearance = Precision<T>.EpsilonTo(-0.19);

    // Over a step this many times as long, curvature bends 16 times as much, a kink 4 times and noise once.
    private const double Widening = 4;

    // Curvatures that are worked out from less would underflow.
    private static readonly T LeastNoise = Precision<T>.Smallest / Precision<T>.Epsilon;

    // A kink passes for enormous curvature, so more noise than this share of the value must be measured to count.
    private static readonly T MostPresumed = Precision<T>.EpsilonTo(0.75);

    private readonly T[] trial = new T[box.Count], line = new T[box.Count], values = new T[NoisePoints];
    private T rounding, range;

    // The last measurement, and the function's value there.
    private (T Level, T Value) measured = (T.Zero, T.PositiveInfinity);

    public Box<T> Box => box;

    /// <summary>Values closer than this cannot be told apart.</summary>
    public T Noise => T.Max(rounding, measured.Level);

    /// <summary>The noise of a second difference, which is made of four values.</summary>
    public T BendNoise => 4 * Noise;

    /// <summary>Whether the last measurement found more than rounding.</summary>
    public bool IsNoisy => measured.Level > T.Zero;

    /// <summary>Whether a measurement sets the noise, but was made where the function had quite another value.</summary>
    public bool IsOutdatedAt(T f) => measured.Level > rounding && !KnowsNoiseAt(f);

    /// <summary>A parabola's step is this many times that which changes the function by its noise.</summary>
    public T Clearance { get; private set; } = MostClearance;

    /// <summary>The bend that a parabola aims at.</summary>
    public T Aim => Clearance * Clearance * Noise;

    /// <summary>
    /// The noise in values at equal spacing, from their third differences (Hamming 1971; Moré and Wild 2011).
    /// The median counts, so that a kink does not pass for noise.
    /// </summary>
    public static T NoiseIn(ReadOnlySpan<T> values)
    {
        Span<T> thirds = stackalloc T[values.Length - 3];
        for (int k = 0; k < thirds.Length; k++)
            thirds[k] = values[k + 3] - values[k] - (3 * (values[k + 2] - values[k + 1]));

        // What they have in common is the function's own third derivative.
        thirds.Sort();
        TensorPrimitives.Subtract(thirds, thirds[thirds.Length / 2], thirds);
        TensorPrimitives.Abs(thirds, thirds);
        thirds.Sort();
        return LevelPerThirdDifference * T.Max(thirds[thirds.Length / 2], thirds[^2] / 2);
    }

    public void Reset() => (measured, Clearance) = ((T.Zero, T.PositiveInfinity), MostClearance);

    /// <summary>Whether the noise has been measured where the function had about this value.</summary>
    public bool KnowsNoiseAt(T f) => T.Abs(f - measured.Value) <= T.Abs(f) + BendNoise;

    /// <summary>The value, or +∞ where there is none. The function must not keep or change its argument.</summary>
    public T At(T[] x) => function(x) is var value && T.IsNaN(value) ? T.PositiveInfinity : value;

    public T Along(T[] x, T[] direction, T multiple) => At(box.Move(x, direction, multiple, trial));

    /// <summary>
    /// Estimates the noise at x from the rounding of f, of the variables, and of residuals that may be squared inside.
    /// The range is how much f is known to vary.
    /// </summary>
    public void Expect(T[] x, T f, T[] gradient, T[] curvature, T range)
    {
        (T epsilon, T terms, T spread) = (Precision<T>.Epsilon, T.Abs(f), T.Zero);
        for (int j = 0; j < x.Length; j++)
        {
            T size = T.Max(T.Abs(x[j]), Precision<T>.SqrtEpsilon * box.Size(j, x[j]));
            (terms, spread) = (terms + (T.Abs(gradient[j]) * size), spread + (curvature[j] * (epsilon * size) * (epsilon * size)));
        }

        rounding = T.Max(
            (epsilon * terms) + T.MinNumber((T.Sqrt(T.Abs(f)) * T.Sqrt(spread)) + spread, (MostPresumed * T.Abs(f)) + (epsilon * range)), LeastNoise);
        this.range = range;
        Balance();
    }

    /// <summary>Measures the noise along a line, to one side of the point. Returns whether there is much more than was thought.</summary>
    /// <remarks>
    /// Noise is the same at any spacing. If <paramref name="isCritical"/>, what changes with it is taken for a kink, a pole or a steep wall.
    /// </remarks>
    public bool MeasureNoise(T[] x, T f, T[] curvature, bool isCritical = true)
    {
        // Inwards, and just far enough in every variable to change the function.
        var shares = new Noise(0);
        for (int j = 0; j < x.Length; j++)
        {
            T length = Clamp(T.Sqrt(BendNoise / curvature[j]), Precision<T>.SqrtEpsilon * T.Abs(x[j]), box.Size(j, x[j]) / MostClearance / MostClearance);
            line[j] = box.IsFixed(j) ? T.Zero : T.CopySign((2 + shares.Next<T>()) * length, box.Inward(j, x[j], T.One));
        }

        (T spacing, int repeats) = (T.One, NoisePoints);
        for (int round = 0; round < MostSpacings && 2 * repeats >= NoisePoints; round++, spacing = Leeway * spacing)
        {
            spacing = T.Min(spacing, T.Min(box.Room(x, line).Ahead, box.Reach(x, line) / LeastClearance) / NoisePoints);
            repeats = SampleLine(x, spacing);
        }

        (T level, T before) = (IndexOfNotFinite<T>(values) < 0 ? NoiseIn(values) : T.Zero, BendNoise);
        T wider = (Confirming / Leeway) * spacing;
        if (isCritical && level > Leeway * rounding && NoisePoints * wider < T.Min(box.Room(x, line).Ahead, box.Reach(x, line)))
        {
            SampleLine(x, wider);

            // Samples of a staircase can fall on a line, so finding no noise at all says nothing.
            T other = NoiseIn(values);
            level = other > Leeway * rounding && T.Max(other, level) > LeastClearance * T.Min(other, level) ? T.Zero : level;
        }

        measured = (level > rounding ? level : T.Zero, f);
        Balance();
        return Noise > before;
    }

    /// <summary>Whether a parabola's bend grows with its step as curvature does, and not as a kink or noise does.</summary>
    public bool IsSmooth(T[] x, T f, T[] direction, Parabola<T> parabola)
    {
        (T step, (T ahead, T behind)) = (Widening * parabola.Step, box.Room(x, direction));
        return T.Abs(parabola.Bend) < Widening * BendNoise
            || T.Min(ahead, behind) < T.Abs(step)
            || !(T.Abs(Along(x, direction, step) - f + (Along(x, direction, -step) - f)) < 2 * Widening * T.Abs(parabola.Bend));
    }

    /// <summary>A parabola along a direction, from a first guess at its step. Null if the function has no value to either side.</summary>
    public Parabola<T>? Fit(T[] x, T f, T[] direction, T step)
    {
        ((T ahead, T behind), T reach) = (box.Room(x, direction), box.Reach(x, direction));
        T longest = T.Min(0.5 * T.Max(ahead, behind), reach / LeastClearance);
        T shortest = T.Min(longest, LeastClearance * Precision<T>.Epsilon * Precision<T>.Epsilon * reach);
        Parabola<T>? found = null;
        step = Clamp(T.MinNumber(step, Leeway * reach / (Clearance * Clearance)), shortest, longest);
        for (int round = 0; round < MostParabolas; round++)
        {
            T next = step / Leeway;
            if (Sample(x, f, direction, ahead >= behind ? step : -step, isCentral: T.Min(ahead, behind) >= 2 * step) is { } parabola)
            {
                T aim = T.Max(Aim, Clearance * Clearance * Precision<T>.Epsilon * parabola.Signal);
                // Noise and kinks shrink more slowly than curvature, and a staircase all at once.
                bool isRough = found is { } wider && step < T.Abs(wider.Step)
                    && (T.IsZero(parabola.Signal) || T.Abs(parabola.Bend) > T.Abs(wider.Bend) * T.Pow(step / T.Abs(wider.Step), Of<T>(1.5)));
                found = parabola with { IsRough = isRough };
                if (isRough)
                    break;
                if (T.Abs(parabola.Bend) > Leeway * aim)
                    (longest, next) = (step / 2, step * T.Sqrt(aim / T.Abs(parabola.Bend)));
                else if (Leeway * parabola.Signal < aim)
                    (shortest, next) = (2 * step, step * T.Min(Of<T>(Leeway), T.Sqrt(aim / parabola.Signal)));
                else
                    break;
            }
            else
            {
                longest = step / 2;
            }

            if (shortest > longest)
                break;
            step = Clamp(next, shortest, longest);
        }

        return found;
    }

    /// <summary>Returns how many of the values repeat an earlier one.</summary>
    private int SampleLine(T[] x, T spacing)
    {
        int repeats = 0;
        for (int k = 0; k < values.Length; k++)
            repeats += values.AsSpan(0, k).Contains(values[k] = Along(x, line, (k + 1.0) * spacing)) ? 1 : 0;
        return repeats;
    }

    private void Balance() => Clearance = Clamp(T.RootN(range / Noise, 6), Of<T>(LeastClearance), MostClearance);

    // Central if it can be, and otherwise to the side on which the function has values.
    private Parabola<T>? Sample(T[] x, T f, T[] direction, T step, bool isCentral)
    {
        T rise = Along(x, direction, step) - f, back = isCentral ? Along(x, direction, -step) - f : T.PositiveInfinity;
        if (T.IsFinite(rise + back))
            return new(step, rise, rise + back);
        if (T.IsFinite(back))
            (step, rise) = (-step, back);
        return T.IsFinite(rise) && Along(x, direction, 2 * step) - f - (2 * rise) is var bend && T.IsFinite(bend) ? new(step, rise, bend) : null;
    }
}
