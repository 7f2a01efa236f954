namespace Expo.Sparse.Numeric;

/// <summary>
/// The part of the factor that a range of fronts produces. A tiny front lists the entries of L that are not zero. Any other
/// appends its rows, in pivot order, to one buffer, and to another its columns of L, packed below the diagonal.
/// The very last front, which is often the largest, may stay where it was eliminated.
/// </summary>
internal sealed class FactorSegment<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A smaller root is not worth a way of its own.
    private const int LeastKeptOrder = 64;

    private readonly (long Values, long Rows, long Listed, int Shapes) planned;
    private LongBuffer<(int Order, int Pivots, long ListedBefore)> shapes;
    private LongBuffer<ListedEntry<T>> listed;
    private LongBuffer<T> values;
    private LongBuffer<int> rows;
    private int shapeCount;

    /// <param name="tree">The plan.</param>
    /// <param name="range">The fronts.</param>
    /// <param name="singles">See <see cref="InversePivots{T}"/>.</param>
    /// <param name="keepsRoot">Whether the work space outlives the factorisation, and so may hold the last front.</param>
    public FactorSegment(AssemblyTree tree, FrontRange range, T[] singles, bool keepsRoot)
    {
        (FirstFront, EndFront, IsIndependent, Inverse) = (range.First, range.End, range.IsIndependent, new(singles));
        KeptFront = keepsRoot && !IsIndependent && EndFront == tree.Count && tree.PivotCount(EndFront - 1) >= LeastKeptOrder ? EndFront - 1 : Indices.None;
        for (int front = FirstFront; front < EndFront; front++)
        {
            int pivots = tree.PivotCount(front), order = pivots + tree.BorderCount(front);
            LargestOrder = Math.Max(LargestOrder, order);
            if (tree.IsListed(order))
                planned.Listed += Math.Max(ValuesOf(order, pivots) - tree.Fronts[front].Zeros, order - 1);
            else if (front != KeptFront)
                planned = (planned.Values + ValuesOf(order, pivots), planned.Rows + order, planned.Listed, planned.Shapes + 1);
        }
    }

    public int FirstFront { get; }

    public int EndFront { get; }

    /// <summary>Whether its fronts are whole subtrees, which need nothing from other segments.</summary>
    public bool IsIndependent { get; }

    /// <summary>The order of its largest front, as planned.</summary>
    public int LargestOrder { get; }

    /// <summary>The number of the front that is not appended, or <see cref="Indices.None"/>.</summary>
    public int KeptFront { get; }

    /// <summary>That front, once it is eliminated.</summary>
    public Front<T>? Root { get; set; }

    public FactorStatus Status { get; set; }

    public int Pivots { get; private set; }

    public int Negative { get; private set; }

    /// <summary>The best lower bound met on the negative eigenvalues of this segment and all later ones.</summary>
    public int LeastNegative { get; private set; }

    public int Zero { get; private set; }

    /// <summary>How many times a pivot was passed on to a parent.</summary>
    public long Delays { get; private set; }

    /// <summary>The entries of its fronts' columns, with the diagonal and the zeros.</summary>
    public long Entries { get; private set; }

    public long ValueCount { get; private set; }

    public long RowCount { get; private set; }

    public long ListedCount { get; set; }

    public InversePivots<T> Inverse { get; }

    /// <summary>The packed fronts, each with the number of listed entries that come before it.</summary>
    public ReadOnlySpan<(int Order, int Pivots, long ListedBefore)> Shapes => shapes.Slice(0, shapeCount);

    public ref readonly LongBuffer<T> Values => ref values;

    public ref readonly LongBuffer<int> Rows => ref rows;

    public ref readonly LongBuffer<ListedEntry<T>> Listed => ref listed;

    /// <summary>The entries below the diagonal in a front's first columns.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long ValuesOf(long order, long pivots) => (pivots * order) - (pivots * (pivots + 1) >> 1);

    public void Start()
    {
        (Status, Pivots, Negative, LeastNegative, Zero) = (FactorStatus.Success, 0, 0, 0, 0);
        (Delays, Entries, ValueCount, RowCount, ListedCount, shapeCount) = (0, 0, 0, 0, 0, 0);
        Inverse.Clear();
        values.Expect(planned.Values);
        rows.Expect(planned.Rows);
        listed.Expect(planned.Listed);
        shapes.Expect(planned.Shapes);
    }

    [MethodImpl(AggressiveInlining)]
    public void Count(Front<T> front, int sureToFollow)
    {
        Pivots += front.Eliminated;
        Negative += front.Negative;
        LeastNegative = Math.Max(LeastNegative, Negative + sureToFollow);
        Zero += front.Zero;
        Delays += front.Candidates - front.Eliminated;
        Entries += ValuesOf(front.Order, front.Eliminated) + front.Eliminated;
    }

    /// <summary>The end of the list, with room for all that a front may add.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref ListedEntry<T> ListFor(Front<T> front)
    {
        listed.Reserve(ListedCount + ValuesOf(front.Order, front.Candidates), ListedCount);
        return ref listed[ListedCount];
    }

    public void Append(Front<T> front, Team? team)
    {
        int order = front.Order, pivots = front.Eliminated;
        if (pivots == 0)
            return;

        long valueEnd = ValueCount + ValuesOf(order, pivots);
        values.Reserve(valueEnd, ValueCount);
        rows.Reserve(RowCount + order, RowCount);
        shapes.Reserve(shapeCount + 1, shapeCount);

        CacheLine.Copy(ref front.Rows[0], ref rows[RowCount], order);
        front.Pack(0, pivots, skip: 1, values, ValueCount, team);

        shapes[shapeCount++] = (order, pivots, ListedCount);
        ValueCount = valueEnd;
        RowCount += order;
    }
}
