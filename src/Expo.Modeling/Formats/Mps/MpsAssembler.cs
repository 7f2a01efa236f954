namespace Expo.Modeling.Formats.Mps;

/// <summary>Turns MPS's rows into a network, and its defaults and ranges into bounds.</summary>
internal sealed class MpsAssembler<T>(ReadContext context, MpsData<T> data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Network<T> network = new(
        data.Columns.Count, 0, data.Products.Count + data.Rows.Count + 1, data.Linear.Count + (3 * data.Products.Count) + 1);
    private readonly Buckets linearOf = new(data.Linear.Rows, data.Rows.Count), productsOf = new(data.ProductRows, data.Rows.Count);

    // One more than the last row in which each column was met.
    private readonly int[] metIn = new int[data.Columns.Count];

    public Problem<T> Assemble()
    {
        if (data.Columns.Count == 0)
            throw context.Error(0, "The problem has no variables.");

        int product = data.Products.Count > 0 ? network.AddKernel(Formula<T>.Of(Operation.Multiply, 2)) : 0;
        for (int k = 0; k < data.Products.Count; k++)
            network.AddElement(product, [data.Products.Rows[k], data.Products.Columns[k]], []);

        if (data.Objective != MpsData<T>.NoRow)
        {
            // The objective's right-hand side is minus its constant.
            T sense = data.Maximize ? T.NegativeOne : T.One;
            AddTerms(data.Objective, sense);
            network.AddTerm(network.One, -sense * RightHandSide(data.Rows[data.Objective]));
        }

        network.EndRow();
        int[] constraints = [.. Enumerable.Range(0, data.Rows.Count).Where(row => data.Rows[row].Kind != 'N')];
        var problem = new ProblemData<T>(TextInput.Stem(context.Input.Name), data.Columns.Count, constraints.Length)
        {
            Maximize = data.Maximize,
            VariableNames = data.ColumnNames.All,
            ConstraintNames = Array.ConvertAll(constraints, row => data.RowNames.All[row]),
        };
        foreach ((int i, int row) in constraints.Index())
        {
            AddTerms(row, T.One);
            network.EndRow();
            (problem.ConstraintLower[i], problem.ConstraintUpper[i]) = RowBounds(data.Rows[row]);
        }

        for (int j = 0; j < data.Columns.Count; j++)
            (problem.VariableLower[j], problem.VariableUpper[j]) = ColumnBounds(j);
        return context.Plan(problem, network);
    }

    private static T RightHandSide(MpsRow<T> row) => T.IsNaN(row.RightHandSide) ? T.Zero : row.RightHandSide;

    private static (T Lower, T Upper) RowBounds(MpsRow<T> row)
    {
        T side = RightHandSide(row), width = !T.IsNaN(row.Range) ? T.Abs(row.Range) : row.Kind == 'E' ? T.Zero : T.PositiveInfinity;
        T Beyond(T distance) => T.IsInfinity(distance) ? distance : side + distance;
        return row.Kind == 'L' || (row.Kind == 'E' && row.Range < T.Zero) ? (Beyond(-width), side) : (side, Beyond(width));
    }

    private (T Lower, T Upper) ColumnBounds(int j)
    {
        MpsColumn<T> column = data.Columns[j];
        if (column.IsMarked && T.IsNaN(column.Lower) && T.IsNaN(column.Upper))
            return (T.Zero, T.One);

        T upper = T.IsNaN(column.Upper) ? T.PositiveInfinity : column.Upper, lower = T.IsNaN(column.Lower) ? T.Zero : column.Lower;
        if (T.IsNaN(column.Lower) && upper < T.Zero)
        {
            context.Warn(0, $"The {data.ColumnNames.Describe(j)} has a negative upper bound and no lower one, so it is unbounded below.");
            lower = T.NegativeInfinity;
        }

        return column.IsSemicontinuous ? (T.Min(lower, T.Zero), T.Max(upper, T.Zero)) : (lower, upper);
    }

    private void AddTerms(int row, T sense)
    {
        foreach (int k in linearOf[row])
        {
            // Some solvers add repeated entries, and some keep the first or the last.
            int column = data.Linear.Columns[k];
            if (metIn[column] == row + 1)
                throw context.Error(0, $"The {data.ColumnNames.Describe(column)} has two entries in the {data.RowNames.Describe(row)}. Keep one.");
            metIn[column] = row + 1;
            network.AddTerm(column, sense * data.Linear.Values[k]);
        }

        foreach (int k in productsOf[row])
            network.AddTerm(network.LeafCount + k, sense * data.Products.Values[k]);
    }
}
