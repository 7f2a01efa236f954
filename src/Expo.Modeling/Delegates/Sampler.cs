using Expo.Sparse;

namespace Expo.Modeling.Delegates;

/// <summary>The parabola through a function's values at 0 and at two more multiples of a direction.</summary>
/// <param name="Step">The first of those multiples.</param>
/// <param name="Rise">The change in the function there.</param>
/// <param name="Bend">The second derivative times the square of the step.</param>
internal readonly record struct Parabola<T>(T Step, T Rise, T Bend)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether a shorter step failed to shrink the bend as it would a smooth function's.</summary>
    public bool IsRough { get; init; }

    public T Slope => (Rise - (0.5 * Bend)) / Step;

    /// <summary>The change that the samples show.</summary>
    public T Signal => T.Max(T.Abs(Slope * Step), T.Abs(Bend));
}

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
    private const int NoisePoints = 8;
    private const int MostSpacings = 5;

    // For noise of unit deviation, the median size of a third difference is 3. The noise level is two deviations.
    private const double LevelPerThirdDifference = 2.0 / 3;

    // The least clearance outweighs the noise. The most balances it against a third derivative when the noise is rounding.
    private const double LeastClearance = 10;
    private static readonly T MostClearance = Precision<T>.EpsilonTo(-0.19);

    // Over a step this many times as long, curvature bends 16 times as much, a kink 4 times and noise once.
    private const double Widening = 4;

    // Curvatures that are worked out from less would underflow.
    private static readonly T LeastNoise = Precision<T>.Smallest / Precision<T>.Epsilon;

    // A kink passes for enormous curvature, so more noise than this share of the value must be measured to count.
    private static readonly T MostPresumed = Precision<T>.EpsilonTo(0.75);

    private T rounding;
    private T range;

    // The last measurement, and the function's value there.
    private (T Level, T Value) measured = (T.Zero, T.PositiveInfinity);

    public Box<T> Box => box;

    /// <summary>Values closer than this cannot be told apart.</summary>
    public T Noise => T.Max(rounding, measured.Level);

    /// <summary>The noise of a second difference, which is made of four values.</summary>
    public T BendNoise => 4 * Noise;

    /// <summary>Whether the noise was measured to be more than rounding.</summary>
    public bool IsNoisy => Noise > LeastClearance * rounding;

    /// <summary>Whether a measurement sets the noise, but was made where the function had quite another value.</summary>
    public bool IsOutdatedAt(T f) => measured.Level > rounding && !KnowsNoiseAt(f);

    /// <summary>A parabola's step is this many times that which changes the function by its noise.</summary>
    public T Clearance { get; private set; } = MostClearance;

    /// <summary>The bend that a parabola aims at.</summary>
    public T Aim => Clearance * Clearance * Noise;

    /// <summary>Whether the noise has been measured where the function had about this value.</summary>
    public bool KnowsNoiseAt(T f) => T.Abs(f - measured.Value) <= T.Abs(f) + BendNoise;

    /// <summary>The value, or +∞ where there is none. The function gets an array of its own.</summary>
    public T At(T[] x) => function([.. x]) is var value && T.IsNaN(value) ? T.PositiveInfinity : value;

    public T Along(T[] x, T[] direction, T multiple) => At(box.Move(x, direction, multiple));

    /// <summary>Estimates the noise at a point from the rounding of the value, of the variables, and of residuals that may be squared inside.</summary>
    /// <param name="x">The point.</param>
    /// <param name="f">The value there.</param>
    /// <param name="gradient">The latest slopes.</param>
    /// <param name="curvature">The latest second derivative by each variable.</param>
    /// <param name="range">How much the function is known to vary.</param>
    public void Expect(T[] x, T f, T[] gradient, Func<int, T> curvature, T range)
    {
        (T epsilon, T terms, T spread) = (Precision<T>.Epsilon, T.Abs(f), T.Zero);
        for (int j = 0; j < x.Length; j++)
        {
            T size = T.Max(T.Abs(x[j]), Precision<T>.SqrtEpsilon * box.Size(j, x[j]));
            (terms, spread) = (terms + (T.Abs(gradient[j]) * size), spread + (curvature(j) * (epsilon * size) * (epsilon * size)));
        }

        rounding = T.Max((epsilon * terms) + T.MinNumber((T.Sqrt(T.Abs(f)) * T.Sqrt(spread)) + spread, (MostPresumed * T.Abs(f)) + (epsilon * range)), LeastNoise);
        this.range = range;
        Balance();
    }

    /// <summary>
    /// Measures the noise from third differences along a line (Hamming 1971; Moré and Wild 2011). The points lie to one
    /// side and the median counts, so that a kink does not pass for noise.
    /// Returns whether there is much more than was thought.
    /// </summary>
    public bool MeasureNoise(T[] x, T f, Func<int, T> curvature)
    {
        // Inwards, and just far enough in every variable to change the function.
        var shares = new Noise(0);
        T[] values = new T[NoisePoints], direction = [.. x.Select((value, j) => box.IsFixed(j) ? T.Zero : T.CopySign(
            (2 + shares.Next<T>()) * Scalar.Clamp(T.Sqrt(BendNoise / curvature(j)), Precision<T>.SqrtEpsilon * T.Abs(value), box.Size(j, value) / MostClearance / MostClearance),
            box.Upper[j] - value >= value - box.Lower[j] ? T.One : T.NegativeOne))];
        T spacing = T.One;
        for (int round = 0; round < MostSpacings; round++, spacing = Leeway * spacing)
        {
            spacing = T.Min(spacing, T.Min(box.Room(x, direction, T.One), box.Reach(x, direction) / LeastClearance) / NoisePoints);
            for (int k = 0; k < values.Length; k++)
                values[k] = Along(x, direction, (k + 1.0) * spacing);
            if (2 * values.Distinct().Count() > values.Length)
                break;
        }

        // What the third differences have in common is the function's own third derivative.
        T[] thirds = [.. Enumerable.Range(0, NoisePoints - 3).Select(k => values[k + 3] - values[k] - (3 * (values[k + 2] - values[k + 1]))).Order()];
        T[] sizes = [.. thirds.Select(third => T.Abs(third - thirds[thirds.Length / 2])).Order()];
        T level = LevelPerThirdDifference * T.Max(sizes[sizes.Length / 2], sizes[^2] / 2);
        T before = BendNoise;
        measured = (level > rounding && Scalar.IndexOfNotFinite<T>(values) < 0 ? level : T.Zero, f);
        Balance();
        return Noise > before;
    }

    /// <summary>Whether a parabola's bend grows with its step as curvature does, and not as a kink or noise does.</summary>
    public bool IsSmooth(T[] x, T f, T[] direction, Parabola<T> parabola)
    {
        T step = Widening * parabola.Step;
        return T.Abs(parabola.Bend) < Widening * BendNoise
            || T.Min(box.Room(x, direction, T.One), box.Room(x, direction, T.NegativeOne)) < T.Abs(step)
            || !(T.Abs(Along(x, direction, step) - f + (Along(x, direction, -step) - f)) < 2 * Widening * T.Abs(parabola.Bend));
    }

    /// <summary>A parabola along a direction, from a first guess at its step. Null if the function has no value to either side.</summary>
    public Parabola<T>? Fit(T[] x, T f, T[] direction, T step)
    {
        (T ahead, T behind, T reach) = (box.Room(x, direction, T.One), box.Room(x, direction, T.NegativeOne), box.Reach(x, direction));
        T longest = T.Min(0.5 * T.Max(ahead, behind), reach / LeastClearance), shortest = T.Min(longest, LeastClearance * Precision<T>.Epsilon * Precision<T>.Epsilon * reach);
        Parabola<T>? found = null;
        step = Scalar.Clamp(T.MinNumber(step, Leeway * reach / (Clearance * Clearance)), shortest, longest);
        for (int round = 0; round < MostParabolas; round++)
        {
            T next = step / Leeway;
            if (Sample(x, f, direction, ahead >= behind ? step : -step, isCentral: T.Min(ahead, behind) >= 2 * step) is { } parabola)
            {
                T aim = T.Max(Aim, Clearance * Clearance * Precision<T>.Epsilon * parabola.Signal);
                // Noise and kinks shrink more slowly than curvature, and a staircase all at once.
                bool isRough = found is { } wider && step < T.Abs(wider.Step)
                    && (T.IsZero(parabola.Signal) || T.Abs(parabola.Bend) > T.Abs(wider.Bend) * T.Pow(step / T.Abs(wider.Step), Scalar.Of<T>(1.5)));
                found = parabola with { IsRough = isRough };
                if (isRough)
                    break;
                if (T.Abs(parabola.Bend) > Leeway * aim)
                    (longest, next) = (step / 2, step * T.Sqrt(aim / T.Abs(parabola.Bend)));
                else if (Leeway * parabola.Signal < aim)
                    (shortest, next) = (2 * step, step * T.Min(Scalar.Of<T>(Leeway), T.Sqrt(aim / parabola.Signal)));
                else
                    break;
            }
            else
            {
                longest = step / 2;
            }

            if (shortest > longest)
                break;
            step = Scalar.Clamp(next, shortest, longest);
        }

        return found;
    }

    private void Balance() => Clearance = Scalar.Clamp(T.RootN(range / Noise, 6), Scalar.Of<T>(LeastClearance), MostClearance);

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
