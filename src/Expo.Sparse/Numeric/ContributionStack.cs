namespace Expo.Sparse.Numeric;

/// <summary>The Schur complements that wait for their parents, as packed lower triangles. Delayed rows come first in each.</summary>
internal sealed class ContributionStack<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The values that a thread copies in one task.
    private const int TaskValues = 1 << 16;

    private LongBuffer<T> values;
    private Contribution[] items = [];
    private int[] delayedRows = [];
    private long length;
    private int count;
    private int delayedCount;

    public ContributionStack(long capacity = 0)
    {
        if (capacity > 0)
            values.Expect(capacity);
    }

    public ref readonly LongBuffer<T> Values => ref values;

    /// <summary>The rows delayed by the crowd on top of the stack.</summary>
    public int CrowdDelayed => count > 0 ? items[count - 1].CrowdDelayed : 0;

    public void Clear() => (length, count, delayedCount) = (0, 0, 0);

    /// <summary>Pushes what is left of a front.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Push(Front<T> front, in FrontPlan plan, Team? team)
    {
        int order = front.Order - front.Eliminated, delayed = front.Candidates - front.Eliminated;
        long end = length + ((long)order * (order + 1) / 2);
        values.Reserve(end, length);
        front.Pack(front.Eliminated, front.Order, skip: 0, values, length, team);
        if (count == items.Length)
            Array.Resize(ref items, Math.Max(4, 2 * count));
        int crowdDelayed = plan.CrowdedParentOrder > 0 ? CrowdDelayed + delayed : 0;
        items[count++] = new Contribution(length, plan.BorderStart, order - delayed, delayed, crowdDelayed, IsHollow: delayed > 0 && front.IsRestHollow());
        length = end;
        if (delayed > 0)
            PushDelayed(front.Rows.AsSpan(front.Eliminated, delayed));
    }

    /// <summary>Pushes all that another stack holds.</summary>
    public void PushAll(ContributionStack<T> other, Team? team)
    {
        values.Reserve(length + other.length, length);
        if (team is null)
            other.values.CopyTo(values, length, other.length);
        else
            CopyTogether(other, team);

        if (count + other.count > items.Length)
            Array.Resize(ref items, 2 * (count + other.count));
        foreach (Contribution item in other.items.AsSpan(0, other.count))
            items[count++] = item with { Start = item.Start + length };
        length += other.length;
        PushDelayed(other.delayedRows.AsSpan(0, other.delayedCount));
    }

    /// <summary>Pops contributions, oldest first, and their delayed rows. They stay readable until the next push.</summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<Contribution> Pop(int children, out ReadOnlySpan<int> delayed)
    {
        ReadOnlySpan<Contribution> popped = items.AsSpan(count -= children, children);
        int total = 0;
        foreach (ref readonly Contribution child in popped)
            total += child.Delayed;
        if (children > 0)
            length = popped[0].Start;
        delayed = delayedRows.AsSpan(delayedCount -= total, total);
        return popped;
    }

    private void CopyTogether(ContributionStack<T> other, Team team) => team.For((int)((other.length + TaskValues - 1) / TaskValues), (task, _) =>
    {
        long start = (long)task * TaskValues;
        int size = (int)Math.Min(TaskValues, other.length - start);
        other.values.Slice(start, size).CopyTo(values.Slice(length + start, size));
    });

    private void PushDelayed(ReadOnlySpan<int> rows)
    {
        if (delayedCount + rows.Length > delayedRows.Length)
            Array.Resize(ref delayedRows, 2 * (delayedCount + rows.Length));
        rows.CopyTo(delayedRows.AsSpan(delayedCount));
        delayedCount += rows.Length;
    }
}
