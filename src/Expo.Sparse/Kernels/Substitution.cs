namespace Expo.Sparse.Kernels;

/// <summary>Solves with the factor. Listed entries and narrow fronts work on the vector in place, and the others on a dense copy of their rows.</summary>
internal sealed class Substitution<T>(DenseKernels<T> kernels)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Copying its rows pays for a front above this order, with at least so many pivots.
    private const int SmallOrder = 20;
    private const int FewPivots = 4;

    private LongBuffer<T> dense;

    public static void Multiply(Span<T> vector, ReadOnlySpan<T> factors)
    {
        int i = 0;
        for (; Vector<T>.IsSupported && i + Vector<T>.Count <= vector.Length; i += Vector<T>.Count)
            (new Vector<T>(vector[i..]) * new Vector<T>(factors[i..])).CopyTo(vector[i..]);
        for (; i < vector.Length; i++)
            vector[i] *= factors[i];
    }

    public void Forward(FactorSegment<T> segment, ref T x)
    {
        ref T trapezoid = ref segment.Values.Start;
        ref int rows = ref segment.Rows.Start;
        long listed = 0;
        foreach ((int order, int pivots, long listedBefore) in segment.Shapes)
        {
            ForwardListed(ref segment.Listed[listed], ref segment.Listed[listed = listedBefore], ref x);
            if (order > SmallOrder && pivots >= FewPivots)
                ForwardLarge(ref trapezoid, 0, ref rows, ref x, order, pivots);
            else
                ForwardNarrow(ref trapezoid, ref rows, ref x, order, pivots);
            trapezoid = ref Unsafe.Add(ref trapezoid, (nint)FactorSegment<T>.ValuesOf(order, pivots));
            rows = ref Unsafe.Add(ref rows, order);
        }

        ForwardListed(ref segment.Listed[listed], ref segment.Listed[segment.ListedCount], ref x);
        if (segment.Root is { } root)
            ForwardLarge(ref root[1, 0], root.Stride, ref root.Rows[0], ref x, root.Order, root.Order);
    }

    public void Backward(FactorSegment<T> segment, ref T x)
    {
        if (segment.Root is { } root)
            BackwardLarge(ref root[root.Order, root.Order - 1], root.Stride, ref root.Rows[0], ref x, root.Order, root.Order);

        ref T end = ref segment.Values[segment.ValueCount];
        ref int rows = ref segment.Rows[segment.RowCount];
        long listed = segment.ListedCount;
        ReadOnlySpan<(int Order, int Pivots, long ListedBefore)> shapes = segment.Shapes;
        for (int front = shapes.Length - 1; front >= 0; front--)
        {
            (int order, int pivots, long listedBefore) = shapes[front];
            BackwardListed(ref segment.Listed[listedBefore], ref segment.Listed[listed], ref x);
            listed = listedBefore;
            rows = ref Unsafe.Subtract(ref rows, order);
            if (order > SmallOrder && pivots >= FewPivots)
                BackwardLarge(ref end, 0, ref rows, ref x, order, pivots);
            else
                BackwardNarrow(ref end, ref rows, ref x, order, pivots);
            end = ref Unsafe.Subtract(ref end, (nint)FactorSegment<T>.ValuesOf(order, pivots));
        }

        BackwardListed(ref segment.Listed.Start, ref segment.Listed[listed], ref x);
    }

    // One loop for many fronts has no branch to mispredict.
    private static void ForwardListed(ref ListedEntry<T> entry, ref ListedEntry<T> end, ref T x)
    {
        for (; Unsafe.IsAddressLessThan(ref entry, ref end); entry = ref Unsafe.Add(ref entry, 1))
        {
            ref T target = ref Unsafe.Add(ref x, (uint)entry.Row);
            target = T.MultiplyAddEstimate(-entry.Value, Unsafe.Add(ref x, (uint)entry.Column), target);
        }
    }

    private static void BackwardListed(ref ListedEntry<T> first, ref ListedEntry<T> entry, ref T x)
    {
        while (Unsafe.IsAddressGreaterThan(ref entry, ref first))
        {
            entry = ref Unsafe.Subtract(ref entry, 1);
            ref T target = ref Unsafe.Add(ref x, (uint)entry.Column);
            target = T.MultiplyAddEstimate(-entry.Value, Unsafe.Add(ref x, (uint)entry.Row), target);
        }
    }

    private static void ForwardNarrow(ref T entry, ref int rows, ref T x, nint order, nint pivots)
    {
        for (nint j = 0; j < pivots; j++)
        {
            T negated = -At(ref x, ref rows, j);
            for (nint i = j + 1; i < order; i++, entry = ref Unsafe.Add(ref entry, 1))
            {
                ref T target = ref At(ref x, ref rows, i);
                target = T.MultiplyAddEstimate(entry, negated, target);
            }
        }
    }

    private static void BackwardNarrow(ref T entry, ref int rows, ref T x, nint order, nint pivots)
    {
        for (nint j = pivots - 1; j >= 0; j--)
        {
            T sum = -At(ref x, ref rows, j);
            for (nint i = order - 1; i > j; i--)
            {
                entry = ref Unsafe.Subtract(ref entry, 1);
                sum = T.MultiplyAddEstimate(entry, At(ref x, ref rows, i), sum);
            }

            At(ref x, ref rows, j) = -sum;
        }
    }

    private void ForwardLarge(ref T trapezoid, int stride, ref int rows, ref T x, int order, int pivots)
    {
        ref T copy = ref Gather(ref rows, ref x, order);
        kernels.Forward(ref trapezoid, stride, ref copy, order, pivots);
        Scatter(ref copy, ref rows, ref x, order);
    }

    private void BackwardLarge(ref T trapezoidEnd, int stride, ref int rows, ref T x, int order, int pivots)
    {
        ref T copy = ref Gather(ref rows, ref x, order);
        kernels.Backward(ref trapezoidEnd, stride, ref copy, order, pivots);
        Scatter(ref copy, ref rows, ref x, pivots);
    }

    /// <summary>Copies a front's rows so that they end on a vector boundary, with zeros before them.</summary>
    private ref T Gather(ref int rows, ref T x, int order)
    {
        int padded = kernels.RoundUp(order);
        dense.Reserve(padded);
        for (int i = 0; i < padded - order; i++)
            dense[i] = T.Zero;

        ref T copy = ref dense[padded - order];
        for (nint i = 0; i < order; i++)
            Unsafe.Add(ref copy, i) = At(ref x, ref rows, i);
        return ref copy;
    }

    private static void Scatter(ref T copy, ref int rows, ref T x, int count)
    {
        for (nint i = 0; i < count; i++)
            At(ref x, ref rows, i) = Unsafe.Add(ref copy, i);
    }

    [MethodImpl(AggressiveInlining)]
    private static ref T At(ref T x, ref int rows, nint place) => ref Unsafe.Add(ref x, (nuint)(uint)Unsafe.Add(ref rows, place));
}
