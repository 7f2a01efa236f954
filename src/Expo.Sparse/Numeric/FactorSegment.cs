using System.Runtime.CompilerServices;
using Expo.Sparse.Kernels;
using Expo.Sparse.Storage;
using Expo.Sparse.Symbolic;

namespace Expo.Sparse.Numeric;

/// <summary>
/// The part of the factor that a range of fronts produces. Each front appends its rows, in pivot order, to one buffer,
/// and to another its part of D⁻¹ (see <see cref="Front{T}.Inverse"/>) and then its columns of L, packed below the diagonal.
/// </summary>
internal sealed class FactorSegment<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A little room beyond the plan keeps a few delayed pivots from making the whole factor move. Unused, it is never touched.
    private const int SlackDivisor = 16;

    private readonly long plannedValues;
    private readonly long plannedRows;
    private readonly (int Order, int Pivots)[] shapes;
    private LongBuffer<T> values;
    private LongBuffer<int> rows;
    private int frontCount;

    public FactorSegment(AssemblyTree tree, int firstFront, int endFront, bool isIndependent)
    {
        (FirstFront, EndFront, IsIndependent) = (firstFront, endFront, isIndependent);
        shapes = new (int, int)[endFront - firstFront];
        for (int front = firstFront; front < endFront; front++)
        {
            int pivots = tree.PivotCount(front), order = pivots + tree.BorderCount(front);
            plannedValues += ValuesOf(order, pivots);
            plannedRows += order;
            LargestOrder = Math.Max(LargestOrder, order);
        }
    }

    public int FirstFront { get; }

    public int EndFront { get; }

    /// <summary>Whether its fronts are whole subtrees, which need nothing from other segments.</summary>
    public bool IsIndependent { get; }

    /// <summary>The order of its largest front, as planned.</summary>
    public int LargestOrder { get; }

    public FactorStatus Status { get; set; }

    public int Pivots { get; private set; }

    public int Negative { get; private set; }

    /// <summary>The best lower bound met on the negative eigenvalues of this segment and all later ones.</summary>
    public int LeastNegative { get; private set; }

    public int Zero { get; private set; }

    /// <summary>How many times a pivot was passed on to a parent.</summary>
    public long Delays { get; private set; }

    public long ValueCount { get; private set; }

    public long RowCount { get; private set; }

    public ReadOnlySpan<(int Order, int Pivots)> Shapes => shapes.AsSpan(0, frontCount);

    public ref readonly LongBuffer<T> Values => ref values;

    public ref readonly LongBuffer<int> Rows => ref rows;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long ValuesOf(long order, long pivots) => (pivots * (order + 2)) - (pivots * (pivots + 1) >> 1);

    public void Start()
    {
        (Status, Pivots, Negative, LeastNegative, Zero) = (FactorStatus.Success, 0, 0, 0, 0);
        (Delays, ValueCount, RowCount, frontCount) = (0, 0, 0, 0);
        values.Reserve(plannedValues + (plannedValues / SlackDivisor));
        rows.Reserve(plannedRows + (plannedRows / SlackDivisor));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(Front<T> front, int sureToFollow)
    {
        Pivots += front.Eliminated;
        Negative += front.Negative;
        LeastNegative = Math.Max(LeastNegative, Negative + sureToFollow);
        Zero += front.Zero;
        Delays += front.Candidates - front.Eliminated;
    }

    public void Append(Front<T> front, Team? team)
    {
        int order = front.Order, pivots = front.Eliminated;
        if (pivots == 0)
            return;

        long valueEnd = ValueCount + ValuesOf(order, pivots);
        values.Reserve(valueEnd, ValueCount);
        rows.Reserve(RowCount + order, RowCount);

        CacheLine.Copy(ref front.Rows[0], ref rows[RowCount], order);
        CacheLine.Copy(ref front.Inverse[0], ref values[ValueCount], 2 * pivots);
        front.Pack(0, pivots, skip: 1, values, ValueCount + (2 * pivots), team);

        shapes[frontCount++] = (order, pivots);
        ValueCount = valueEnd;
        RowCount += order;
    }
}
