namespace Expo.Sparse.Kernels;

/// <summary>The dense kernels, written once for every vector width.</summary>
internal sealed class VectorKernels<T, TVector, TLanes>() : DenseKernels<T>(TLanes.Count, ProductTile<T, TVector, TLanes>.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVector : struct
    where TLanes : struct, ILanes<TVector, T>
{
    public static readonly VectorKernels<T, TVector, TLanes> Instance = new();

    public override bool EliminateSmall(Front<T> front, in PivotRule<T> rule) => SmallElimination<T, TVector, TLanes>.Run(front, rule);

    public override int EliminateSparse(Front<T> front, in PivotRule<T> rule, ref ListedEntry<T> list) =>
        SparseElimination<T, TVector, TLanes>.Run(front, rule, ref list);

    [MethodImpl(AggressiveOptimization)]
    public override void AddProduct(ref T target, ref T source, int padded, ref T matrix, nint stride, ReadOnlySpan<T> coefficients)
    {
        nint lanes = TLanes.Count, row = 0;
        for (; row + (4 * lanes) <= padded; row += 4 * lanes)
        {
            TVector sum0 = TLanes.Load(ref source, row), sum1 = TLanes.Load(ref source, row + lanes);
            TVector sum2 = TLanes.Load(ref source, row + (2 * lanes)), sum3 = TLanes.Load(ref source, row + (3 * lanes));
            nint offset = row;
            foreach (T coefficient in coefficients)
            {
                TVector factor = TLanes.Broadcast(coefficient);
                ref T column = ref Unsafe.Add(ref matrix, offset);
                sum0 = TLanes.MultiplyAdd(TLanes.Load(ref column, 0), factor, sum0);
                sum1 = TLanes.MultiplyAdd(TLanes.Load(ref column, lanes), factor, sum1);
                sum2 = TLanes.MultiplyAdd(TLanes.Load(ref column, 2 * lanes), factor, sum2);
                sum3 = TLanes.MultiplyAdd(TLanes.Load(ref column, 3 * lanes), factor, sum3);
                offset += stride;
            }

            TLanes.Store(sum0, ref target, row);
            TLanes.Store(sum1, ref target, row + lanes);
            TLanes.Store(sum2, ref target, row + (2 * lanes));
            TLanes.Store(sum3, ref target, row + (3 * lanes));
        }

        for (; row < padded; row += lanes)
        {
            TVector sum = TLanes.Load(ref source, row);
            nint offset = row;
            foreach (T coefficient in coefficients)
            {
                sum = TLanes.MultiplyAdd(TLanes.Load(ref matrix, offset), TLanes.Broadcast(coefficient), sum);
                offset += stride;
            }

            TLanes.Store(sum, ref target, row);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override T MaxAbs(ref T values, int padded)
    {
        TVector largest = default;
        for (nint row = 0; row < padded; row += TLanes.Count)
            largest = TLanes.MaxAbs(largest, TLanes.Load(ref values, row));
        return TLanes.Max(largest);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Scale(ref T target, ref T source, T factor, int padded)
    {
        TVector factors = TLanes.Broadcast(factor);
        for (nint row = 0; row < padded; row += TLanes.Count)
            TLanes.Store(TLanes.Multiply(TLanes.Load(ref source, row), factors), ref target, row);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Combine(ref T target, ref T first, T firstFactor, ref T second, T secondFactor, int padded)
    {
        TVector a = TLanes.Broadcast(firstFactor), b = TLanes.Broadcast(secondFactor);
        for (nint row = 0; row < padded; row += TLanes.Count)
            TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(ref first, row), a, TLanes.Multiply(TLanes.Load(ref second, row), b)), ref target, row);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void ScatterAdd(ref T target, ref T values, ref int places, ref int runs, int count)
    {
        for (nint i = 0; i < count;)
        {
            // The first vector starts early, so that the last ends with the run.
            nint run = Unsafe.Add(ref runs, i), done = -(-run & (TLanes.Count - 1));
            ref T to = ref Unsafe.Add(ref target, Unsafe.Add(ref places, i));
            ref T from = ref Unsafe.Add(ref values, i);
            TLanes.Store(TLanes.Add(TLanes.Load(ref to, done), TLanes.KeepFrom(TLanes.Load(ref from, done), -done)), ref to, done);
            while ((done += TLanes.Count) < run)
                TLanes.Store(TLanes.Add(TLanes.Load(ref to, done), TLanes.Load(ref from, done)), ref to, done);
            i += run;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void PackRows(ref T packed, ref T matrix, nint stride, int padded, int depth)
    {
        nint lanes = TLanes.Count, height = TileVectors * lanes;
        for (nint k = 0; k < depth; k++)
        {
            ref T column = ref Unsafe.Add(ref matrix, k * stride);
            nint row = 0, offset = k * height;
            for (; row + height <= padded; row += height, offset += height * depth)
            {
                TLanes.Store(TLanes.Load(ref column, row), ref packed, offset);
                TLanes.Store(TLanes.Load(ref column, row + lanes), ref packed, offset + lanes);
                TLanes.Store(TLanes.Load(ref column, row + (2 * lanes)), ref packed, offset + (2 * lanes));
            }

            for (; row < padded; row += lanes, offset += lanes)
                TLanes.Store(TLanes.Load(ref column, row), ref packed, offset);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void PackColumn(ref T packed, int depth, ref T first, T firstFactor, ref T second, T secondFactor, int count)
    {
        // A strip is a whole number of vectors, or else half of one. Then the next column overwrites the other half.
        nint width = ProductTile<T, TVector, TLanes>.Columns, row = 0, offset = 0;
        TVector a = TLanes.Broadcast(firstFactor), b = TLanes.Broadcast(secondFactor);
        for (; row + Math.Max(width, TLanes.Count) <= count; row += width, offset += width * (depth + 1))
        {
            for (nint i = 0; i < width; i += TLanes.Count)
                TLanes.Store(
                    TLanes.MultiplyAdd(TLanes.Load(ref first, row + i), a, TLanes.Multiply(TLanes.Load(ref second, row + i), b)), ref packed, offset + i);
        }

        for (; row < count; row += width, offset += width * (depth + 1))
        {
            for (nint i = 0; i < width; i++)
            {
                Unsafe.Add(ref packed, offset + i) = row + i < count
                    ? T.MultiplyAddEstimate(Unsafe.Add(ref first, row + i), firstFactor, Unsafe.Add(ref second, row + i) * secondFactor)
                    : T.Zero;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void MultiplyStrip(ref T target, nint stride, int padded, ref T left, nint leftColumnStep, nint leftStripStep, ref T right, int depth)
    {
        nint height = TileVectors * TLanes.Count, row = 0, offset = 0;
        for (; row + height <= padded; row += height, offset += leftStripStep)
            ProductTile<T, TVector, TLanes>.AddFull(
                ref Unsafe.Add(ref target, row), stride, ref Unsafe.Add(ref left, offset), leftColumnStep, ref right, depth);
        for (; row < padded; row += TLanes.Count, offset += TLanes.Count)
            ProductTile<T, TVector, TLanes>.AddThin(
                ref Unsafe.Add(ref target, row), stride, ref Unsafe.Add(ref left, offset), leftColumnStep, ref right, depth);
    }

    // Both solves take their vectors from the end of a column, so that every column meets the same vectors of the solution.
    [MethodImpl(AggressiveOptimization)]
    public override void Forward(ref T trapezoid, nint stride, ref T vector, int order, int pivots)
    {
        nint lanes = TLanes.Count, start = 0;
        for (nint pivot = 0; pivot < pivots; pivot++)
        {
            nint length = order - pivot - 1, head = length & (lanes - 1);
            ref T column = ref Unsafe.Add(ref trapezoid, start);
            ref T below = ref Unsafe.Add(ref vector, pivot + 1);
            TVector factor = TLanes.Broadcast(-Unsafe.Add(ref vector, pivot));
            if (head != 0)
            {
                TVector entries = TLanes.KeepFrom(TLanes.Load(ref column, head - lanes), lanes - head);
                TLanes.Store(TLanes.MultiplyAdd(entries, factor, TLanes.Load(ref below, head - lanes)), ref below, head - lanes);
            }

            for (nint row = head; row < length; row += lanes)
                TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(ref column, row), factor, TLanes.Load(ref below, row)), ref below, row);
            start += stride == 0 ? length : stride + 1;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Backward(ref T trapezoidEnd, nint stride, ref T vector, int order, int pivots)
    {
        nint lanes = TLanes.Count, start = 0;
        for (nint pivot = pivots - 1; pivot >= 0; pivot--)
        {
            nint length = order - pivot - 1, row = length;
            start -= stride == 0 || pivot == pivots - 1 ? length : stride + 1;
            ref T column = ref Unsafe.Add(ref trapezoidEnd, start);
            ref T below = ref Unsafe.Add(ref vector, pivot + 1);
            TVector even = default, odd = default;
            for (; row >= 2 * lanes; row -= 2 * lanes)
            {
                even = TLanes.MultiplyAdd(TLanes.Load(ref column, row - lanes), TLanes.Load(ref below, row - lanes), even);
                odd = TLanes.MultiplyAdd(TLanes.Load(ref column, row - (2 * lanes)), TLanes.Load(ref below, row - (2 * lanes)), odd);
            }

            if (row >= lanes)
            {
                row -= lanes;
                even = TLanes.MultiplyAdd(TLanes.Load(ref column, row), TLanes.Load(ref below, row), even);
            }

            if (row != 0)
                odd = TLanes.MultiplyAdd(TLanes.KeepFrom(TLanes.Load(ref column, row - lanes), lanes - row), TLanes.Load(ref below, row - lanes), odd);
            Unsafe.Add(ref vector, pivot) -= TLanes.Sum(TLanes.Add(even, odd));
        }
    }
}
