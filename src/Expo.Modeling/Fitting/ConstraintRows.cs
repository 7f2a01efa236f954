namespace Expo.Modeling.Fitting;

/// <summary>A constraint lower ≤ formula ≤ upper on the parameters of a fit.</summary>
internal sealed record FitConstraint<T>(T Lower, TracedFormula<T> Formula, T Upper, Relation<T> Relation)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static FitConstraint<T>[] Of(Unknowns<T> unknowns)
    {
        if (unknowns.Constraints is null)
            return [];

        var model = new Model<T>();
        return Array.ConvertAll(unknowns.Relations(unknowns.AddTo(model)), relation =>
        {
            (T lower, Expression<T> body, T upper) = relation.Range();
            return new FitConstraint<T>(lower, new(model.Graph, body.NodeIn(model), unknowns.Box.Count, rows: 1), upper, relation);
        });
    }

    /// <summary>The value, and then the slopes, as the program's outputs.</summary>
    public ColumnProgram<T> At(ReadOnlySpan<T> p, bool withCurvature = false)
    {
        ColumnProgram<T> program = withCurvature ? Formula.Curvatures : Formula.Slopes;
        program.SetScalars(p);
        return program;
    }

    public T ValueAt(ReadOnlySpan<T> p) => At(p).Output(0, 1)[0];

    /// <summary>How far a value lies above the range, or below it if negative.</summary>
    public T Excess(T value) => value - Scalar.Clamp(value, Lower, Upper);
}

/// <summary>
/// The constraints of a fit as more residuals: each is a weight times the excess of its value plus a shift.
/// Their squares make the cost an augmented Lagrangian, in which shift·weight² is the multiplier (Powell 1969).
/// </summary>
internal sealed class ConstraintRows<T>(FitConstraint<T>[] constraints, Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = box.Count;
    private readonly T[] weights = new T[constraints.Length];
    private readonly T[] shifts = new T[constraints.Length];
    private readonly T[] row = new T[box.Count + 1];

    public bool Uses(int parameter) => constraints.Any(constraint => constraint.Formula.Uses(parameter));

    /// <summary>The constraints that do not hold exactly.</summary>
    public IEnumerable<int> Violated(T[] p) => Enumerable.Range(0, constraints.Length).Where(i => !T.IsZero(constraints[i].Excess(constraints[i].ValueAt(p))));

    /// <summary>The gradients of the constraints that press on the answer.</summary>
    public List<T[]> ActiveGradients(T[] p) =>
        [.. Enumerable.Range(0, constraints.Length).Where(i => TryFillRow(i, p, T.One)).Select(_ => row[..n])];

    public T CostAt(T[] p) =>
        Enumerable.Range(0, constraints.Length).Aggregate(T.Zero, (sum, i) => TryFillRow(i, p, weights[i]) ? sum + (row[n] * row[n]) : sum);

    /// <summary>Adds the rows to a point's triangle, and returns their cost.</summary>
    public T AddTo(FitPoint<T> point)
    {
        T cost = T.Zero;
        for (int i = 0; i < constraints.Length; i++)
        {
            if (!TryFillRow(i, point.P, weights[i]))
                continue;

            cost += row[n] * row[n];
            point.R.Absorb(row, 1, 1);
        }

        return cost;
    }

    public void AddCurvature(FitPoint<T> point)
    {
        for (int i = 0; i < constraints.Length; i++)
        {
            ColumnProgram<T> program = constraints[i].At(point.P, withCurvature: true);
            T multiplier = weights[i] * (weights[i] * constraints[i].Excess(Output(program, 0) + shifts[i]));
            List<(int Row, int Column)> pairs = constraints[i].Formula.Pairs;
            for (int k = 0; k < pairs.Count && !T.IsZero(multiplier); k++)
                point.Curvature[pairs[k].Column, pairs[k].Row] += multiplier * Output(program, n + 1 + k);
        }
    }

    /// <summary>Makes each row so many times as stiff as the data are at a point measured without the rows, and keeps its multiplier.</summary>
    public void Weigh(FitPoint<T> plain, T stiffness)
    {
        T size = plain.DataSize + plain.Residual;
        for (int i = 0; i < constraints.Length; i++)
        {
            // The change in the constraint that goes with a unit change in the residual.
            ColumnProgram<T> program = constraints[i].At(plain.P);
            T compliance = T.Zero;
            for (int j = 0; j < n; j++)
            {
                T resistance = T.Max(plain.Norms[j], size / box.KnownSize(j, plain.P[j]));
                if (!box.IsFixed(j) && T.Abs(Output(program, j + 1)) / resistance is var share && T.IsFinite(share))
                    compliance = T.Max(compliance, share);
            }

            compliance = T.MaxNumber(compliance, T.Abs(constraints[i].Excess(Output(program, 0))) / size);
            T weight = stiffness / (T.IsNormal(compliance) ? compliance : T.One);
            (shifts[i], weights[i]) = (shifts[i] * (weights[i] / weight) * (weights[i] / weight), weight);
        }
    }

    public void ScaleMultipliers(T factor) => Vectors<T>.Scale(shifts, factor);

    /// <summary>
    /// Moves the multipliers to their new estimates. Returns the largest weighted change of a shift, which is 0 where the constraints are met.
    /// </summary>
    public T UpdateMultipliers(T[] p)
    {
        T largest = T.Zero;
        for (int i = 0; i < constraints.Length; i++)
        {
            T value = constraints[i].ValueAt(p), next = constraints[i].Excess(value + shifts[i]);
            largest = T.Max(largest, weights[i] * (T.Abs(next - shifts[i]) - (Precision<T>.Epsilon * T.Abs(value))));
            shifts[i] = next;
        }

        return largest;
    }

    private static T Output(ColumnProgram<T> program, int root) => program.Output(root, 1)[0];

    private bool TryFillRow(int i, ReadOnlySpan<T> p, T weight)
    {
        ColumnProgram<T> program = constraints[i].At(p);
        T excess = constraints[i].Excess(Output(program, 0) + shifts[i]);
        for (int j = 0; j < n; j++)
            row[j] = box.IsFixed(j) ? T.Zero : weight * Output(program, j + 1);
        row[n] = -weight * excess;
        return !T.IsZero(excess) || constraints[i].Lower == constraints[i].Upper;
    }
}
