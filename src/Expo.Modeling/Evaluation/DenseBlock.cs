namespace Expo.Modeling.Evaluation;

/// <summary>A coefficient times ∇Left·∇Rightᵀ, for two nodes of a network.</summary>
internal readonly record struct OuterProduct<T>(Scaled<T> Coefficient, int Left, int Right)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>
/// Outer products on the same rows and columns of the Hessian, such as those of the residuals of a curve fit.
/// Their sum is a matrix product, of which the part in the lower triangle is added to the Hessian.
/// </summary>
internal sealed class DenseBlock<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int StripHeight = 4;

    // The products in hand at one time; their factors should stay in cache.
    private const int MostAtOnce = 32;

    // For each row, how many columns lie in the lower triangle, and where its runs end.
    private readonly int[] widths;
    private readonly int[] runEnds;
    private readonly List<Run> runs = [];
    private int placed;
    private GradientStore<T>? store;
    private T[] left = [], right = [], strip = [];
    private int leftStride, rightStride;

    public DenseBlock(int[] rows, int[] columns, bool isConstant)
    {
        (Rows, Columns, IsConstant) = (rows, columns, isConstant);
        (widths, runEnds) = (new int[rows.Length], new int[rows.Length + 1]);
        for (int i = 0, width = 0; i < rows.Length; i++)
        {
            while (width < columns.Length && columns[width] <= rows[i])
                width++;
            widths[i] = width;
            EntryCount += width;
        }
    }

    public int[] Rows { get; }

    public int[] Columns { get; }

    public bool IsConstant { get; }

    public long EntryCount { get; }

    public List<OuterProduct<T>> Products { get; } = [];

    public ReadOnlySpan<int> ColumnsOfNextRow => Columns.AsSpan(0, widths[placed]);

    /// <summary>Records where the next row's entries go, given one more than the position of each column.</summary>
    public void PlaceNextRow(int[] after)
    {
        for (int start = 0, end; start < widths[placed]; start = end)
        {
            for (end = start + 1; end < widths[placed] && after[Columns[end]] == after[Columns[end - 1]] + 1;)
                end++;
            runs.Add(new(after[Columns[start]] - 1, end - start));
        }

        runEnds[++placed] = runs.Count;
    }

    public void Prepare(GradientStore<T> gradients)
    {
        int atOnce = Math.Min(Products.Count, MostAtOnce);
        (store, leftStride, rightStride) = (gradients, RoundUp(Rows.Length, StripHeight), RoundUp(Columns.Length, ColumnArithmetic<T>.Lanes));
        (left, right, strip) = (new T[atOnce * leftStride], new T[atOnce * rightStride], new T[StripHeight * rightStride]);
    }

    public void AddTo(Span<T> hessian, T[] slots)
    {
        int count = 0;
        foreach (OuterProduct<T> product in CollectionsMarshal.AsSpan(Products))
        {
            // Skipping also keeps out the NaN of a branch that is not taken.
            T coefficient = product.Coefficient.ValueIn(slots);
            if (T.IsZero(coefficient))
                continue;

            Span<T> a = left.AsSpan(count * leftStride, Rows.Length), b = right.AsSpan(count * rightStride, Columns.Length);
            Gather(store!.Entries(product.Right), slots, b);
            if (product.Left != product.Right)
                Gather(store.Entries(product.Left), slots, a);
            ReadOnlySpan<T> unscaled = product.Left == product.Right ? b : a;
            for (int i = 0; i < a.Length; i++)
                a[i] = coefficient * unscaled[i];

            if (++count == MostAtOnce)
            {
                Flush(hessian, count);
                count = 0;
            }
        }

        if (count > 0)
            Flush(hessian, count);
    }

    private static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    private static void Gather(ReadOnlySpan<Scaled<T>> entries, T[] slots, Span<T> values)
    {
        for (int k = 0; k < entries.Length; k++)
            values[k] = entries[k].ValueIn(slots);
    }

    private void Flush(Span<T> hessian, int count)
    {
        ReadOnlySpan<Run> allRuns = CollectionsMarshal.AsSpan(runs);
        for (int top = 0; top < Rows.Length; top += StripHeight)
        {
            int bottom = Math.Min(top + StripHeight, Rows.Length);
            if (Vector<T>.IsSupported)
                MultiplyVectors(top, widths[bottom - 1], count);
            else
                MultiplyScalars(top, bottom, count);

            for (int i = top; i < bottom; i++)
            {
                int source = (i - top) * rightStride;
                foreach (Run run in allRuns[runEnds[i]..runEnds[i + 1]])
                {
                    Span<T> target = hessian.Slice(run.Position, run.Length);
                    ReadOnlySpan<T> values = strip.AsSpan(source, target.Length);
                    for (int k = 0; k < target.Length; k++)
                        target[k] += values[k];
                    source += target.Length;
                }
            }
        }
    }

    private void MultiplyVectors(int top, int width, int count)
    {
        ReadOnlySpan<Vector<T>> columns = MemoryMarshal.Cast<T, Vector<T>>(right.AsSpan());
        Span<Vector<T>> result = MemoryMarshal.Cast<T, Vector<T>>(strip.AsSpan());
        (T[] factors, int step, int stride) = (left, leftStride, rightStride / Vector<T>.Count);
        for (int j = 0; j * Vector<T>.Count < width; j++)
        {
            Vector<T> first = default, second = default, third = default, fourth = default;
            for (int k = 0; k < count; k++)
            {
                Vector<T> b = columns[(k * stride) + j];
                ReadOnlySpan<T> a = factors.AsSpan((k * step) + top, StripHeight);
                first += b * a[0];
                second += b * a[1];
                third += b * a[2];
                fourth += b * a[3];
            }

            result[j] = first;
            result[stride + j] = second;
            result[(2 * stride) + j] = third;
            result[(3 * stride) + j] = fourth;
        }
    }

    private void MultiplyScalars(int top, int bottom, int count)
    {
        for (int i = top; i < bottom; i++)
        {
            for (int j = 0; j < widths[i]; j++)
            {
                T sum = T.Zero;
                for (int k = 0; k < count; k++)
                    sum += left[(k * leftStride) + i] * right[(k * rightStride) + j];
                strip[((i - top) * rightStride) + j] = sum;
            }
        }
    }

    // Columns of a row that are adjacent in the Hessian too.
    private readonly record struct Run(int Position, int Length);
}
