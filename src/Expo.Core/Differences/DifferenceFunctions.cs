namespace Expo.Differences;

/// <summary>
/// First derivatives from values of f and c. The <see cref="Sampler{T}"/> chooses each variable's step for a mixture of all
/// the functions, each in its own unit, and every function's slope is read from the same samples.
/// </summary>
internal sealed class DifferenceFunctions<T> : IProblemFunctions<T>, IApproximation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Kept = Sampler<T>.NoisePoints;

    // A residual within this many times its noise cannot be told from zero.
    private const double Margin = Sampler<T>.LeastClearance;

    // Noise this many times the rounding may be a local accident, so it is measured at every point. So is it again
    // once a function's terms have shrunk by this factor, since their rounding may have hidden some.
    private const double Span = 1e3;

    // A function that has fallen by this factor gets a new unit.
    private static readonly T LongFall = Precision<T>.EpsilonTo(-0.2);

    private readonly Box<T> box;
    private readonly Scaling<T> scaling;
    private readonly Supervisor<T> supervisor;
    private readonly DelegateFunctions<T> callbacks;
    private readonly Sampler<T> sampler;
    private readonly int[] rows;

    // The Jacobian's entries by column, as linked lists, with one entry for each set of duplicates.
    private readonly int[] firstEntry, nextEntry;

    // By variable: the point, a unit vector, the mixture's derivatives, and the steps.
    private readonly T[] x, axis, slopes, curvatures, steps;

    // The values of (f, c) at the point, and at the latest samples with their offsets from it.
    private readonly T[] centre;
    private readonly (T[] Values, T Offset)[] samples;
    private readonly Function[] functions;
    private T mixture;
    private int column, sampled;
    private bool hasCentre, knowsNoise, hasNewUnits;

    public DifferenceFunctions(UserProblem<T> user, Scaling<T> scaling, Supervisor<T> supervisor, DelegateFunctions<T> callbacks, Coordinates jacobian)
    {
        (box, this.scaling, this.supervisor, this.callbacks, rows, int n) = (user.Box, scaling, supervisor, callbacks, jacobian.Rows, user.N);
        (x, axis, slopes, curvatures, steps) = (new T[n], new T[n], new T[n], new T[n], new T[n]);
        (sampler, centre, functions) = (new(Sample, box), new T[user.M + 1], new Function[user.M + 1]);
        samples = [.. Enumerable.Range(0, Kept).Select(_ => (new T[user.M + 1], T.Zero))];
        (firstEntry, nextEntry) = (new int[n], new int[jacobian.Count]);
        Array.Fill(firstEntry, -1);
        var seen = new HashSet<(int, int)>();
        for (int k = 0; k < jacobian.Count; k++)
        {
            if (seen.Add((rows[k], jacobian.Columns[k])))
                (nextEntry[k], firstEntry[jacobian.Columns[k]]) = (firstEntry[jacobian.Columns[k]], k);
        }
    }

    public bool IsSmooth { get; private set; }

    // Whether the objective is sampled too, for want of its gradient.
    private int First => callbacks.G is null ? 0 : 1;

    public void Reset()
    {
        (hasCentre, knowsNoise) = (false, false);
        sampler.Reset();
        Array.Clear(functions);
        Array.Clear(slopes);
        Array.Clear(curvatures);
    }

    public bool EvalFc(ReadOnlySpan<T> at, out T f, Span<T> c)
    {
        hasCentre = callbacks.EvalFc(at, out f, c);
        at.CopyTo(x);
        c.CopyTo(centre.AsSpan(1));
        centre[0] = f;
        return hasCentre;
    }

    public bool EvalHl(ReadOnlySpan<T> at, ReadOnlySpan<T> y, Span<T> h) => false;

    public bool EvalGj(ReadOnlySpan<T> at, Span<T> g, Span<T> j)
    {
        if (!hasCentre || !at.SequenceEqual(x))
        {
            at.CopyTo(x);
            if (!(hasCentre = TryEvaluate(x, centre)))
                return false;
        }

        // A function's unit is known only from its slopes, so the first mixture may be all of one function.
        if (callbacks.G?.Invoke(at, g) == false || !TryMeasure(g, j) || (hasNewUnits && !TryMeasure(g, j)))
            return false;
        return !IsNoiseOutdated() || !MeasureNoise() || TryMeasure(g, j);
    }

    public T Noise(ReadOnlySpan<T> y)
    {
        T noise = functions[0].Noise * scaling.Objective;
        for (int i = 0; i < y.Length; i++)
            noise += T.Abs(y[i]) * RowNoise(i);
        return noise;
    }

    public T RowError(int i) => Margin * RowNoise(i);

    public T ColumnError(int j, ReadOnlySpan<T> y)
    {
        T noise = functions[0].Noise * scaling.Objective;
        for (int k = y.IsEmpty ? -1 : firstEntry[j]; k >= 0; k = nextEntry[k])
            noise += T.Abs(y[rows[k]]) * RowNoise(rows[k]);
        return box.IsFixed(j) ? T.Zero : Margin * noise * scaling.Variable[j] / steps[j];
    }

    public T LargestError(ReadOnlySpan<T> y)
    {
        T largest = T.Zero;
        for (int j = 0; j < x.Length; j++)
            largest = Max(largest, ColumnError(j, y) / scaling.Variable[j]);
        return largest / (Margin * scaling.Objective);
    }

    private T RowNoise(int i) => functions[i + 1].Noise * scaling.Constraint[i];

    private bool TryMeasure(Span<T> g, Span<T> jacobian)
    {
        Mix();
        (IsSmooth, hasNewUnits) = (true, false);
        for (column = 0; column < x.Length; column++)
        {
            if (box.IsFixed(column))
                continue;

            Array.Clear(axis);
            axis[column] = T.One;
            if (sampler.Fit(x, mixture, axis, T.Sqrt(sampler.Aim / curvatures[column])) is not { } parabola)
                return false;

            (steps[column], IsSmooth) = (T.Abs(parabola.Step), IsSmooth && !parabola.IsRough);
            (slopes[column], curvatures[column]) = (parabola.Slope, T.Abs(parabola.Bend) / parabola.Step / parabola.Step);
            if (First == 0)
                g[column] = Slope(0);
            for (int k = firstEntry[column]; k >= 0; k = nextEntry[k])
                jacobian[k] = Slope(rows[k] + 1);

            // A kink passes for curvature so great that a tiny step suits it.
            IsSmooth = IsSmooth && (steps[column] > Precision<T>.SqrtEpsilon * box.Size(column, x[column]) || sampler.IsSmooth(x, mixture, axis, parabola));
        }

        foreach (ref Function function in functions.AsSpan(First))
        {
            // After a long fall, the old unit would drown the function in the others' noise.
            bool hasFallen = functions.Length > 1 && T.IsNormal(function.Variation) && function.Range > LongFall * function.Variation;
            function.Range = hasFallen ? function.Variation : T.Max(function.Range, function.Variation);
            hasNewUnits |= hasFallen || function.Weight * function.Range > Span;
        }

        if (hasNewUnits)
            sampler.Reset();
        knowsNoise &= IsSmooth && !hasNewUnits;
        return true;
    }

    // The weights differ a little, so that functions that mirror each other do not cancel.
    private void Mix()
    {
        (mixture, Noise shares) = (T.Zero, new(0));
        for (int i = First; i < functions.Length; i++)
        {
            ref Function function = ref functions[i];
            function.Terms = function.Variation = T.Abs(centre[i]);
            T range = T.Max(function.Range, function.Terms);
            function.Weight = (1 + (0.25 * shares.Next<T>())) / (T.IsNormal(range) ? range : T.One);
            mixture += function.Weight * function.Terms;
        }

        sampler.Expect(x, mixture, slopes, curvatures, T.One);
    }

    // From the last two samples. Where rounding has merged them, the function cannot tell the points apart.
    private T Slope(int i)
    {
        ((T[] near, T a), (T[] far, T b)) = (samples[(sampled + Kept - 2) % Kept], samples[(sampled + Kept - 1) % Kept]);
        T slope = a == b || a == T.Zero || b == T.Zero ? T.Zero : Parabola<T>.Extrapolate((near[i] - centre[i]) / a, (far[i] - centre[i]) / b, b / a);
        functions[i].Terms += T.Abs(slope * x[column]);
        functions[i].Variation += T.Abs(slope) * box.Size(column, x[column]);
        return slope;
    }

    private bool IsNoiseOutdated()
    {
        for (int i = First; i < functions.Length && knowsNoise; i++)
        {
            T terms = functions[i].Terms;
            knowsNoise = functions[i].Measured.Level <= Span * Precision<T>.Epsilon * terms && functions[i].Measured.Terms <= Span * terms;
        }

        return !knowsNoise;
    }

    /// <summary>Returns whether the steps must change, since the noise is far from what was thought.</summary>
    private bool MeasureNoise()
    {
        (T before, column, knowsNoise) = (sampler.Noise, 0, true);
        bool hasChanged = sampler.MeasureNoise(x, mixture, curvatures, isCritical: false) || sampler.BendNoise < before;
        Span<T> values = stackalloc T[Kept];
        for (int i = First; i < functions.Length; i++)
        {
            for (int k = 0; k < Kept; k++)
                values[k] = samples[(sampled + k) % Kept].Values[i];
            T level = Sampler<T>.NoiseIn(values);
            functions[i].Measured = (sampler.IsNoisy && level > Precision<T>.Epsilon * functions[i].Terms ? level : T.Zero, functions[i].Terms);
        }

        return hasChanged;
    }

    private T Sample(T[] at)
    {
        (T[] values, T change) = (samples[sampled].Values, T.Zero);
        if (!TryEvaluate(at, values))
            return T.NaN;

        (samples[sampled].Offset, sampled) = (at[column] - x[column], (sampled + 1) % Kept);
        for (int i = First; i < values.Length; i++)
            change += functions[i].Weight * (values[i] - centre[i]);
        return mixture + change;
    }

    private bool TryEvaluate(T[] at, T[] values)
    {
        supervisor.Clock.Read();
        if (First == 0)
            supervisor.CountFunctionEvaluation();
        supervisor.CheckInterruptions();
        Array.Clear(values);
        return (callbacks.Constraints ?? callbacks.Fc!)(at, out values[0], values.AsSpan(1)) && IndexOfNotFinite<T>(values) < 0;
    }

    private struct Function
    {
        // |value| + Σ|slope·x|; the same with each variable's size for x; and the most that this has lately been, which is the function's unit.
        public T Terms, Variation, Range, Weight;
        public (T Level, T Terms) Measured;

        public readonly T Noise => T.Max(Precision<T>.Epsilon * Terms, Measured.Level);
    }
}
