namespace Expo.Local.LeastSquares;

/// <summary>What a parameter may do in a step.</summary>
internal enum Role
{
    Held,

    /// <summary>It goes wherever the others' step leaves its best value.</summary>
    Free,

    /// <summary>It keeps to the trust region.</summary>
    Damped,
}

/// <summary>
/// The problem min ‖Jd − r‖ over the parameters that are not held, as Uz = q in z = ‖column‖·d, so that no unit matters.
/// Gram–Schmidt with pivoting takes the free columns first, and leaves out those that depend on the others.
/// </summary>
internal sealed class PivotedFactor<T>(int n)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A unit column that comes this close to the span of the others lies in it, but for rounding.</summary>
    public static readonly T Dependence = Precision<T>.EpsilonTo(0.8);

    // So does one that comes within this many times its own error. A larger error than the second leaves the question open, and the column in.
    private const double ErrorMargin = 5, MostError = 1e-4;

    private readonly Triangle<T> work = new(n + 1);
    private readonly Triangle<T> rows = new(n + 1);
    private readonly int[] order = new int[n];
    private int count;

    public int Rank { get; private set; }

    /// <summary>The parameters of U's columns.</summary>
    public ReadOnlySpan<int> Basis => order.AsSpan(0, Rank);

    /// <summary>The parameters that are not held, but whose columns add nothing.</summary>
    public ReadOnlySpan<int> Dependent => order.AsSpan(Rank..count);

    /// <summary>U, with q as one more column.</summary>
    public Triangle<T> U { get; } = new(n + 1);

    /// <summary>By parameter, the share of a damped column that the free ones leave unexplained.</summary>
    public T[] Unexplained { get; } = new T[n];

    /// <summary>‖q‖: the part of the residual that a step could remove.</summary>
    public T Offset => Triangle<T>.Norm(U.Column(Rank)[..Rank]);

    /// <summary>The way that changes nothing while a dependent parameter falls by 1. Parts of its unit column below the least are rounding.</summary>
    public T[] IdleDirection(FitPoint<T> point, int parameter, T least)
    {
        (T[] parts, T[] direction) = (new T[Rank], new T[n]);
        for (int k = 0; k < Rank; k++)
            parts[k] = rows[k, parameter];
        U.Solve(parts);
        direction[parameter] = T.NegativeOne;
        for (int k = 0; k < Rank; k++)
            direction[order[k]] = T.Abs(parts[k]) > least ? parts[k] * point.Norms[parameter] / point.Norms[order[k]] : T.Zero;
        return direction;
    }

    /// <summary>Factorises at a point. The held parameters move by <paramref name="step"/>, or not at all if it is empty.</summary>
    public void Factor(FitPoint<T> point, ReadOnlySpan<Role> roles, ReadOnlySpan<T> step = default)
    {
        point.R.CopyTo(work);
        (Rank, count) = (0, 0);
        for (int j = 0; j < n; j++)
        {
            if (roles[j] == Role.Held)
            {
                if (!step.IsEmpty)
                    Vectors<T>.AddMultiple(work.Column(n), -step[j], work.Column(j));
                continue;
            }

            order[count++] = j;
            Vectors<T>.Scale(work.Column(j), point.IsFlat[j] ? T.Zero : T.One / point.Norms[j]);
        }

        Eliminate(roles, Role.Free, point.SlopeErrors);
        foreach (int j in Dependent)
            Unexplained[j] = Triangle<T>.Norm(work.Column(j));
        Eliminate(roles, Role.Damped, point.SlopeErrors);

        U.Clear(Rank + 1);
        for (int column = 0; column <= Rank; column++)
        {
            for (int row = 0; row <= column && row < Rank; row++)
                U[row, column] = rows[row, column < Rank ? order[column] : n];
        }
    }

    /// <summary>A gradient by the parameters, in the coordinates in which JᵀJ is I.</summary>
    public T[] Whiten(FitPoint<T> point, Func<int, T> gradient)
    {
        var vector = new T[Rank];
        for (int k = 0; k < Rank; k++)
            vector[k] = gradient(order[k]) / point.Norms[order[k]];
        U.SolveTransposed(vector);
        return vector;
    }

    private (int Place, T Square) FindPivot(ReadOnlySpan<Role> roles, Role role, T[] errors)
    {
        (int pivot, T longest) = (-1, Dependence * Dependence);
        for (int k = Rank; k < count; k++)
        {
            if (roles[order[k]] != role)
                continue;

            Span<T> column = work.Column(order[k]);
            (T square, T error) = (Vectors<T>.Dot(column, column), ErrorMargin * AtMost(MostError, errors[order[k]]));
            if (square > longest && square > error * error)
                (pivot, longest) = (k, square);
        }

        return (pivot, longest);
    }

    private void Eliminate(ReadOnlySpan<Role> roles, Role role, T[] errors)
    {
        while (true)
        {
            (int pivot, T longest) = FindPivot(roles, role, errors);
            if (pivot < 0)
                return;

            (order[Rank], order[pivot]) = (order[pivot], order[Rank]);
            Span<T> direction = work.Column(order[Rank]);
            Vectors<T>.Scale(direction, T.One / (rows[Rank, order[Rank]] = T.Sqrt(longest)));
            for (int k = Rank + 1; k <= count; k++)
            {
                int j = k < count ? order[k] : n;
                T coefficient = rows[Rank, j] = Vectors<T>.Dot(direction, work.Column(j));
                Vectors<T>.AddMultiple(work.Column(j), -coefficient, direction);
            }

            Rank++;
        }
    }
}
