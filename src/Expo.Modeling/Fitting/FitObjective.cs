using Expo.Modeling.Routines;

namespace Expo.Modeling.Fitting;

/// <summary>The cost of a fit and its derivatives, by passes over the data that keep only one chunk of the Jacobian.</summary>
internal sealed class FitObjective<T>(
    FitFormula<T> formula, Observations<T> data, Box<T> box, Supervisor<T> supervisor, ConstraintRows<T>? constraints = null)
    : IResiduals<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Chunks are gathered in groups first, so that rounding does not pile up over millions of points.
    private const int ChunksInGroup = 64;

    // Other starts are judged on at most so many points.
    private const int SampleSize = 2000;

    private readonly int n = box.Count;
    private readonly int chunk = formula.Chunk;
    private readonly Triangle<T> group = new(box.Count + 1);
    private readonly T[] block = new T[(box.Count + 1) * formula.Chunk];
    private readonly T[] factors = new T[formula.Chunk];
    private readonly T[] scratch = new T[formula.Chunk];
    private FitObjective<T>? sampled;
    private Guesses<T>? guesser;

    public Observations<T> Data => data;

    public Box<T> Box => box;

    public int Count => data.Count;

    public T Unit => data.Unit;

    public bool IsRobust => Loss.IsRobust;

    public bool IsBlackBox => formula.Code is not null;

    public IResiduals<T> Sample => Sampled;

    public Supervisor<T> Supervisor => supervisor;

    public LossFunction<T> Loss { get; set; } = new(Modeling.Loss.Squares, T.One);

    public bool[] IsLinear { get => field ??= formula.FindLinear(n, j => !box.IsFixed(j) && constraints?.Uses(j) != true); private init; }

    private FitObjective<T> Sampled
    {
        get
        {
            (sampled ??= Over(data.Sample(SampleSize))).Loss = Loss;
            return sampled;
        }
    }

    private FitQuality<T> Quality => field ??= new(Sampled.Count);

    /// <summary>Starts afresh, with whatever the data's arrays now hold.</summary>
    public void Reload()
    {
        (guesser, Loss) = (null, new(Modeling.Loss.Squares, T.One));
        if (sampled is not null)
            data.Resample(sampled.Data);
    }

    public bool MayJump(int parameter) => formula.MayJump(parameter);

    public (double Share, bool IsNearby)? Doubt(T[] p) => data.Predictors.Length == 0 ? null : Quality.Doubt(Sampled, p);

    // A poor fit is no guide to the other nonlinear parameters either.
    public IEnumerable<IEnumerable<T[]>> Rings(T[] p, int[] parameters) => data.Predictors.Length > 0 && Quality.IsPoor(Sampled, p)
        ? new Rings<T>(Sampled, [.. p.Select((value, j) => IsLinear[j] ? value : box.Start[j])], parameters).All(isPoor: true)
        : new Rings<T>(Sampled, p, parameters).All(isPoor: false);

    public IEnumerable<T[]> Guesses(T[] p, int[] parameters) => (guesser ??= new(box, Sampled.Data.Predictors)).Around(p, parameters);

    public string DescribeFault(T[] p)
    {
        var residuals = new T[data.Count];
        WeightedResiduals(p, residuals);
        return Scalar.IndexOfNotFinite<T>(residuals) is not (>= 0 and int at) ? "a slope of the formula, a constraint or the sum of squares is not finite"
            : data.Predictors.Length == 0 ? Invariant($"residual {data.RowOf(at)} is {residuals[at]}")
            : Invariant($"the formula is {-residuals[at]} at x = {string.Join(", ", data.Predictors.Select(column => Invariant($"{column[at]}")))}");
    }

    /// <summary>The same cost over other points.</summary>
    public FitObjective<T> Over(Observations<T> other) => new(formula, other, box, supervisor, constraints) { Loss = Loss, IsLinear = IsLinear };

    /// <summary>The same cost, with the penalties of constraints.</summary>
    public FitObjective<T> With(ConstraintRows<T> rows) => new(formula, data, box, supervisor, rows) { Loss = Loss };

    public bool Evaluate(FitPoint<T> point)
    {
        CountPass();
        supervisor.GradientEvaluations++;
        return Measure(point);
    }

    public T CostAt(T[] p)
    {
        CountPass();
        formula.Begin(p, data, Order.Values);
        T cost = constraints?.CostAt(p) ?? T.Zero;
        for (int start = 0; start < data.Count; start += chunk)
        {
            Span<T> r = Residuals(start, Math.Min(chunk, data.Count - start));
            cost += Loss.IsRobust ? Reweigh(r, factors) : Vectors<T>.Dot(r, r);
        }

        return T.IsFinite(cost) ? cost : T.PositiveInfinity;
    }

    public T[]? LastSlopesTimesResiduals(T[] p) => formula is BlackBox<T> code && !IsRobust && constraints is null ? code.SlopesTimesResiduals(p, data) : null;

    public bool Refine(FitPoint<T> point, T[] failedStep)
    {
        formula.Begin(point.P, data, Order.Values);
        formula.Code!.Refine(failedStep);
        point.IsCoarse = false;
        return Evaluate(point);
    }

    /// <summary>As <see cref="Evaluate"/>, but whatever the limits.</summary>
    public bool Measure(FitPoint<T> point)
    {
        formula.Begin(point.P, data, point.IsCoarse ? Order.CoarseSlopes : Order.Slopes);
        point.IsCoarse = false;
        formula.Code?.Qualify(point);
        point.R.Clear(n + 1);
        group.Clear(n + 1);
        (point.Cost, point.HasCurvature) = (T.PositiveInfinity, false);
        Triangle<T> target = data.Count > ChunksInGroup * chunk ? group : point.R;
        T cost = T.Zero, lost = T.Zero, size = T.Zero;
        for (int start = 0, chunks = 1; start < data.Count; start += chunk, chunks++)
        {
            int length = Math.Min(chunk, data.Count - start);
            Span<T> r = Residuals(start, length), factor = factors.AsSpan(0, length);

            // Kahan's summation.
            T term = (Loss.IsRobust ? Reweigh(r, factor) : Vectors<T>.Dot(r, r)) - lost, sum = cost + term;
            (cost, lost) = (sum, sum - cost - term);
            if (!T.IsFinite(cost))
                return false;

            TensorPrimitives.Multiply(data.Y.AsSpan(start, length), factor, scratch);
            size += Vectors<T>.Dot(scratch.AsSpan(0, length), scratch);
            FillSlopes(factor);
            target.Absorb(block, chunk, length);
            if (target == group && (chunks % ChunksInGroup == 0 || start + length == data.Count))
                point.R.Absorb(group);
        }

        return Complete(point, cost + (constraints?.AddTo(point) ?? T.Zero), T.Sqrt(size));
    }

    /// <summary>That curvature is Σ (ρ″/2 − w)∇f∇fᵀ − w·r·∇²f.</summary>
    public void AddCurvature(FitPoint<T> point)
    {
        if (point.HasCurvature)
            return;

        supervisor.HessianEvaluations++;
        Triangle<T> s = point.Curvature;
        formula.Begin(point.P, data, point.IsCoarse ? Order.CoarseSlopes : Order.Curvatures);
        s.Clear(n);

        // A robust loss asks for curvature at every step, and a black box's own is too dear for that. Forward differences leave none to find.
        bool isCurved = formula.HasCurvature && !(IsBlackBox && (Loss.IsRobust || point.IsCoarse));
        for (int start = 0; start < data.Count && (Loss.IsRobust || isCurved); start += chunk)
        {
            int length = Math.Min(chunk, data.Count - start);
            Span<T> r = Residuals(start, length), factor = factors.AsSpan(0, length);
            if (Loss.IsRobust)
                AddLossCurvature(r, factor, s);

            TensorPrimitives.Multiply(r, factor, r);
            if (isCurved)
                formula.SubtractCurvature(r, s);
        }

        constraints?.AddCurvature(point);
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < j; i++)
                s[j, i] = s[i, j];
        }

        point.HasCurvature = true;
    }

    /// <summary>The weighted residuals, in the data's unit.</summary>
    public void WeightedResiduals(ReadOnlySpan<T> p, Span<T> residuals)
    {
        formula.Begin(p, data, Order.Values);
        for (int start = 0; start < data.Count; start += chunk)
            Residuals(start, Math.Min(chunk, data.Count - start)).CopyTo(residuals[start..]);
    }

    // Where the formula has a value, a NaN among its derivatives is 0·∞, as from 1/(1 + e¹⁰⁰⁰) or √(p·0), and stands for 0.
    private static void ClearNaN(Span<T> derivatives)
    {
        if (!T.IsNaN(Vectors<T>.Dot(derivatives, derivatives)))
            return;

        foreach (ref T entry in derivatives)
            entry = T.IsNaN(entry) ? T.Zero : entry;
    }

    // A black box counts its own calls.
    private void CountPass()
    {
        supervisor.Clock.Switch(Monitoring.Phase.Method);
        if (!IsBlackBox)
            supervisor.CountFunctionEvaluation();
    }

    // Leaves the factors of the chunk too.
    private Span<T> Residuals(int start, int length)
    {
        Span<T> r = block.AsSpan(n * chunk, length), factor = factors.AsSpan(0, length);
        if (start > 0 && start % (ChunksInGroup * chunk) == 0)
            supervisor.Poll();
        formula.Run(data, start, length);
        data.FactorsOf(start, factor);
        TensorPrimitives.Subtract(data.Y.AsSpan(start, length), formula.Output(0, length), r);
        TensorPrimitives.Multiply(r, factor, r);
        return r;
    }

    private void FillSlopes(ReadOnlySpan<T> factor)
    {
        for (int j = 0; j < n; j++)
        {
            Span<T> column = block.AsSpan(j * chunk, factor.Length);
            if (box.IsFixed(j))
                column.Clear();
            else
                TensorPrimitives.Multiply(formula.Output(j + 1, factor.Length), factor, column);
            ClearNaN(column);
        }
    }

    private T Reweigh(Span<T> r, Span<T> factor)
    {
        LossFunction<T> loss = Loss;
        for (int i = 0; i < r.Length; i++)
        {
            (scratch[i], T weight, _) = loss.At(r[i]);
            T root = T.Sqrt(weight);
            (r[i], factor[i]) = (r[i] * root, factor[i] * root);
        }

        return TensorPrimitives.Sum<T>(scratch.AsSpan(0, r.Length));
    }

    // Leaves w·r in place of r.
    private void AddLossCurvature(Span<T> r, ReadOnlySpan<T> factor, Triangle<T> s)
    {
        LossFunction<T> loss = Loss;
        Span<T> excess = scratch.AsSpan(0, r.Length);
        for (int i = 0; i < r.Length; i++)
        {
            (_, T weight, T curvature) = loss.At(r[i]);
            (r[i], excess[i]) = (weight * r[i], curvature - weight);
        }

        // A column is scaled in place once the later ones have no more need of it.
        FillSlopes(factor);
        for (int j = n - 1; j >= 0; j--)
        {
            Span<T> column = block.AsSpan(j * chunk, r.Length);
            s[j, j] += WeightedSquares(column, excess);
            for (int i = 0; i < j; i++)
                s[i, j] += TensorPrimitives.Dot<T>(column, block.AsSpan(i * chunk, r.Length));
        }
    }

    // Σ weight·column², leaving weight·column in the column.
    private static T WeightedSquares(Span<T> column, ReadOnlySpan<T> weights)
    {
        T sum = T.Zero;
        for (int i = 0; i < column.Length; i++)
            sum += column[i] * (column[i] *= weights[i]);
        return sum;
    }

    private bool Complete(FitPoint<T> point, T cost, T dataSize)
    {
        T terms = dataSize, residual = Triangle<T>.Norm(point.R.Column(n));
        for (int j = 0; j < n; j++)
        {
            T norm = point.Norms[j] = Triangle<T>.Norm(point.R.Column(j));
            terms += norm * T.Abs(point.P[j]);

            // Bare residuals hide their data, which are as large as what the parameters make of them.
            dataSize += data.Predictors.Length > 0 ? T.Zero : norm * T.Max(T.Abs(point.P[j]), Precision<T>.SqrtEpsilon * box.Size(j, T.Zero));
            point.IsFlat[j] = norm < Precision<T>.Smallest
                || (!IsLinear[j] && norm * box.KnownSize(j, point.P[j]) < Precision<T>.Epsilon * Precision<T>.Epsilon * residual);
        }

        (point.Residual, point.DataSize, point.Noise) = (residual, dataSize, Precision<T>.Epsilon * T.Max(terms, dataSize));
        point.Cost = T.IsFinite(cost + terms + residual) ? cost : T.PositiveInfinity;
        return point.IsUsable;
    }
}
