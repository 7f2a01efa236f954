namespace Expo.Differences.Check;

/// <summary>Tests rows of a given derivative A against the slopes of its function along one direction v.</summary>
internal sealed class DirectionalTest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Long enough to leave five steps above the rounding errors, even in single precision.
    private static readonly T LongestStep = T.Min(T.One, T.CreateChecked(64) * Precision<T>.EpsilonTo(0.2));

    private readonly VectorFunction<T> function;
    private readonly ColumnMatrix<T> given;
    private readonly T tolerance;
    private readonly T[] x, trial, values, roundoff, trialValues, trialSizes;
    private readonly Row[] state;

    public DirectionalTest(VectorFunction<T> function, ColumnMatrix<T> given, T[] x, T tolerance)
    {
        (this.function, this.given, this.x, this.tolerance) = (function, given, x, tolerance);
        int rows = given.RowCount;
        (trial, values, roundoff, trialValues, trialSizes, state) = ([.. x], new T[rows], new T[rows], new T[rows], new T[rows], new Row[rows]);
        IsEvaluated = function(x, values, roundoff);

        // Rounding xⱼ changes row i by ε·|aᵢⱼxⱼ|, which also shows the size of terms that cancel in it.
        for (int j = 0; j < x.Length; j++)
        {
            foreach ((int row, T value) in given.Column(j))
                roundoff[row] += T.IsFinite(value) ? T.Abs(value * x[j]) : T.Zero;
        }
    }

    /// <summary>Whether the function has a value at x. Without one there is nothing to test.</summary>
    public bool IsEvaluated { get; }

    /// <summary>
    /// The rows whose slope is not (A·v)ᵢ, with that slope; null if too few points along v can be evaluated.
    /// v is nonzero in the given columns, and x + v lies inside the bounds.
    /// </summary>
    public List<(int Row, T Slope)>? Run(ReadOnlySpan<int> columns, ReadOnlySpan<T> v, IEnumerable<int> rows)
    {
        List<int> open = [.. rows];
        List<(int, T)> wrong = [];
        Predict(columns, v, open);

        // Below this step, rounding x + h·v leaves too little of h·v.
        T shortest = T.Zero;
        for (int k = 0; k < columns.Length; k++)
            shortest = T.Max(shortest, Precision<T>.Epsilon * T.Max(T.One, T.Abs(x[columns[k]] / v[k])));

        bool anyFailed = false;
        for (T h = LongestStep; h > shortest && open.Count > 0; h /= SlopeEstimate<T>.StepRatio)
        {
            for (int k = 0; k < columns.Length; k++)
                trial[columns[k]] = x[columns[k]] + (h * v[k]);

            if (function(trial, trialValues, trialSizes))
            {
                open.RemoveAll(row => Settles(row, h, wrong));
            }
            else
            {
                anyFailed = true;
                open.ForEach(row => state[row].Slope.Interrupt());
            }
        }

        foreach (int j in columns)
            trial[j] = x[j];
        if (anyFailed && open.Exists(row => state[row].Slope.Uncertainty is null))
            return null;

        open.ForEach(row => Judge(row, wrong));
        return wrong;
    }

    private void Predict(ReadOnlySpan<int> columns, ReadOnlySpan<T> v, List<int> rows)
    {
        rows.ForEach(row => state[row] = default);
        for (int k = 0; k < columns.Length; k++)
        {
            foreach ((int row, T value) in given.Column(columns[k]))
            {
                state[row].Predicted += value * v[k];
                state[row].TermSizes += T.Abs(value * v[k]);
                state[row].TermCount++;
            }
        }
    }

    /// <summary>Takes in the row's value at step h, and tells whether shorter steps have nothing to add.</summary>
    private bool Settles(int row, T h, List<(int, T)> wrong)
    {
        ref Row test = ref state[row];
        T difference = trialValues[row] - values[row];
        T noise = Precision<T>.Epsilon * (roundoff[row] + trialSizes[row]) / h;

        // A value that stops changing has sunk below its rounding errors. One that never changes may have
        // done so too, as in 1 − tanh 30, so it is taken to come from terms of size 1.
        bool unchanged = T.IsZero(difference);
        if (!(unchanged && test.HasChanged))
        {
            test.HasChanged |= !unchanged;
            test.Slope.Add(difference / h, unchanged ? noise + (Precision<T>.Epsilon / h) : noise);
            if (T.IsFinite(test.Predicted) && T.Abs(test.Slope.Latest - test.Predicted) <= Allowance(test))
                return true;
            if (!test.Slope.IsDrownedBy(noise, test.Predicted))
                return false;
        }

        Judge(row, wrong);
        return true;
    }

    private void Judge(int row, List<(int, T)> wrong)
    {
        Row test = state[row];
        if (!T.IsFinite(test.Predicted) || T.Abs(test.Slope.Value - test.Predicted) > Allowance(test) + test.Slope.Uncertainty)
            wrong.Add((row, test.Slope.Uncertainty is null ? test.Slope.Latest : test.Slope.Value));
    }

    /// <summary>The tolerance of an average term, not of their sum, so that one wrong term among many shows.</summary>
    private T Allowance(in Row test) => test.TermSizes * ((tolerance / T.CreateChecked(Math.Max(1, test.TermCount))) + Precision<T>.Epsilon);

    private struct Row
    {
        public T Predicted, TermSizes;
        public int TermCount;
        public bool HasChanged;
        public SlopeEstimate<T> Slope;
    }
}
