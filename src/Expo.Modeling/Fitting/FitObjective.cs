namespace Expo.Modeling.Fitting;

/// <summary>The cost of a fit and its derivatives, by passes over the data that keep only one chunk of the Jacobian.</summary>
internal sealed class FitObjective<T>(
    TracedFormula<T> formula, Observations<T> data, Box<T> box, Supervisor<T> supervisor, ConstraintRows<T>? constraints = null)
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

    public Observations<T> Data => data;

    public Box<T> Box => box;

    public int Count => data.Count;

    public T Unit => data.Unit;

    public bool IsRobust => Loss.IsRobust;

    public IResiduals<T> Sample => Sampled;

    public Supervisor<T> Supervisor => supervisor;

    public LossFunction<T> Loss { get; set; } = new(Modeling.Loss.Squares, T.One);

    public bool[] IsLinear { get => field ??= formula.FindLinear(j => !box.IsFixed(j) && constraints?.Uses(j) != true); private init; }

    private FitObjective<T> Sampled
    {
        get
        {
            (field ??= Over(data.Sample(SampleSize))).Loss = Loss;
            return field;
        }
    }

    private Guesses<T> Guesser => field ??= new(box, Sampled.Data.Predictors);

    public double? ShareToBeat(FitPoint<T> point) => FitQuality<T>.ShareToBeat(Sampled, point);

    public IEnumerable<T[]> Guesses(T[] p, int[] parameters) => Guesser.Around(p, parameters);

    public string DescribeFault(T[] p)
    {
        var residuals = new T[data.Count];
        WeightedResiduals(p, residuals);
        return Scalar.IndexOfNotFinite<T>(residuals) is >= 0 and int at
            ? Invariant($"the formula is {-residuals[at]} at x = {string.Join(", ", data.Predictors.Select(column => Invariant($"{column[at]}")))}")
            : "a slope of the formula, a constraint or the sum of squares is not finite";
    }

    /// <summary>The same cost over other points.</summary>
    public FitObjective<T> Over(Observations<T> other) => new(formula, other, box, supervisor, constraints) { Loss = Loss, IsLinear = IsLinear };

    /// <summary>The same cost, with the penalties of constraints.</summary>
    public FitObjective<T> With(ConstraintRows<T> rows) => new(formula, data, box, supervisor, rows) { Loss = Loss };

    public bool Evaluate(FitPoint<T> point)
    {
        supervisor.Clock.Switch(Monitoring.Phase.Method);
        supervisor.CountFunctionEvaluation();
        supervisor.GradientEvaluations++;
        return Measure(point);
    }

    /// <summary>As <see cref="Evaluate"/>, but whatever the limits.</summary>
    public bool Measure(FitPoint<T> point)
    {
        ColumnProgram<T> program = formula.Slopes;
        program.SetScalars(point.P);
        point.R.Clear(n + 1);
        group.Clear(n + 1);
        (point.Cost, point.HasCurvature) = (T.PositiveInfinity, false);
        Triangle<T> target = data.Count > ChunksInGroup * chunk ? group : point.R;
        T cost = T.Zero, lost = T.Zero, size = T.Zero;
        for (int start = 0, chunks = 1; start < data.Count; start += chunk, chunks++)
        {
            int length = Math.Min(chunk, data.Count - start);
            Span<T> r = Residuals(program, start, length), factor = factors.AsSpan(0, length);

            // Kahan's summation.
            T term = (Loss.IsRobust ? Reweigh(r, factor) : Vectors<T>.Dot(r, r)) - lost, sum = cost + term;
            (cost, lost) = (sum, sum - cost - term);
            if (!T.IsFinite(cost))
                return false;

            TensorPrimitives.Multiply(data.Y.AsSpan(start, length), factor, scratch);
            size += Vectors<T>.Dot(scratch.AsSpan(0, length), scratch);
            FillSlopes(program, factor);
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
        ColumnProgram<T> program = formula.Curvatures;
        Triangle<T> s = point.Curvature;
        program.SetScalars(point.P);
        s.Clear(n);
        for (int start = 0; start < data.Count && (Loss.IsRobust || formula.Pairs.Count > 0); start += chunk)
        {
            int length = Math.Min(chunk, data.Count - start);
            Span<T> r = Residuals(program, start, length), factor = factors.AsSpan(0, length);
            if (Loss.IsRobust)
                AddLossCurvature(program, r, factor, s);

            TensorPrimitives.Multiply(r, factor, r);
            for (int k = 0; k < formula.Pairs.Count; k++)
                s[formula.Pairs[k].Column, formula.Pairs[k].Row] -= SumOfProducts(r, program.Output(n + 1 + k, length));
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
        formula.Values.SetScalars(p);
        for (int start = 0; start < data.Count; start += chunk)
            Residuals(formula.Values, start, Math.Min(chunk, data.Count - start)).CopyTo(residuals[start..]);
    }

    // Where the formula has a value, a NaN among its derivatives is 0·∞, as from 1/(1 + e¹⁰⁰⁰) or √(p·0), and stands for 0.
    private static void ClearNaN(Span<T> derivatives)
    {
        if (!T.IsNaN(Vectors<T>.Dot(derivatives, derivatives)))
            return;

        foreach (ref T entry in derivatives)
            entry = T.IsNaN(entry) ? T.Zero : entry;
    }

    private T SumOfProducts(ReadOnlySpan<T> weights, ReadOnlySpan<T> derivatives)
    {
        T sum = Vectors<T>.Dot(weights, derivatives);
        if (!T.IsNaN(sum))
            return sum;

        Span<T> products = scratch.AsSpan(0, weights.Length);
        TensorPrimitives.Multiply(weights, derivatives, products);
        ClearNaN(products);
        return TensorPrimitives.Sum<T>(products);
    }

    // Leaves the factors of the chunk too.
    private Span<T> Residuals(ColumnProgram<T> program, int start, int length)
    {
        Span<T> r = block.AsSpan(n * chunk, length), factor = factors.AsSpan(0, length);
        program.Run(data.Predictors, start, length);
        data.FactorsOf(start, factor);
        TensorPrimitives.Subtract(data.Y.AsSpan(start, length), program.Output(0, length), r);
        TensorPrimitives.Multiply(r, factor, r);
        return r;
    }

    private void FillSlopes(ColumnProgram<T> program, ReadOnlySpan<T> factor)
    {
        for (int j = 0; j < n; j++)
        {
            Span<T> column = block.AsSpan(j * chunk, factor.Length);
            if (box.IsFixed(j))
                column.Clear();
            else
                TensorPrimitives.Multiply(program.Output(j + 1, factor.Length), factor, column);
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
    private void AddLossCurvature(ColumnProgram<T> program, Span<T> r, ReadOnlySpan<T> factor, Triangle<T> s)
    {
        LossFunction<T> loss = Loss;
        Span<T> excess = scratch.AsSpan(0, r.Length);
        for (int i = 0; i < r.Length; i++)
        {
            (_, T weight, T curvature) = loss.At(r[i]);
            (r[i], excess[i]) = (weight * r[i], curvature - weight);
        }

        // A column is scaled in place once the later ones have no more need of it.
        FillSlopes(program, factor);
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
            point.IsFlat[j] = norm < Precision<T>.Smallest
                || (!IsLinear[j] && norm * box.KnownSize(j, point.P[j]) < Precision<T>.Epsilon * Precision<T>.Epsilon * residual);
        }

        (point.Residual, point.DataSize, point.Noise) = (residual, dataSize, Precision<T>.Epsilon * terms);
        point.Cost = T.IsFinite(cost + terms + residual) ? cost : T.PositiveInfinity;
        return point.IsUsable;
    }
}
