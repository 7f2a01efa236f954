namespace Expo.Sparse.Numeric;

/// <summary>One thread's work space, and the multifrontal step: assemble a front, eliminate its pivots, pass on the rest.</summary>
internal sealed class FrontFactorizer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A front is small if its order, or else its pivots times the square of its order, is at most this.
    private const int SmallOrder = 48;
    private const int SmallWork = 30000;

    // Columns a multiple of this many bytes apart would compete for the same cache sets.
    private const int AliasingBytes = 1024;

    // So many delayed pivots beyond twice a front's planned order count as one step of piling up.
    private const int DelayAllowance = 16;

    // So many small fronts take a millisecond or two. A large one polls as it goes.
    private const int FrontsPerPoll = 1024;

    private readonly AssemblyTree tree;
    private readonly T[] values;
    private readonly DenseKernels<T> kernels;
    private readonly Action? poll;
    private readonly Front<T> front = new();
    private readonly ExtendAdd<T> extendAdd;
    private readonly int largestStride, firstFull;
    private BlockedElimination<T>? blocked;

    public FrontFactorizer(AssemblyTree tree, T[] values, DenseKernels<T> kernels, int largestOrder, Action? poll)
    {
        this.tree = tree;
        this.values = values;
        (this.kernels, this.poll) = (kernels, poll);
        (largestStride, firstFull) = (StrideFor(largestOrder), tree.Pattern.FirstFull);
        front.Expect(largestOrder, largestStride);
        extendAdd = new ExtendAdd<T>(front, tree.PlaceInParent, kernels);
    }

    /// <summary>
    /// Factorises a segment's fronts in turn, and leaves the outcome in it. This segment and the later ones may have maxNegative negative
    /// eigenvalues, of which some are <see cref="NegativeBound{T}.Untouched">sure to follow</see>; that list may be empty.
    /// </summary>
    public void Run(FactorSegment<T> segment, ContributionStack<T> stack, in PivotRule<T> rule, int maxNegative, ReadOnlySpan<int> sureToFollow, Team? team)
    {
        segment.Start();
        (front.Inverse, segment.Root) = (segment.Inverse, null);
        FrontPlan[] plans = tree.Fronts;
        for (int index = segment.FirstFront; index < segment.EndFront; index++)
        {
            ref readonly FrontPlan plan = ref plans[index];
            if (index % FrontsPerPoll == FrontsPerPoll - 1)
                poll?.Invoke();
            if (index == segment.KeptFront)
                segment.Root = front;
            int delayed = Assemble(plan, plans[index + 1], stack, rule.StopsIfSingular, team);
            if (delayed < 0)
            {
                segment.Status = FactorStatus.TooManyNegative;
                return;
            }

            int allowance = DelayAllowance + (2 * Math.Max(front.Order - delayed, plan.CrowdedParentOrder));
            int piledUp = delayed + (plan.CrowdedParentOrder > 0 ? stack.CrowdDelayed : 0);
            int following = sureToFollow.IsEmpty ? 0 : sureToFollow[index], allowed = maxNegative - segment.Negative - following;
            bool finite = piledUp < allowance ? Eliminate(segment, rule, allowed, team) : Eliminate(segment, rule.Relaxed(piledUp / allowance), allowed, team);
            segment.Count(front, following);
            if (front.Negative > allowed)
            {
                segment.Status = FactorStatus.TooManyNegative;
                return;
            }

            // Only NaN keeps a root from finding its pivots.
            bool isRoot = front.Candidates == front.Order;
            if (!finite || (isRoot && front.Eliminated < front.Order))
            {
                segment.Status = FactorStatus.NotFinite;
                return;
            }

            if (!isRoot)
                stack.Push(front, plan, team);
        }
    }

    /// <summary>Eliminates what it can, and adds that to the factor. False if the front is not finite.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool Eliminate(FactorSegment<T> segment, in PivotRule<T> rule, int maxNegative, Team? team)
    {
        if (!tree.IsListed(front.Order))
            return EliminateDense(segment, rule, maxNegative, team);

        int listed = kernels.EliminateSparse(front, rule, ref segment.ListFor(front));
        segment.ListedCount += Math.Max(listed, 0);
        return listed >= 0;
    }

    private bool EliminateDense(FactorSegment<T> segment, in PivotRule<T> rule, int maxNegative, Team? team)
    {
        bool finite = front.Order <= SmallOrder || (double)front.Candidates * front.Order * front.Order <= SmallWork
            ? kernels.EliminateSmall(front, rule)
            : (blocked ??= new(front, kernels, poll)).Run(rule, maxNegative, team);
        if (finite && front.Negative <= maxNegative && segment.Root is null)
            segment.Append(front, team);
        return finite;
    }

    /// <summary>
    /// The front's rows are those that its children delayed, whose number it returns, then its planned pivots, then its border.
    /// It returns −1 for a front that is plainly singular, if asked to.
    /// </summary>
    private int Assemble(in FrontPlan plan, in FrontPlan next, ContributionStack<T> stack, bool stopsIfSingular, Team? team)
    {
        ReadOnlySpan<Contribution> children = stack.Pop(plan.Children, out ReadOnlySpan<int> delayed);
        ReadOnlySpan<int> border = tree.Border.AsSpan(plan.BorderStart, next.BorderStart - plan.BorderStart);
        int shift = delayed.Length, candidates = shift + next.FirstPivot - plan.FirstPivot, order = candidates + border.Length;
        if (2 * shift > order && stopsIfSingular && 2 * CountHollow(children) > order)
            return -1;

        front.Start(order, candidates, StrideFor(order));
        extendAdd.Sum(children, stack.Values, shift, team);

        int[] rows = front.Rows;
        for (int i = 0; i < delayed.Length; i++)
            rows[i] = delayed[i];
        for (int i = 0; i < border.Length; i++)
            rows[candidates + i] = border[i];
        if (next.FirstPivot > firstFull)
            AddEntries<FullColumns>(plan.FirstPivot, next.FirstPivot, shift);
        else
            AddEntries<SparseColumns>(plan.FirstPivot, next.FirstPivot, shift);
        return shift;
    }

    /// <summary>Rows that different children delay do not meet either. A zero block of more than half the order leaves a matrix singular.</summary>
    private static int CountHollow(ReadOnlySpan<Contribution> children)
    {
        int count = 0;
        foreach (ref readonly Contribution child in children)
            count += child.IsHollow ? child.Delayed : 0;
        return count;
    }

    [MethodImpl(AggressiveInlining)]
    private void AddEntries<TColumns>(int firstPivot, int endPivot, int shift)
        where TColumns : struct, IColumns
    {
        Unchecked<int> columnStart = new(tree.Pattern.ColumnStart), placeOfEntry = new(tree.PlaceOfEntry), rows = new(front.Rows);
        Unchecked<T> entries = new(values);
        nint diagonalStart = values.Length - tree.Position.Length, entry = columnStart[firstPivot], stride = front.Stride;
        ref T column = ref front[shift, shift];
        for (nint pivot = firstPivot, place = 0; pivot < endPivot; pivot++, place++, column = ref Unsafe.Add(ref column, stride))
        {
            rows[shift + place] = (int)pivot;
            Unsafe.Add(ref column, place) += entries[diagonalStart + pivot];
            nint end = columnStart[pivot + 1], reach = TColumns.AreFull && pivot >= firstFull ? FullColumn<T>.Reach(end - entry) : 0;
            if (reach > 0)
                FullColumn<T>.Add(ref entries[entry], ref Unsafe.Add(ref column, place + 1), reach);
            for (entry += reach; entry < end; entry++)
                Unsafe.Add(ref column, placeOfEntry[entry]) += entries[entry];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private int StrideFor(int order)
    {
        // The largest fronts share one layout, so that the pages above their diagonal are never touched.
        if (order > SmallOrder && order <= largestStride && 2 * order > largestStride)
            return largestStride;

        int stride = kernels.RoundUp(order);
        return (long)stride * Unsafe.SizeOf<T>() % AliasingBytes == 0 ? stride + kernels.Lanes : stride;
    }
}
