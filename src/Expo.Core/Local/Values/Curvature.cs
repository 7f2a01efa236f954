namespace Expo.Local.Values;

/// <summary>A direction of unit curvature. The gradient is the sum of the duals, each times the slope along its direction.</summary>
internal sealed record Axis<T>(T[] Direction, T[] Dual);

/// <summary>A positive definite estimate B of the Hessian, and the steps and directions that follow from it.</summary>
internal sealed class Curvature<T>(Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Powell's damping: a step never lowers the curvature along itself below this share.
    private const double LeastKept = 0.01;

    private readonly int n = box.Count;
    private readonly T[][] b = [.. Enumerable.Range(0, box.Count).Select(_ => new T[box.Count])];
    private readonly Triangle<T> factor = new(box.Count);

    public T[] Diagonal => [.. b.Select((row, j) => row[j])];

    public void Clear() => Array.ForEach(b, Array.Clear);

    /// <summary>Adds weight·v·vᵀ.</summary>
    public void Add(T weight, T[] v)
    {
        for (int j = 0; j < n; j++)
            TensorPrimitives.MultiplyAdd(v, weight * v[j], b[j], b[j]);
    }

    public T[] Times(T[] v) => Array.ConvertAll(b, row => TensorPrimitives.Dot<T>(row, v));

    /// <summary>The update of Broyden, Fletcher, Goldfarb and Shanno, for a step s over which the gradient changed by y.</summary>
    public void Update(T[] s, T[] y)
    {
        T[] bs = Times(s);
        T expected = TensorPrimitives.Dot<T>(s, bs), found = TensorPrimitives.Dot<T>(s, y);
        if (!(T.IsNormal(expected) && expected > T.Zero && T.IsFinite(TensorPrimitives.SumOfSquares<T>(y) / expected)) || found <= T.Zero)
            return;
        if (found < LeastKept * expected)
        {
            TensorPrimitives.Lerp<T>(bs, y, (1 - LeastKept) * expected / (expected - found), y);
            found = LeastKept * expected;
        }

        Add(-T.One / expected, bs);
        Add(T.One / found, y);
    }

    /// <summary>
    /// Directions that are conjugate under B, so that differences along them are as good however ill-conditioned it is.
    /// A variable that a step of the given length would take to a bound gets a direction of its own.
    /// </summary>
    public List<Axis<T>> Axes(T[] x, T length)
    {
        T Room(int j) => T.Min(x[j] - box.Lower[j], box.Upper[j] - x[j]);
        List<int> inner = [.. Enumerable.Range(0, n).Where(j => Room(j) > T.Zero)];
        List<Axis<T>> axes;
        do
        {
            Factorise(inner);
            axes = [.. inner.Select((_, k) => Conjugate(inner, k))];
        }
        while (inner.RemoveAll(j => axes.Exists(axis => length * T.Abs(axis.Direction[j]) > Room(j))) > 0);

        foreach (int j in Enumerable.Range(0, n).Except(inner).Where(j => !box.IsFixed(j)))
        {
            axes.Add(new(new T[n], new T[n]));
            (axes[^1].Direction[j], axes[^1].Dual[j]) = (T.One / T.Sqrt(b[j][j]), T.Sqrt(b[j][j]));
        }

        return axes;
    }

    /// <summary>The least of gᵀd + dᵀBd/2 within the bounds, by a primal active-set method that frees each variable at most once.</summary>
    public T[] Step(T[] x, T[] g)
    {
        var d = new T[n];
        var wasFreed = new bool[n];
        bool IsPressed(int j, T slope) =>
            box.IsFixed(j) || (d[j] == box.Lower[j] - x[j] && slope >= T.Zero) || (d[j] == box.Upper[j] - x[j] && slope <= T.Zero);
        List<int> free = [.. Enumerable.Range(0, n).Where(j => !IsPressed(j, g[j]))];
        while (true)
        {
            if (Advance(x, g, d, free) is >= 0 and int blocker)
            {
                free.Remove(blocker);
                continue;
            }

            T[] change = Times(d);
            int[] freed = [.. Enumerable.Range(0, n).Except(free).Where(j => !wasFreed[j] && !IsPressed(j, g[j] + change[j]))];
            if (freed.Length == 0)
                return d;

            free.AddRange(freed);
            Array.ForEach(freed, j => wasFreed[j] = true);
        }
    }

    // Moves d towards the least over the free variables. Returns the one whose bound stops it, or −1.
    private int Advance(T[] x, T[] g, T[] d, List<int> free)
    {
        T[] move = [.. free.Select(j => -g[j] - TensorPrimitives.Dot<T>(b[j], d))];
        Factorise(free);
        factor.SolveTransposed(move);
        factor.Solve(move);
        (int blocker, T share, T wall) = (-1, T.One, T.Zero);
        foreach ((int k, int j) in free.Index())
        {
            T room = (move[k] < T.Zero ? box.Lower[j] : box.Upper[j]) - x[j], part = T.Abs((room - d[j]) / move[k]);
            if (part < share)
                (blocker, share, wall) = (j, part, room);
        }

        foreach ((int k, int j) in free.Index())
            d[j] = j == blocker ? wall : d[j] + (share * move[k]);
        return blocker;
    }

    // With RᵀR = B, a column of R⁻¹ and a row of R.
    private Axis<T> Conjugate(List<int> variables, int k)
    {
        var axis = new Axis<T>(new T[n], new T[n]);
        var column = new T[k + 1];
        column[k] = T.One;
        factor.Solve(column);
        foreach ((int i, int j) in variables.Index())
            (axis.Direction[j], axis.Dual[j]) = (i <= k ? column[i] : T.Zero, factor[k, i]);
        return axis;
    }

    private void Factorise(List<int> variables)
    {
        factor.Clear(variables.Count);
        foreach ((int k, int j) in variables.Index())
        {
            for (int i = 0; i < k; i++)
                factor[i, k] = b[j][variables[i]];

            // A pivot that is lost in rounding is raised.
            b[j][j] = T.MaxNumber(b[j][j], Precision<T>.Smallest);
            factor[k, k] = T.Sqrt(T.Max(T.Abs(factor.Eliminate(k, b[j][j])), Precision<T>.Epsilon * b[j][j]));
        }
    }
}
