namespace Expo.Sparse.Kernels;

/// <summary>The full search for a pivot in a small front, all of whose columns are up to date.</summary>
internal static class SmallPivotSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Brings the first acceptable pivot that any candidate offers to the next place. Returns its order, or 0 if there is none.</summary>
    public static int Find(Front<T> front, in PivotRule<T> rule)
    {
        int next = front.Eliminated;
        T required = front.Candidates == front.Order ? rule.Choosy : rule.Acceptable;
        for (int candidate = next; candidate < front.Candidates; candidate++)
        {
            int partner = Examine(front, candidate, rule, required, out PivotChoice choice);
            if (choice == PivotChoice.Neither)
                continue;

            if (choice != PivotChoice.Both)
            {
                front.Swap(next, choice == PivotChoice.Candidate ? candidate : partner);
                return 1;
            }

            front.Swap(next, Math.Min(candidate, partner));
            front.Swap(next + 1, Math.Max(candidate, partner));
            return 2;
        }

        return 0;
    }

    /// <summary>Weighs a candidate, and returns its partner.</summary>
    private static int Examine(Front<T> front, int candidate, in PivotRule<T> rule, T required, out PivotChoice choice)
    {
        int partner = candidate;
        T coupling = T.Zero;
        ref T across = ref front[candidate, 0], down = ref front[0, candidate];
        for (nint i = front.Eliminated, end = front.Candidates, stride = front.Stride; i < end; i++)
        {
            T entry = i < candidate ? Unsafe.Add(ref across, i * stride) : Unsafe.Add(ref down, i);
            if (T.Abs(entry) > T.Abs(coupling) && i != candidate)
                (partner, coupling) = ((int)i, entry);
        }

        T diagonal = front[candidate, candidate], rest = Largest(front, candidate, partner), largest = T.MaxNative(rest, T.Abs(coupling));
        if (rule.IsZero(diagonal, largest))
        {
            for (int i = front.Eliminated; i < front.Order; i++)
                Entry(front, i, candidate) = T.Zero;
            choice = PivotChoice.Candidate;
        }
        else if (rule.IsGood(diagonal, largest) || T.Abs(coupling) <= rule.Negligible)
        {
            choice = T.Abs(diagonal) >= required * largest ? PivotChoice.Candidate : PivotChoice.Neither;
        }
        else
        {
            choice = PivotRule<T>.Choose(new(diagonal, coupling, front[partner, partner]), rest, Largest(front, partner, candidate), required);
        }

        return partner;
    }

    [MethodImpl(AggressiveInlining)]
    private static ref T Entry(Front<T> front, int row, int column) => ref front[Math.Max(row, column), Math.Min(row, column)];

    /// <summary>The largest active entry of a column, off the diagonal and outside one row.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Largest(Front<T> front, int column, int except)
    {
        T largest = T.Zero;
        ref T across = ref front[column, 0], down = ref front[0, column];
        for (nint i = front.Eliminated; i < column; i++)
        {
            if (i != except)
                largest = T.MaxNative(largest, T.Abs(Unsafe.Add(ref across, i * front.Stride)));
        }

        for (nint i = column + 1; i < front.Order; i++)
        {
            if (i != except)
                largest = T.MaxNative(largest, T.Abs(Unsafe.Add(ref down, i)));
        }

        return largest;
    }
}
