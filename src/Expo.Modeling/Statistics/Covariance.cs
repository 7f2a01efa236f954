namespace Expo.Modeling.Statistics;

/// <summary>
/// The matrix (JᵀJ)⁻¹ along the active constraints, as products of one vector for each parameter. A parameter that can move without changing
/// the fit is undetermined, and has no error. Without those or constraints, measuring it again allocates nothing.
/// </summary>
internal sealed class Covariance<T>(Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A smaller part in a direction that changes nothing is rounding, or so many times the error of a difference.
    private static readonly T LeastPart = Precision<T>.EpsilonTo(0.4);
    private const double ErrorMargin = 100;

    private readonly int n = box.Count;
    private readonly PivotedFactor<T> factor = new(box.Count);
    private readonly T[] vectors = new T[box.Count * box.Count];
    private readonly bool[] hasError = new bool[box.Count];

    // The directions that change nothing, each with the least share of its terms that a slope along it must have to count.
    private readonly List<(T[] Direction, T Least)> idle = [];

    /// <summary>The number of independent directions that the data determine.</summary>
    public int Rank { get; private set; }

    public List<int> Undetermined { get; } = [];

    /// <summary>The point has been measured with the loss of squares, and with a row for each active constraint, whose gradients are given too.</summary>
    public Covariance<T> Measure(FitPoint<T> point, Role[] roles, ReadOnlySpan<T[]> constraints)
    {
        factor.Factor(point, roles);
        FindUndetermined(point);
        Array.Clear(vectors);
        for (int k = 0; k < factor.Rank; k++)
        {
            Span<T> vector = Vector(factor.Basis[k])[..factor.Rank];
            vector[k] = T.One / point.Norms[factor.Basis[k]];
            factor.U.SolveTransposed(vector);
        }

        Rank = factor.Rank;
        foreach (T[] gradient in constraints)
            Constrain(factor.Whiten(point, gradient.ElementAt), gradient);
        for (int j = 0; j < n; j++)
            hasError[j] = !Undetermined.Contains(j) && (roles[j] != Role.Held || box.IsFixed(j));
        return this;
    }

    /// <summary>Turns C into the sandwich C·SᵀS·C, where S is the triangle of the rows' scores (Huber 1967; White 1982).</summary>
    public void Sandwich(Triangle<T> scores)
    {
        T[][] columns = [.. Enumerable.Range(0, n).Select(j => Enumerable.Range(0, n).Select(k => Vectors<T>.Dot(Vector(j), Vector(k))).ToArray())];
        Array.Clear(vectors);
        for (int j = 0; j < n; j++)
        {
            for (int k = 0; k < n; k++)
                Vectors<T>.AddMultiple(Vector(j), columns[j][k], scores.Column(k));
        }
    }

    /// <summary>The standard error for residuals of a given deviation; NaN if there is none.</summary>
    public T Error(int j, T deviation) => hasError[j] ? Scaled(Vector(j), deviation) : T.NaN;

    /// <summary>That of a quantity with this gradient, which may be determined though its parameters are not. One on a bound counts as known.</summary>
    public T Error(T[] gradient, T deviation)
    {
        bool Moves((T[] Direction, T Least) way) => way.Direction.Zip(gradient, (part, slope) => T.IsZero(part) ? part : part * slope).ToArray() is var terms
            && T.Abs(TensorPrimitives.Sum<T>(terms)) > way.Least * TensorPrimitives.SumOfMagnitudes<T>(terms);
        return idle.Exists(Moves) ? T.NaN : Scaled(Combine(gradient), deviation);
    }

    /// <summary>NaN for a parameter without an error, and 0 for one that cannot vary.</summary>
    public T Correlation(int i, int j)
    {
        (T first, T second, T sum) = (Triangle<T>.Norm(Vector(i)), Triangle<T>.Norm(Vector(j)), T.Zero);
        for (int k = 0; k < n && first > T.Zero && second > T.Zero; k++)
            sum += Vector(i)[k] / first * (Vector(j)[k] / second);
        return !hasError[i] || !hasError[j] ? T.NaN : i == j ? T.One : sum;
    }

    private static T Scaled(ReadOnlySpan<T> vector, T deviation) => Triangle<T>.Norm(vector) is var norm && T.IsZero(norm) ? norm : deviation * norm;

    private Span<T> Vector(int j) => vectors.AsSpan(j * n, n);

    private T[] Combine(T[] weights)
    {
        var sum = new T[n];
        foreach (int j in factor.Basis)
            Vectors<T>.AddMultiple(sum, weights[j], Vector(j));
        return sum;
    }

    /// <summary>Takes from each vector its part along a constraint's normal, unless the earlier constraints have left none of that.</summary>
    private void Constrain(T[] whitened, T[] gradient)
    {
        T[] normal = Combine(gradient);
        T left = Triangle<T>.Norm(normal);
        if (!(left > LeastPart * Triangle<T>.Norm(whitened)))
            return;

        Vectors<T>.Scale(normal, T.One / left);
        for (int j = 0; j < n; j++)
            Vectors<T>.AddMultiple(Vector(j), -Vectors<T>.Dot(normal, Vector(j)), normal);
        Rank--;
    }

    private void FindUndetermined(FitPoint<T> point)
    {
        Undetermined.Clear();
        idle.Clear();
        foreach (int j in factor.Dependent)
        {
            T least = T.Max(LeastPart, T.Min(ErrorMargin * point.SlopeErrors[j], T.One / ErrorMargin));
            idle.Add((factor.IdleDirection(point, j, least), least));
        }

        for (int j = 0; j < n; j++)
        {
            foreach ((T[] direction, _) in idle)
            {
                if (!T.IsZero(direction[j]) && !Undetermined.Contains(j))
                    Undetermined.Add(j);
            }
        }
    }
}
