using System.Runtime.ExceptionServices;
using Expo.Modeling.Routines;

namespace Expo.Modeling.Fitting;

/// <summary>
/// Plain code as a fit's formula. Far from the answer its slopes are forward differences. Near it, or where those fail, each parameter's step
/// is <see cref="StepSearch{T}">searched for</see> once, which also measures the code's noise, and from then on they are central.
/// </summary>
internal sealed class BlackBox<T>(CodeCurve<T> code, Box<T> box, int rows, int threads) : FitFormula<T>(rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Mixed second derivatives take n²/2 calls, which beyond so many parameters is more than the fit itself.
    private const int MostMixed = 20;

    // Noise has a fourth difference as large as its second. A smooth function's is below this share.
    private const double Rough = 0.1;

    // Over many points noise alone has a misfit of 0.7. A column that is not clearly better at any step has no slope.
    private const double PureNoise = 0.4;

    // A few rounded values may show far less noise than they have, so a step through noise is cut to no less than this share.
    private const double LeastIfNoisy = 0.25;

    // The steps and the noise that were found at a point serve a verdict only within this share of each parameter's size.
    private const double Nearby = 0.05;

    private static readonly T SecondShare = Precision<T>.EpsilonTo(0.25);

    private readonly Axis[] axes = new Axis[box.Count];

    // The values, and then each parameter's slopes.
    private readonly T[][] columns = new T[box.Count + 1][];
    private T[] p = [], refined = [], factors = [], weights = [];
    private Observations<T>? data;
    private (Observations<T>? Data, T[] P, T[] Values) before;
    private Order known;
    private int first;
    private bool isCalibrated, isNoisy;

    /// <summary>Counts the calls and may end the fit at any of them; null once the fit has ended.</summary>
    public Supervisor<T>? Supervisor { get; set; }

    public int Calls { get; private set; }

    public override BlackBox<T> Code => this;

    public override bool HasCurvature => true;

    /// <summary>The norm of the weighted noise, over the root of the number of points.</summary>
    private T Noise { get; set; }

    private bool IsStale => refined.Where((value, j) => T.Abs(p[j] - value) > Nearby * box.Size(j, value)).Any();

    public override void Begin(ReadOnlySpan<T> at, Observations<T> points, Order order)
    {
        if (data?.Predictors != points.Predictors || data.Y != points.Y || !at.SequenceEqual(p))
        {
            // A step often goes back to the point before.
            T[] values = before.Data == points && at.SequenceEqual(before.P) ? before.Values : Call([.. at], points);
            (before, p, columns[0], data, known) = ((data, p, columns[0]), [.. at], values, points, Order.Values);
        }

        order = order == Order.Curvatures || (order == Order.CoarseSlopes && (isNoisy || code.Jacobian is not null)) ? Order.Slopes : order;
        if (order <= known)
            return;

        points.FactorsOf(0, Scalar.Sized(ref factors, points.Count));
        if (Scalar.IndexOfNotFinite<T>(columns[0]) >= 0)
            Array.Fill(columns, columns[0]);
        else if (code.Jacobian is { } jacobian)
            jacobian(p, points).CopyTo(columns, 1);
        else if (order == Order.Slopes && !isCalibrated)
            Calibrate();
        else
            Differentiate(order);
        known = order;
    }

    public override void Run(Observations<T> points, int start, int length) => first = start;

    public override ReadOnlySpan<T> Output(int k, int length) => columns[k].AsSpan(first, length);

    /// <summary>Jᵀr, with the slopes of the last pass that had any.</summary>
    public T[] SlopesTimesResiduals(T[] at, Observations<T> points)
    {
        Begin(at, points, Order.Values);
        T[] pull = [.. points.Y.Zip(columns[0], factors).Select(row => (row.First - row.Second) * row.Third * row.Third)];
        return [.. columns.Skip(1).Select(column => Vectors<T>.Dot(pull, column))];
    }

    /// <summary>Tells a point how good the last pass was.</summary>
    public void Qualify(FitPoint<T> point)
    {
        (point.IsCoarse, point.MeasuredNoise) = (known == Order.CoarseSlopes || IsStale, Noise * T.Sqrt(T.CreateChecked(data!.Count)));
        for (int j = 0; j < axes.Length; j++)
            point.SlopeErrors[j] = IsUnresolved(j) ? T.PositiveInfinity : axes[j].Error;
    }

    /// <summary>Has the next pass search for its steps. A simulation that adapts its own steps has jumps, which only a long step meets.</summary>
    public void Refine(T[] failedStep)
    {
        (isCalibrated, known, refined, Noise) = (false, Order.Values, p, failedStep.Length == 0 ? T.Zero : Noise);
        if (failedStep.Length == 0 || Stencil<T>.Sample(
            share => Call(box.Move(p, failedStep, share), data!), T.Zero, columns[0], (T.Zero, box.Room(p, failedStep).Ahead), T.One / 2, Stencil<T>.Full)
            is not { } stencil)
        {
            return;
        }

        if (Norm(stencil.Terms[4]) > Rough * Norm(stencil.Terms[2]))
            Noise = T.Max(Noise, Norm(stencil.Terms[4]) / T.Sqrt(T.CreateChecked(data!.Count)));
    }

    public override void SubtractCurvature(ReadOnlySpan<T> chunk, Triangle<T> matrix)
    {
        chunk.CopyTo(Scalar.Sized(ref weights, data!.Count).AsSpan(first));
        if (first + chunk.Length < data.Count)
            return;

        (T[] steps, T[] rises) = (new T[p.Length], new T[p.Length]);
        T Rise(int j, int k)
        {
            T[] moved = [.. p];
            (moved[j], moved[k]) = (p[j] + steps[j], p[k] + steps[k]);
            return Call(moved, data).Zip(columns[0], weights).Aggregate(T.Zero, (sum, row) => sum + (row.Third * (row.First - row.Second)));
        }

        // The slopes are known, so one more value along each axis gives its curvature.
        ForEachParameter(j =>
        {
            steps[j] = box.Inward(j, p[j], (axes[j].Second > T.Zero ? axes[j].Second : SecondShare) * Size(j));
            T[] values = Call(With(j, p[j] + steps[j]), data);
            TensorPrimitives.Subtract<T>(values, columns[0], values);
            rises[j] = Vectors<T>.Dot(weights, values);
            Subtract(matrix, j, j, 2 * ((rises[j] / steps[j]) - Vectors<T>.Dot(weights, columns[j + 1])) / steps[j]);
        });
        ForEachParameter(j =>
        {
            for (int k = 0; k < j && p.Length <= MostMixed; k++)
                Subtract(matrix, k, j, box.IsFixed(k) ? T.Zero : (Rise(j, k) - rises[j] - rises[k]) / steps[j] / steps[k]);
        });
    }

    private static void Subtract(Triangle<T> matrix, int row, int column, T entry) => matrix[row, column] -= T.IsFinite(entry) ? entry : T.Zero;

    private T[] Call(T[] at, Observations<T> points)
    {
        lock (axes)
        {
            Supervisor?.Clock.Read();
            Supervisor?.CountFunctionEvaluation();
            Calls++;
        }

        return code.Values(at, points);
    }

    private T[] With(int j, T value)
    {
        T[] moved = [.. p];
        moved[j] = value;
        return moved;
    }

    private T Norm(T[] vector) => Triangle<T>.Norm([.. vector.Zip(factors, (entry, factor) => entry * factor)]);

    // A parameter that passes near zero keeps the size at which it matters.
    private T Size(int j) => axes[j].Reach > T.Zero && !isNoisy ? Scalar.Clamp(axes[j].Reach, T.Abs(p[j]), box.Size(j, p[j])) : box.Size(j, p[j]);

    private Stencil<T>? Sample(int j, T step, int count) =>
        Stencil<T>.Sample(value => Call(With(j, value), data!), p[j], columns[0], (box.Lower[j], box.Upper[j]), step, count);

    private void ForEachParameter(Action<int> work)
    {
        int[] free = [.. Enumerable.Range(0, p.Length).Where(j => !box.IsFixed(j))];
        foreach (int j in Enumerable.Range(0, p.Length).Except(free))
            columns[j + 1] = new T[data!.Count];
        try
        {
            if (threads > 1)
                Parallel.ForEach(free, new() { MaxDegreeOfParallelism = threads }, work);
            else
                Array.ForEach(free, work);
        }
        catch (AggregateException errors) when (threads > 1)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    private void Differentiate(Order order) => ForEachParameter(j =>
    {
        (T share, T error) = order == Order.Slopes ? axes[j].Central : (Precision<T>.SqrtEpsilon, Precision<T>.SqrtEpsilon);
        Store(j, IsUnresolved(j) ? null : Sample(j, share * Size(j), order == Order.Slopes ? 2 : 1), error);

        // Rounded values can look smooth by chance, and then a slope that was there vanishes over the step that they suggested.
        axes[j].IsUnresolved |= order == Order.Slopes && error > T.Zero && !IsStale && T.IsZero(Norm(columns[j + 1]));
    });

    private bool IsUnresolved(int j) => axes[j].IsUnresolved && !IsStale;

    private void Store(int j, Stencil<T>? stencil, T error)
    {
        columns[j + 1] = stencil is null ? new T[data!.Count] : Array.ConvertAll(stencil.Terms[1], term => term / stencil.Step);
        axes[j].Reach = Norm(columns[0]) / Norm(columns[j + 1]);
        axes[j].Error = stencil is null ? error : T.MaxNumber(error, T.Min(T.One, Precision<T>.Epsilon * axes[j].Reach / T.Abs(stencil.Step)));
    }

    private void Calibrate()
    {
        var noises = new T[p.Length];
        ForEachParameter(j =>
        {
            (StepSearch<T> search, T size) = (new(Norm, PureNoise), box.Size(j, p[j]));
            StepSearch<T>.Run([search], step => Sample(j, step, Stencil<T>.Full), StepSearch<T>.FirstShare * size, size / 2);
            if (search.Best is not { } best || !(search.Misfit < PureNoise) || T.IsZero(Norm(best.Terms[1])))
            {
                axes[j] = new() { Central = (StepSearch<T>.FirstShare * size, T.Zero), IsUnresolved = search.HasVaried };
                Store(j, null, T.Zero);
                return;
            }

            // A central difference is best where the third term is as small as the noise.
            T noise = T.Max(search.Noise, Precision<T>.Epsilon * Norm(columns[0])), slope = Norm(best.Terms[1]);
            T shorter = T.Max(T.Min(T.One, T.Cbrt(noise / Norm(best.Terms[3]))), search.IsSmooth ? T.Zero : Scalar.Of<T>(LeastIfNoisy));
            axes[j] = default;
            Store(j, best, 2 * noise / slope);
            (axes[j].Central, axes[j].Second) = ((shorter * T.Abs(best.Step), 2 * noise / shorter / slope), search.SecondStep);
            noises[j] = search.IsSmooth ? T.Zero : noise;
        });

        // One parameter alone may be at a kink.
        T[] measured = [.. noises.Where((_, j) => !box.IsFixed(j)).OrderDescending()];
        (isCalibrated, isNoisy) = (true, measured is [var largest, ..] && largest > T.Zero);
        for (int j = 0; j < p.Length; j++)
            (axes[j].Central.Share, axes[j].Second) = (axes[j].Central.Share / Size(j), axes[j].Second / Size(j));
        Noise = T.Max(Noise, measured.ElementAtOrDefault((measured.Length - 1) / 2) / T.Sqrt(T.CreateChecked(data!.Count)));
    }

    /// <summary>What is known along one parameter. Steps are shares of its size, and errors are relative.</summary>
    private struct Axis
    {
        public (T Share, T Error) Central;

        /// <summary>The step for curvature, the last column's error, and the change in the parameter that would change the values by their size.</summary>
        public T Second, Error, Reach;

        /// <summary>Whether noise has hidden its slope at every step.</summary>
        public bool IsUnresolved;
    }
}
