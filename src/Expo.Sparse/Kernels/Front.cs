namespace Expo.Sparse.Kernels;

/// <summary>
/// A dense frontal matrix, by columns. Only its lower triangle has meaning: kernels write whole vectors and tiles,
/// which spill above the diagonal and into the padding. Elimination leaves L in the first columns, and the contribution in the rest.
/// </summary>
internal sealed class Front<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The columns beyond the last that a tile may touch.</summary>
    public const int SpareColumns = 8;

    // The rows are copied by whole cache lines.
    private const int SpareRows = CacheLine.Bytes / sizeof(int);

    // The order from which threads share the copying of a front, and the columns in each of their tasks.
    private const int SharedOrder = 256;
    private const int TaskColumns = 32;

    private LongBuffer<T> values;

    public int Order { get; private set; }

    /// <summary>The distance between columns.</summary>
    public int Stride { get; private set; }

    /// <summary>How many leading rows are fully summed, and so may be pivots.</summary>
    public int Candidates { get; private set; }

    /// <summary>How many pivots have been eliminated.</summary>
    public int Eliminated { get; private set; }

    /// <summary>The negative eigenvalues among them.</summary>
    public int Negative { get; private set; }

    /// <summary>The zero pivots among them.</summary>
    public int Zero { get; private set; }

    /// <summary>The matrix's row at each place.</summary>
    public int[] Rows { get; private set; } = [];

    /// <summary>Where the inverses of its pivots go.</summary>
    public InversePivots<T> Inverse { get; set; } = null!;

    /// <summary>The 2×2 block at the next two places.</summary>
    public PivotBlock<T> NextBlock
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            ref T first = ref this[Eliminated, Eliminated];
            return new(first, Unsafe.Add(ref first, 1), Unsafe.Add(ref first, Stride + 1));
        }
    }

    public bool IsWorthSharing => Order >= SharedOrder;

    public ref T this[int row, int column]
    {
        [MethodImpl(AggressiveInlining)]
        get => ref values[((long)column * Stride) + row];
    }

    /// <summary>Makes room for the largest front that is planned.</summary>
    public void Expect(int order, int stride) => values.Expect((long)stride * (order + SpareColumns));

    /// <summary>Starts a new front, whose values are not yet cleared.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Start(int order, int candidates, int stride)
    {
        (Order, Candidates, Stride) = (order, candidates, stride);
        Eliminated = Negative = Zero = 0;
        values.Reserve((long)stride * (order + SpareColumns));
        if (Rows.Length < order + SpareRows)
            Rows = new int[Math.Max(order + SpareRows, 2 * Rows.Length)];
    }

    public Span<T> Slice(int row, int column, int length) => values.Slice(((long)column * Stride) + row, length);

    /// <summary>Counts a 1×1 pivot, and returns its reciprocal, or zero for a zero pivot.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Record(T pivot)
    {
        T inverse = T.Zero;
        if (pivot == T.Zero)
            Zero++;
        else
            inverse = T.One / pivot;

        Negative += pivot < T.Zero ? 1 : 0;
        return new Unchecked<T>(Inverse.Singles)[new Unchecked<int>(Rows)[Eliminated++]] = inverse;
    }

    /// <summary>Counts a 2×2 pivot, and returns its inverse.</summary>
    [MethodImpl(AggressiveInlining)]
    public PivotBlock<T> Record(in PivotBlock<T> pivot)
    {
        PivotBlock<T> inverse = pivot.Invert();
        Negative += pivot.NegativeEigenvalues;
        Inverse.Add(Rows[Eliminated], Rows[Eliminated + 1], inverse);
        Eliminated += 2;
        return inverse;
    }

    /// <summary>Whether the block of the candidates that are left is zero.</summary>
    public bool IsRestHollow()
    {
        for (int column = Eliminated; column < Candidates; column++)
        {
            foreach (T entry in Slice(column, column, Candidates - column))
            {
                if (entry != T.Zero)
                    return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Exchanges two rows and their columns, of which <paramref name="first"/> is not the later.
    /// It leaves alone the columns before <paramref name="firstColumnOfRows"/>.
    /// </summary>
    public void Swap(int first, int second, int firstColumnOfRows = 0)
    {
        if (first == second)
            return;

        nint stride = Stride;
        ref T firstRow = ref this[first, 0], secondRow = ref this[second, 0];
        ref T firstColumn = ref this[0, first], secondColumn = ref this[0, second];
        for (nint j = firstColumnOfRows; j < first; j++)
            Exchange(ref Unsafe.Add(ref firstRow, j * stride), ref Unsafe.Add(ref secondRow, j * stride));
        for (nint j = first + 1; j < second; j++)
            Exchange(ref Unsafe.Add(ref firstColumn, j), ref Unsafe.Add(ref secondRow, j * stride));
        nint i = second + 1, order = Order;
        for (; Vector<T>.IsSupported && i + Vector<T>.Count <= order; i += Vector<T>.Count)
        {
            Vector<T> held = Vector.LoadUnsafe(ref firstColumn, (nuint)i);
            Vector.LoadUnsafe(ref secondColumn, (nuint)i).StoreUnsafe(ref firstColumn, (nuint)i);
            held.StoreUnsafe(ref secondColumn, (nuint)i);
        }

        for (; i < order; i++)
            Exchange(ref Unsafe.Add(ref firstColumn, i), ref Unsafe.Add(ref secondColumn, i));
        Exchange(ref Unsafe.Add(ref firstColumn, first), ref Unsafe.Add(ref secondColumn, second));
        (Rows[first], Rows[second]) = (Rows[second], Rows[first]);
    }

    /// <summary>
    /// Copies the lower triangle of a range of columns, packed, with the diagonal (skip 0) or without it (skip 1). It writes up to a cache line too far.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Pack(int firstColumn, int endColumn, int skip, in LongBuffer<T> buffer, long start, Team? team)
    {
        if (team is not null && IsWorthSharing)
        {
            PackTogether(firstColumn, endColumn, skip, buffer, start, team);
            return;
        }

        ref T target = ref buffer[start];
        nint length = Order - firstColumn - skip, step = Stride + 1, from = 0, to = 0;
        ref T source = ref this[firstColumn + skip, firstColumn];
        for (int column = firstColumn; column < endColumn; column++, from += step, to += length--)
            CacheLine.Copy(ref Unsafe.Add(ref source, from), ref Unsafe.Add(ref target, to), length);
    }

    private static void Exchange(ref T left, ref T right) => (left, right) = (right, left);

    private void PackTogether(int firstColumn, int endColumn, int skip, LongBuffer<T> buffer, long start, Team team) =>
        team.For((endColumn - firstColumn + TaskColumns - 1) / TaskColumns, (task, _) =>
        {
            long before = (long)task * TaskColumns, to = start + (before * (Order - firstColumn - skip)) - (before * (before - 1) / 2);
            for (int column = firstColumn + (int)before, end = Math.Min(endColumn, column + TaskColumns); column < end; to += Order - column++ - skip)
                Slice(column + skip, column, Order - column - skip).CopyTo(buffer.Slice(to, Order - column - skip));
        });
}
