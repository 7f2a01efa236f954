namespace Expo.Modeling.Likelihood;

/// <summary>The observed information at a solution: the Hessian of the Lagrangian, along the bounds and constraints that bind.</summary>
internal sealed class Information<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The Hessian need be definite only along the constraints, so their normals are added with a weight that grows by this factor, so many times.
    private const double Stiffening = 100;
    private const int MostStiffenings = 4;

    private readonly Box<T> box;
    private readonly int n;
    private readonly Triangle<T> hessian;
    private readonly Role[] roles;
    private readonly T[][] normals;

    public Information(Problem<T> problem, Solution<T> solution, Box<T> box)
    {
        (this.box, n, Parameters, hessian) = (box, box.Count, solution.X.ToArray(), new(box.Count));
        (T[] y, T[] jacobian, T[] entries) =
            (Array.ConvertAll(solution.Y.ToArray(), multiplier => -multiplier), new T[problem.JacobianRows.Length], new T[problem.HessianRows.Length]);
        problem.EvalGj(Parameters, new T[n], jacobian);
        problem.EvalHl(Parameters, y, entries);
        for (int k = 0; k < entries.Length; k++)
            hessian[problem.HessianColumns.Span[k], problem.HessianRows.Span[k]] = entries[k];

        // A bound binds if its multiplier would carry the point across it.
        T[] distances = SensitivitySystem<T>.Distances(problem, solution);
        roles = [.. Parameters.Select((_, j) => box.IsFixed(j) || T.Abs(solution.Z.Span[j]) > distances[j] * T.Abs(hessian[j, j]) ? Role.Held : Role.Damped)];
        for (int j = 0; j < n; j++)
            Parameters[j] = roles[j] != Role.Held ? Parameters[j] : solution.Z.Span[j] < T.Zero ? box.Lower[j] : box.Upper[j];

        T[][] all = [.. y.Select(_ => new T[n])];
        for (int k = 0; k < jacobian.Length; k++)
            all[problem.JacobianRows.Span[k]][problem.JacobianColumns.Span[k]] = roles[problem.JacobianColumns.Span[k]] == Role.Held ? T.Zero : jacobian[k];
        normals = [.. all.Where((normal, i) => T.IsZero(distances[n + i]) || T.Abs(y[i]) > distances[n + i] * Stiffness(normal))];
    }

    /// <summary>The estimates, with those on a bound exactly there.</summary>
    public T[] Parameters { get; }

    /// <summary>A pivot below the given share of its diagonal counts as zero. Null if the information is indefinite.</summary>
    public Covariance<T>? Invert(T leastPivot)
    {
        var point = new FitPoint<T>(n);
        for ((int round, T weight) = (0, T.One); round < MostStiffenings; round++, weight = Stiffening * weight)
        {
            if (TryDecompose(point, weight, leastPivot))
                return new Covariance<T>(box).Measure(point, roles, normals);
        }

        return null;
    }

    // The curvature, for each unit of a constraint, of the parameter that gives way most easily.
    private T Stiffness(T[] normal) =>
        normal.Select((slope, j) => T.Abs(hessian[j, j]) / slope / slope).Where(T.IsNormal).DefaultIfEmpty(T.One).Min();

    /// <summary>Cholesky's factor stands for a fit's triangle of J. A parameter that depends on earlier ones has a row of zeros.</summary>
    private bool TryDecompose(FitPoint<T> point, T weight, T leastPivot)
    {
        (Triangle<T> r, T[] weights) = (point.R, Array.ConvertAll(normals, normal => weight * Stiffness(normal)));
        T Entry(int i, int j) => normals.Zip(weights).Aggregate(hessian[i, j], (sum, row) => sum + (row.Second * row.First[i] * row.First[j]));
        r.Clear(n + 1);
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i <= j && roles[j] != Role.Held; i++)
            {
                T left = Entry(i, j) - Vectors<T>.Dot(r.Column(i)[..i], r.Column(j));
                if (i == j && !(left >= -Precision<T>.EpsilonTo(0.25) * Entry(j, j)))
                    return false;
                r[i, j] = i < j ? T.IsZero(r[i, i]) ? T.Zero : left / r[i, i] : left > leastPivot * Entry(j, j) ? T.Sqrt(left) : T.Zero;
            }

            point.IsFlat[j] = (point.Norms[j] = Triangle<T>.Norm(r.Column(j))) < Precision<T>.Smallest;
        }

        return true;
    }
}
