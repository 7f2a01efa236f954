namespace Expo.Linear;

/// <summary>
/// The Newton system of few variables under many dense rows, with all but n of those rows eliminated. A row a with the diagonal d adds −aaᵀ/d
/// to the Hessian, which takes one matrix product and no copy of J. The n stiffest rows stay, as pivoting would leave them to the last.
/// </summary>
internal sealed class Condensation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // With fewer rows a variable, the n that stay are too large a part of the work. With fewer entries, the whole system is small enough.
    private const int LeastRowsPerVariable = 4, LeastEntries = 1 << 15;

    // The rows in one matrix product.
    private const int Panel = 64;

    private readonly int n, m;
    private readonly MatrixDerivatives<T> derivatives;
    private readonly Team? team;
    private readonly DenseKernels<T> kernels = DenseKernels<T>.For(VectorWidth.Widest);
    private readonly SchurUpdate<T> update;

    // A panel's rows are its first columns, and their sum of products is the rest.
    private readonly Front<T> front = new();
    private readonly T[] pivots = new T[2 * Panel];

    // The entries of J row by row, unless that is their own order, and where each row starts.
    private readonly int[] byRow = [], starts;

    // −1/d of each row that is eliminated, and zero for those that stay.
    private readonly T[] weights, rowWork, columnWork, vector;
    private readonly PriorityQueue<int, T> stiffest;
    private readonly int[] kept;

    public Condensation(Structure structure, MatrixDerivatives<T> derivatives, Team? team)
    {
        (n, m, this.derivatives, this.team, update) = (structure.N, structure.M, derivatives, team, new(kernels));
        (weights, rowWork, columnWork, vector, stiffest, kept) = (new T[m], new T[m], new T[n], new T[Order], new(n), new int[n]);
        Values = new T[checked((2 * n) + derivatives.Hessian.Count + (n * n) + (n * (n + 1) / 2))];
        (int[] rows, starts, bool isSorted) = (derivatives.Jacobian.Rows, new int[m + 1], true);
        for (int k = 0; k < rows.Length; k++)
            (starts[rows[k]], isSorted) = (starts[rows[k]] + 1, isSorted && (k == 0 || rows[k - 1] <= rows[k]));
        for (int i = 1; i <= m; i++)
            starts[i] += starts[i - 1];

        byRow = isSorted ? [] : new int[rows.Length];
        for (int k = rows.Length - 1; k >= 0; k--)
        {
            if (--starts[rows[k]] is var place && !isSorted)
                byRow[place] = k;
        }
    }

    /// <summary>The variables, the n rows that stay, and the Hessian's border.</summary>
    public int Order => (2 * n) + derivatives.BorderRows;

    /// <summary>The diagonal, the Hessian, the rows that stay, and the lower triangle of the others' products.</summary>
    public T[] Values { get; }

    /// <summary>Whether J has many more rows than columns, and is at least half full.</summary>
    public static bool Suits(Structure structure) =>
        structure.Jacobian is { Count: >= LeastEntries and int entries }
        && structure.M / LeastRowsPerVariable >= structure.N && 2L * entries >= (long)structure.N * structure.M;

    /// <summary>The row and the column of each of the <see cref="Values"/>.</summary>
    public IEnumerable<(int Row, int Column)> Pattern()
    {
        int Moved(int index) => index < n ? index : index - m + n;
        return Enumerable.Range(0, 2 * n).Select(k => (k, k))
            .Concat(derivatives.Hessian.Rows.Zip(derivatives.Hessian.Columns, (row, column) => (Moved(row), Moved(column))))
            .Concat(Enumerable.Range(0, n * n).Select(k => (n + (k / n), k % n)))
            .Concat(Enumerable.Range(0, n).SelectMany(column => Enumerable.Range(column, n - column).Select(row => (row, column))));
    }

    /// <summary>Fills the values. False if more than n rows have no diagonal, which makes the system singular.</summary>
    public bool TryForm()
    {
        ReadOnlySpan<T> diagonal = derivatives.Values.AsSpan(0, n + m);
        ChooseRows(diagonal[n..]);
        if (IndexOfNotFinite<T>(weights) >= 0)
            return false;

        diagonal[..n].CopyTo(Values);
        derivatives.HessianValues.CopyTo(Values.AsSpan(2 * n));
        Span<T> rows = Values.AsSpan((2 * n) + derivatives.Hessian.Count);
        for (int k = 0; k < n; k++)
        {
            Values[n + k] = diagonal[n + kept[k]];
            CopyRow(kept[k], rows.Slice(k * n, n));
        }

        SumProducts(rows[(n * n)..]);
        return true;
    }

    /// <summary>The right-hand side of the condensed system, from the whole one's.</summary>
    public Span<T> Reduce(ReadOnlySpan<T> whole)
    {
        TensorPrimitives.Multiply(whole[n..], weights, rowWork);
        derivatives.MultiplyJacobianTransposed(rowWork, columnWork);
        TensorPrimitives.Add(whole[..n], columnWork, vector);
        for (int k = 0; k < n; k++)
            vector[n + k] = whole[n + kept[k]];
        vector.AsSpan(2 * n).Clear();
        return vector;
    }

    /// <summary>Replaces the whole right-hand side by its solution, once the result of <see cref="Reduce"/> has been replaced by its own.</summary>
    public void Expand(Span<T> whole)
    {
        vector.AsSpan(0, n).CopyTo(whole);
        derivatives.MultiplyJacobian(whole[..n], rowWork);
        for (int i = 0; i < m; i++)
            whole[n + i] = weights[i] * (rowWork[i] - whole[n + i]);
        for (int k = 0; k < n; k++)
            whole[n + kept[k]] = vector[n + k];
    }

    private void ChooseRows(ReadOnlySpan<T> diagonal)
    {
        derivatives.JacobianRowSizes(rowWork);
        for (int i = 0; i < m; i++)
        {
            weights[i] = T.One / T.Abs(diagonal[i]);
            T stiffness = T.IsFinite(weights[i]) ? weights[i] * rowWork[i] * rowWork[i] : T.PositiveInfinity;
            if (i < n)
                stiffest.Enqueue(i, stiffness);
            else
                stiffest.EnqueueDequeue(i, stiffness);
        }

        for (int k = 0; k < n; k++)
            weights[kept[k] = stiffest.Dequeue()] = T.Zero;
    }

    private void CopyRow(int row, Span<T> target)
    {
        ReadOnlySpan<T> values = derivatives.JacobianValues;
        (int[] columns, int[] order) = (derivatives.Jacobian.Columns, byRow);
        target.Clear();
        for (int place = starts[row], end = starts[row + 1]; place < end; place++)
        {
            int entry = order.Length > 0 ? order[place] : place;
            target[columns[entry]] += values[entry];
        }
    }

    private void SumProducts(Span<T> triangle)
    {
        int order = Panel + n;
        front.Start(order, Panel, kernels.RoundUp(order));
        front.Slice(0, 0, front.Stride * order).Clear();
        for (int first = 0; first < m; first += Panel)
        {
            int count = Math.Min(Panel, m - first);
            for (int k = 0; k < count; k++)
            {
                CopyRow(first + k, front.Slice(Panel, k, n));
                pivots[2 * k] = -weights[first + k];
            }

            update.Apply(front, pivots, 0, count, Panel, order, team);
        }

        for (int column = Panel; column < order; triangle = triangle[(order - column++)..])
            front.Slice(column, column, order - column).CopyTo(triangle);
    }
}
