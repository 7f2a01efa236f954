namespace Expo.Modeling.Routines;

/// <summary>Interpolation on a grid, or its first or second derivatives: along each axis linear, or Hermite's cubic through values and slopes.</summary>
internal sealed class Interpolant<T> : Routine<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A point takes 4ᵈ terms, and the grid 2ᵈ numbers at each knot.</summary>
    public const int MostAxes = 8;

    // A cell has two ends with a value and a slope each, and there are three orders of derivative.
    private const int Terms = 4, Orders = 3;

    private readonly T[][] axes;

    // The values by rows, and for a cubic their derivatives along each set of axes, which the bits of the index name.
    private readonly T[][] grids;
    private readonly Extrapolation outside;
    private readonly int order;

    private Interpolant(T[][] axes, T[][] grids, Extrapolation outside, int order)
        : base("table", axes.Length, (int)Math.Pow(axes.Length, order))
    {
        (this.axes, this.grids, this.outside, this.order) = (axes, grids, outside, order);
        Derivative = order + 1 < Orders ? new Interpolant<T>(axes, grids, outside, order + 1) : null;
    }

    public override Routine<T>? Derivative { get; }

    public override bool HasKinks => grids.Length == 1 || outside == Extrapolation.Constant;

    /// <summary>Linear without a rule for the slopes at the knots.</summary>
    public static Interpolant<T> Of(T[][] axes, T[] values, Func<T[], T[], T[]>? slopes, Extrapolation outside)
    {
        T[][] grids = new T[slopes is null ? 1 : 1 << axes.Length][];
        grids[0] = values;
        for (int set = 1; set < grids.Length; set++)
        {
            int axis = BitOperations.TrailingZeroCount(set), stride = axes.Skip(axis + 1).Aggregate(1, (size, knots) => size * knots.Length);
            (T[] source, T[] line) = (grids[set & (set - 1)], new T[axes[axis].Length]);
            grids[set] = new T[values.Length];
            for (int index = 0; index < values.Length / line.Length; index++)
            {
                int first = (index / stride * stride * line.Length) + (index % stride);
                for (int k = 0; k < line.Length; k++)
                    line[k] = source[first + (k * stride)];
                T[] along = slopes!(axes[axis], line);
                for (int k = 0; k < line.Length; k++)
                    grids[set][first + (k * stride)] = along[k];
            }
        }

        return new(axes, grids, outside, 0);
    }

    public override int PieceAt(ReadOnlySpan<T> inputs)
    {
        int piece = 0;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            int found = axes[axis].AsSpan().BinarySearch(inputs[axis]);
            piece = unchecked((piece * (axes[axis].Length + 1)) + (found >= 0 ? found + 1 : ~found));
        }

        return piece;
    }

    public override void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs)
    {
        Span<int> cells = stackalloc int[axes.Length], orders = stackalloc int[axes.Length];
        Span<T> weights = stackalloc T[axes.Length * Orders * Terms];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            (T x, T[] knots) = (inputs[axis], axes[axis]);
            if (T.IsNaN(x) || (outside == Extrapolation.None && (x < knots[0] || x > knots[^1])))
            {
                outputs.Fill(T.NaN);
                return;
            }

            cells[axis] = Weigh(knots, x, weights.Slice(axis * Orders * Terms, Orders * Terms));
        }

        for (int k = 0; k < outputs.Length; k++)
        {
            orders.Clear();
            for (int taken = 0, rest = k; taken < order; taken++, rest /= axes.Length)
                orders[rest % axes.Length]++;
            outputs[k] = Sum(0, 0, 0, cells, orders, weights);
        }
    }

    /// <summary>Finds a point's cell. Each order of derivative gets the weights of the cell's two values, and then of its two slopes.</summary>
    private int Weigh(T[] knots, T x, Span<T> weights)
    {
        T inside = Scalar.Clamp(x, knots[0], knots[^1]);
        int found = knots.AsSpan().BinarySearch(inside), cell = Math.Min(found >= 0 ? found : ~found - 1, knots.Length - 2);
        T h = knots[cell + 1] - knots[cell], t = (inside - knots[cell]) / h, s = 1 - t;
        weights.Clear();
        if (grids.Length == 1)
        {
            (weights[0], weights[1], weights[Terms], weights[Terms + 1]) = (s, t, -1 / h, 1 / h);
        }
        else
        {
            (T rise, T bend) = (6 * t * s / h, 6 * (s - t) / (h * h));
            (weights[0], weights[1], weights[2], weights[3]) = (s * s * (1 + (2 * t)), t * t * (1 + (2 * s)), h * t * s * s, -h * t * t * s);
            (weights[4], weights[5], weights[6], weights[7]) = (-rise, rise, s * (s - (2 * t)), t * (t - (2 * s)));
            (weights[8], weights[9], weights[10], weights[11]) = (-bend, bend, ((6 * t) - Scalar.Of<T>(4)) / h, ((6 * t) - Scalar.Of<T>(2)) / h);
        }

        if (x != inside)
            weights[((outside == Extrapolation.Linear ? 2 : 1) * Terms)..].Clear();
        for (int k = 0; k < Terms && x != inside && outside == Extrapolation.Linear; k++)
            weights[k] += (x - inside) * weights[Terms + k];
        return cell;
    }

    private T Sum(int axis, int place, int set, ReadOnlySpan<int> cells, ReadOnlySpan<int> orders, ReadOnlySpan<T> weights)
    {
        if (axis == axes.Length)
            return grids[set][place];

        T sum = T.Zero;
        for (int k = 0; k < Terms; k++)
        {
            if (weights[(((axis * Orders) + orders[axis]) * Terms) + k] is var weight && !T.IsZero(weight))
                sum += weight * Sum(axis + 1, (place * axes[axis].Length) + cells[axis] + (k & 1), set | (k >> 1 << axis), cells, orders, weights);
        }

        return sum;
    }
}
