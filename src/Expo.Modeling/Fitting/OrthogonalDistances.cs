namespace Expo.Modeling.Fitting;

/// <summary>
/// A formula whose residuals are each point's weighted distance from the curve, where the first predictor has errors too. Each pass first finds the
/// nearest places on the curve. Since the distance is least there, its slopes need no slopes of those places (Britt and Luecke 1973).
/// </summary>
internal sealed class OrthogonalDistances<T>(FitFormula<T> curve, T[] xErrors) : FitFormula<T>(xErrors.Length)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostSteps = 60;

    // Shares of a point's error in x: the step of a difference, and a move that no longer counts.
    private static readonly T Difference = Precision<T>.EpsilonTo(0.25), Settled = Precision<T>.EpsilonTo(0.6);

    // The curve as if it passed each point at that distance, and the share of its slopes that the distance has.
    private T[] values = [], shares = [], output = [];
    private Observations<T>? nearest;
    private int first;

    public override BlackBox<T>? Code => curve.Code;

    public override void Begin(ReadOnlySpan<T> p, Observations<T> data, Order order)
    {
        (int m, T[] x, T[] y) = (data.Count, data.Predictors[0], data.Y);
        T[] errors = [.. Enumerable.Range(0, m).Select(i => xErrors[data.RowOf(i)])];
        T[] ratios = [.. errors.Select((error, i) => error * (data.RootWeights?[i] ?? T.One))];
        (T[] places, T[] heights, T[] slopes, T[] damping) = ([.. x], At(p, data, x), new T[m], [.. x.Select(_ => T.One)]);
        T Distance(int i, T place, T height) => T.Hypot(y[i] - height, place == x[i] ? T.Zero : (place - x[i]) / ratios[i]);
        bool isMoving = true;
        for (int round = 0; round < MostSteps && isMoving; round++)
        {
            T[] h = [.. places.Zip(errors, (place, error) => Difference * T.Max(error, Difference * T.Abs(place)))];
            (T[] above, T[] below) = ([.. places.Zip(h, (place, step) => place + step)], [.. places.Zip(h, (place, step) => place - step)]);
            (T[] up, T[] down, T[] trial) = (At(p, data, above), At(p, data, below), new T[m]);
            for (int i = 0; i < m; i++)
            {
                slopes[i] = (up[i] - down[i]) / (above[i] - below[i]) is var slope && T.IsFinite(slope) ? slope : T.Zero;
                (T lean, T gap) = (ratios[i] * slopes[i], y[i] - heights[i] + (slopes[i] * (places[i] - x[i])));
                trial[i] = places[i] + (damping[i] * (x[i] + (ratios[i] * lean * gap / (1 + (lean * lean))) - places[i]));
            }

            (T[] reached, isMoving) = (At(p, data, trial), false);
            for (int i = 0; i < m; i++)
            {
                isMoving |= T.Abs(trial[i] - places[i]) > (Settled * errors[i]) + (4 * Precision<T>.Epsilon * T.Abs(places[i]));
                if (Distance(i, trial[i], reached[i]) <= Distance(i, places[i], heights[i]) + (8 * Precision<T>.Epsilon * T.Abs(heights[i])))
                    (places[i], heights[i]) = (trial[i], reached[i]);
                else
                    damping[i] /= 4;
            }
        }

        values = [.. y.Select((observed, i) =>
            observed - T.CopySign(Distance(i, places[i], heights[i]), observed - heights[i] + (slopes[i] * (places[i] - x[i]))))];
        shares = [.. ratios.Zip(slopes, (ratio, slope) => T.One / T.Hypot(T.One, ratio * slope))];
        curve.Begin(p, nearest = Moved(data, places), order == Order.Curvatures ? Order.Slopes : order);
    }

    public override void Run(Observations<T> data, int start, int length) => curve.Run(nearest!, first = start, length);

    public override ReadOnlySpan<T> Output(int k, int length)
    {
        if (k == 0)
            return values.AsSpan(first, length);

        TensorPrimitives.Multiply(curve.Output(k, length), shares.AsSpan(first, length), Scalar.Sized(ref output, Chunk));
        return output.AsSpan(0, length);
    }

    private static Observations<T> Moved(Observations<T> data, T[] places) => data with { Predictors = [places, .. data.Predictors[1..]] };

    private T[] At(ReadOnlySpan<T> p, Observations<T> data, T[] places)
    {
        (Observations<T> moved, var heights) = (Moved(data, places), new T[data.Count]);
        curve.Begin(p, moved, Order.Values);
        for (int start = 0; start < heights.Length; start += Chunk)
        {
            int length = Math.Min(Chunk, heights.Length - start);
            curve.Run(moved, start, length);
            curve.Output(0, length).CopyTo(heights.AsSpan(start));
        }

        return heights;
    }
}
