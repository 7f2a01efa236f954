namespace Expo.Modeling.Dynamics;

/// <summary>Implicit steps. In a model their equations become constraints, and at numbers Newton's method solves them.</summary>
internal sealed class Radau<T>(VectorFunction<T> rates, RadauRule<T> rule, int steps, int differential)
    : Integrator<T>(rates.OutputCount, rates.InputCount, (2 * rule.Points.Length) - 1)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // From a start far up a quadratic term, each step only halves the error.
    private const int MostNewtonSteps = 60;

    // Newton's method doubles the digits, so after a step this small the next would be rounding.
    private static readonly T LastStep = Precision<T>.EpsilonTo(0.6);

    private protected override Expression<T>[] Advance(Expression<T>[] arguments)
    {
        if (Array.Find(arguments, argument => argument.Model is not null)?.Model is not { } model)
            return Array.ConvertAll(Advance(Array.ConvertAll(arguments, argument => argument.Constant)), value => (Expression<T>)value);
        if (model.IsFunction)
            throw new InvalidOperationException("Radau collocation adds variables and equations, which a traced function cannot have; call it in a model.");

        (Expression<T>[] x, Expression<T> h) = (arguments[1..(1 + StateCount)], arguments[^1] / T.CreateChecked(steps));
        for (int step = 0; step < steps; step++)
        {
            List<Expression<T>[]> nodes = [x];
            foreach (T _ in rule.Points)
                nodes.Add([.. x.Select(state => model.AddVariable(state is Variable<T> known ? known.Start : state.Constant))]);
            for (int i = 0; i < rule.Points.Length; i++)
            {
                Expression<T>[] f = rates.Call([arguments[0] + (h * (step + rule.Points[i])), .. nodes[i + 1], .. arguments[(1 + StateCount)..^1]]);
                for (int j = 0; j < StateCount; j++)
                    model.AddConstraint(j < differential ? rule.Equation(i, nodes, j, h, f[j]) : f[j] == T.Zero);
            }

            x = nodes[^1];
        }

        return x;
    }

    private protected override T[] Advance(T[] arguments)
    {
        (T[] x, T h) = (arguments[1..(1 + StateCount)], arguments[^1] / T.CreateChecked(steps));
        for (int step = 0; step < steps; step++)
        {
            if (Solve(x, arguments[..^1], arguments[0] + (step * h), h) is not { } stages)
                return [.. x.Select(_ => T.NaN)];
            x = stages[^StateCount..];
        }

        return x;
    }

    /// <summary>Solves a system whose right-hand side is its last column, by elimination with partial pivoting.</summary>
    private static void Eliminate(T[][] rows)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            int pivot = Enumerable.Range(k, rows.Length - k).MaxBy(i => T.Abs(rows[i][k]));
            (rows[k], rows[pivot]) = (rows[pivot], rows[k]);
            TensorPrimitives.Divide(rows[k], rows[k][k], rows[k]);
            for (int i = 0; i < rows.Length; i++)
            {
                if (i != k && rows[i][k] != T.Zero)
                    TensorPrimitives.MultiplyAdd(rows[k].AsSpan(k), -rows[i][k], rows[i].AsSpan(k), rows[i].AsSpan(k));
            }
        }
    }

    /// <summary>The states at one point after another; null if they are not found.</summary>
    private T[]? Solve(T[] x, T[] at, T time, T h)
    {
        T[] stages = [.. rule.Points.SelectMany(_ => x)];
        T before = T.PositiveInfinity;
        for (int iteration = 0; iteration < MostNewtonSteps; iteration++)
        {
            T[][] rows = [.. Enumerable.Range(0, rule.Points.Length).SelectMany(i => Linearise(i, x, stages, at, time, h))];
            Eliminate(rows);
            (T relative, T largest) = (T.Zero, T.Zero);
            for (int k = 0; k < stages.Length; k++)
            {
                T change = T.Abs(rows[k][^1]);
                stages[k] -= rows[k][^1];
                relative = T.Max(relative, change == T.Zero ? change : change / (T.Abs(stages[k]) + T.Abs(x[k % x.Length])));
                largest = T.Max(largest, change);
            }

            // A state that is only the rounding of the others never settles by its own size.
            if (!T.IsFinite(largest))
                return null;
            if (relative <= LastStep || (largest >= before && largest <= LastStep * Scalar.MaxNorm<T>(stages)))
                return stages;
            before = largest;
        }

        return null;
    }

    /// <summary>The Jacobian's rows at one point, each followed by its residual.</summary>
    private T[][] Linearise(int point, T[] x, T[] stages, T[] at, T time, T h)
    {
        int n = StateCount;
        at[0] = time + (h * rule.Points[point]);
        stages.AsSpan(point * n, n).CopyTo(at.AsSpan(1));
        (T[] f, T[,] slopes, var rows) = (rates.Evaluate(at), rates.Jacobian(at), new T[n][]);
        for (int j = 0; j < n; j++)
        {
            (T[] row, T factor) = (rows[j] = new T[stages.Length + 1], j < differential ? -h : T.One);
            row[^1] = factor * f[j];
            for (int k = 0; k < n; k++)
                row[(point * n) + k] = factor * slopes[j, 1 + k];

            // The differences' weights sum to zero.
            for (int i = 0; i < rule.Points.Length && j < differential; i++)
            {
                row[(i * n) + j] += rule.Differences[point][i + 1];
                row[^1] += rule.Differences[point][i + 1] * (stages[(i * n) + j] - x[j]);
            }
        }

        return rows;
    }
}
