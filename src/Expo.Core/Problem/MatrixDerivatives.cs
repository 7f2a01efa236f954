namespace Expo;

/// <summary>Derivatives whose entries the callbacks fill, straight into the values of the Newton system.</summary>
internal class MatrixDerivatives<T> : DerivativeSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly UserProblem<T> user;
    private readonly Supervisor<T> supervisor;
    private readonly T[] userY;
    private readonly DenseRows<T>? denseRows;

    // The entries that belong to fixed variables are kept out of the Newton system.
    private readonly List<int> fixedHessianEntries = [];
    private readonly List<(int Entry, T Value)> fixedJacobianEntries = [];

    // The scaling in which each constant derivative is held, and for the Hessian its factor; null while it has to be evaluated.
    private int? heldJacobian;
    private (int Version, T Factor)? heldHessian;

    public MatrixDerivatives(UserProblem<T> user, Scaling<T> scaling, Supervisor<T> supervisor, Coordinates jacobian, Coordinates hessian)
    {
        long count = (long)user.N + user.M + hessian.Count + jacobian.Count;
        if (count > Array.MaxLength)
            throw SolveFailureException.OutOfMemory("the Newton system's values");

        (this.user, this.supervisor) = (user, supervisor);
        (Scaling, Jacobian, Hessian) = (scaling, jacobian, hessian);
        (userY, denseRows) = (new T[user.M], DenseRows<T>.Of(jacobian));
        Values = new T[count];
    }

    public Coordinates Jacobian { get; }

    public Coordinates Hessian { get; }

    /// <summary>The Newton system's entries: its diagonal, then the Hessian's, then the Jacobian's.</summary>
    public T[] Values { get; }

    /// <summary>The rows that the Hessian adds after the constraints' rows; half have negative pivots.</summary>
    public virtual int BorderRows => 0;

    public Span<T> HessianValues => Values.AsSpan(user.N + user.M, Hessian.Count);

    public Span<T> JacobianValues => Values.AsSpan(Values.Length - Jacobian.Count);

    protected Scaling<T> Scaling { get; }

    public override void Start()
    {
        (heldJacobian, heldHessian) = (null, null);
        fixedHessianEntries.Clear();
        fixedJacobianEntries.Clear();
        if (user.FixedVariables.IsEmpty)
            return;

        ReadOnlySpan<bool> isFixed = user.FixedVariables;
        (int[] rows, int[] columns) = Hessian;
        for (int k = 0; k < rows.Length; k++)
        {
            if ((rows[k] < isFixed.Length && isFixed[rows[k]]) || (columns[k] < isFixed.Length && isFixed[columns[k]]))
                fixedHessianEntries.Add(k);
        }

        columns = Jacobian.Columns;
        for (int k = 0; k < columns.Length; k++)
        {
            if (isFixed[columns[k]])
                fixedJacobianEntries.Add((k, T.Zero));
        }
    }

    public override EvaluationFault? EvaluateFirst(ReadOnlySpan<T> x, Span<T> g)
    {
        IGradient<T>? alone = heldJacobian == Scaling.Version ? user.Functions as IGradient<T> : null;
        Span<T> values = alone is null ? JacobianValues : [];
        values.Clear();
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        bool evaluated = alone?.EvalG(x, g) ?? user.Functions.EvalGj(x, g, values);
        supervisor.Clock.Leave(interrupted);
        if (alone is not null)
            return evaluated ? null : new(Output.Gradients);

        heldJacobian = null;
        if (!evaluated)
            return new(Output.Gradients);

        (int[] rows, int[] columns) = Jacobian;
        if (Scaling.ScalesVariables || Scaling.ScalesConstraints)
            Scale(values, T.One, new(Scaling.Constraint), new(rows), new(Scaling.Variable), new(columns));

        foreach (ref (int Entry, T Value) held in CollectionsMarshal.AsSpan(fixedJacobianEntries))
        {
            held.Value = T.IsFinite(values[held.Entry]) ? values[held.Entry] : T.Zero;
            values[held.Entry] = T.Zero;
        }

        if (IndexOfNotFinite<T>(values) is >= 0 and int bad)
            return new(Output.Jacobian, bad, rows[bad], columns[bad]);
        heldJacobian = user.Is(ProblemTraits.LinearConstraints) ? Scaling.Version : null;
        return null;
    }

    public override EvaluationFault? EvaluateSecond(ReadOnlySpan<T> x, ReadOnlySpan<T> g, ReadOnlySpan<T> y, T weight)
    {
        Span<T> values = HessianValues;
        T factor = Scaling.UserMultipliers(y, weight, userY);
        if (heldHessian == (Scaling.Version, factor))
            return null;

        ClearHessian();
        supervisor.HessianEvaluations++;
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        bool evaluated = user.Functions.EvalHl(x, userY, values);
        supervisor.Clock.Leave(interrupted);
        if (!evaluated)
            return new(Output.SecondDerivatives);

        (int[] rows, int[] columns) = Hessian;
        if (Scaling.ScalesVariables)
            Scale(values, factor, new(Scaling.Variable), new(rows), new(Scaling.Variable), new(columns));
        else if (factor != T.One)
            TensorPrimitives.Multiply(values, factor, values);

        foreach (int entry in fixedHessianEntries)
            values[entry] = T.Zero;
        if (IndexOfNotFinite<T>(values) is >= 0 and int bad)
            return new(Output.Hessian, bad, rows[bad], columns[bad]);
        heldHessian = user.Is(ProblemTraits.ConstantHessian) ? (Scaling.Version, factor) : null;
        return null;
    }

    public override void ClearHessian()
    {
        HessianValues.Clear();
        heldHessian = null;
    }

    public override void MultiplyJacobian(ReadOnlySpan<T> v, Span<T> product)
    {
        product.Clear();
        if (denseRows is not null)
            denseRows.Multiply(JacobianValues, v, product);
        else
            Accumulate(Jacobian.Rows, Jacobian.Columns, JacobianValues, v, product);
    }

    public override void MultiplyJacobianTransposed(ReadOnlySpan<T> y, Span<T> product)
    {
        product.Clear();
        if (denseRows is not null)
            denseRows.MultiplyTransposed(JacobianValues, y, product);
        else
            Accumulate(Jacobian.Columns, Jacobian.Rows, JacobianValues, y, product);
        foreach ((int entry, T value) in fixedJacobianEntries)
            product[Jacobian.Columns[entry]] += value * y[Jacobian.Rows[entry]];
    }

    public override void MultiplyHessian(ReadOnlySpan<T> v, Span<T> product)
    {
        product.Clear();
        ReadOnlySpan<T> values = HessianValues;
        for (int k = 0; k < values.Length; k++)
        {
            (int i, int j) = (Hessian.Rows[k], Hessian.Columns[k]);
            product[i] += values[k] * v[j];
            if (i != j)
                product[j] += values[k] * v[i];
        }
    }

    public override ReadOnlySpan<T> JacobianEntries(out Coordinates pattern)
    {
        pattern = Jacobian;
        return JacobianValues;
    }

    public override void JacobianRowSizes(Span<T> sizes)
    {
        sizes.Clear();
        denseRows?.RaiseToLargest(JacobianValues, sizes);
        ReadOnlySpan<T> values = denseRows is null ? JacobianValues : [];
        int[] rows = Jacobian.Rows;
        for (int k = 0; k < values.Length; k++)
            sizes[rows[k]] = Max(sizes[rows[k]], T.Abs(values[k]));
    }

    public override void JacobianTerms(ReadOnlySpan<T> v, Span<T> terms, bool transposed = false)
    {
        terms.Clear();
        ReadOnlySpan<T> values = JacobianValues;
        Unchecked<int> to = new(transposed ? Jacobian.Columns : Jacobian.Rows), from = new(transposed ? Jacobian.Rows : Jacobian.Columns);
        for (int k = 0; k < values.Length; k++)
            terms[to[k]] += T.Abs(values[k] * v[from[k]]);
        foreach ((int entry, T value) in fixedJacobianEntries)
            terms[to[entry]] += T.Abs(value * v[from[entry]]);
    }

    public override void HessianTerms(ReadOnlySpan<T> v, Span<T> terms)
    {
        terms.Clear();
        ReadOnlySpan<T> values = HessianValues;
        (int[] rows, int[] columns) = Hessian;
        for (int k = 0; k < values.Length; k++)
        {
            (int i, int j) = (rows[k], columns[k]);
            terms[i] += T.Abs(values[k] * v[j]);
            if (i != j)
                terms[j] += T.Abs(values[k] * v[i]);
        }
    }

    public override void ForceRounding(ReadOnlySpan<T> y, Span<T> rounding, Span<T> scratch)
    {
        Span<T> sums = rounding, largest = scratch;
        sums.Clear();
        largest.Clear();
        ReadOnlySpan<T> values = JacobianValues;
        ReadOnlySpan<(int, T)> held = CollectionsMarshal.AsSpan(fixedJacobianEntries);
        (int[] rows, int[] columns) = Jacobian;
        for (int k = 0; k < values.Length + held.Length; k++)
        {
            (int entry, T value) = k < values.Length ? (k, values[k]) : held[k - values.Length];
            (int j, T term) = (columns[entry], T.Abs(value * y[rows[entry]]));
            (sums[j], largest[j]) = (sums[j] + term, Max(largest[j], term));
        }

        // A single term has no order.
        for (int j = 0; j < sums.Length; j++)
            rounding[j] = sums[j] > largest[j] ? Precision<T>.Epsilon * sums[j] : T.Zero;
    }

    public override void HessianDiagonal(Span<T> diagonal)
    {
        diagonal.Clear();
        ReadOnlySpan<T> values = HessianValues;
        (int[] rows, int[] columns) = Hessian;
        for (int k = 0; k < values.Length; k++)
        {
            if (rows[k] == columns[k])
                diagonal[rows[k]] += values[k];
        }
    }

    protected static void Accumulate(int[] to, int[] from, ReadOnlySpan<T> values, ReadOnlySpan<T> v, Span<T> product)
    {
        // The import has checked the indices.
        Unchecked<int> targets = new(to), sources = new(from);
        Unchecked<T> sums = new(product), factors = new(v);
        for (int k = 0; k < values.Length; k++)
            sums[targets[k]] += values[k] * factors[sources[k]];
    }

    protected bool IsFixedVariable(int index) => index < user.N && user.IsFixed(index);

    private static void Scale(Span<T> values, T factor, Unchecked<T> rowScale, Unchecked<int> rows, Unchecked<T> columnScale, Unchecked<int> columns)
    {
        for (int k = 0; k < values.Length; k++)
            values[k] = values[k] * rowScale[rows[k]] * factor * columnScale[columns[k]];
    }
}
