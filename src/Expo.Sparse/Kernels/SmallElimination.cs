namespace Expo.Sparse.Kernels;

/// <summary>
/// Eliminates the pivots of a small front, right-looking and without blocking. Mostly the next row, or the next two, make a good pivot,
/// and that is all this class tests for. The loops run over vectors of rows, and within each over the columns that reach it.
/// </summary>
internal static class SmallElimination<T, TVector, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVector : struct
    where TLanes : struct, ILanes<TVector, T>
{
    /// <summary>Eliminates every pivot that the rule accepts. False if the front is not finite.</summary>
    public static bool Run(Front<T> front, in PivotRule<T> rule)
    {
        nint order = front.Order, stride = front.Stride;
        ref T origin = ref front[0, 0];
        for (nint next = 0; next < front.Candidates; next = front.Eliminated)
        {
            ref T column = ref Unsafe.Add(ref origin, next * stride);
            T diagonal = Unsafe.Add(ref column, next), largest = Largest(ref column, next + 1, order);
            if (!T.IsFinite(diagonal + largest))
                return false;

            int size = rule.IsGood(diagonal, largest) && !rule.IsZero(diagonal, largest) ? 1 : FindPivot(front, rule);
            if (size == 0)
                break;
            if (size == 2)
                EliminateTwo(front);
            else if (TLanes.Count > 1 && next + 1 < front.Candidates)
                EliminateOneOrBoth(front, rule, ref column);
            else
                EliminateOne(ref column, next, next + 1, order, stride, front.Record(Unsafe.Add(ref column, next)));
        }

        return true;
    }

    /// <summary>Brings a pivot to the next place, and returns its order, or 0 if there is none.</summary>
    public static int FindPivot(Front<T> front, in PivotRule<T> rule)
    {
        int next = front.Eliminated;
        bool isPair = next + 1 < front.Candidates && rule.IsGood(
            front.NextBlock, Largest(ref front[0, next], next + 2, front.Order), Largest(ref front[0, next + 1], next + 2, front.Order));
        return isPair ? 2 : SmallPivotSearch<T>.Find(front, rule);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Largest(ref T column, nint first, nint order)
    {
        TVector largest = default;
        for (nint row = first & -TLanes.Count; row < order; row += TLanes.Count)
            largest = TLanes.MaxAbs(largest, TLanes.KeepFrom(TLanes.Load(ref column, row), first - row));
        return TLanes.Max(largest);
    }

    /// <summary>Eliminates a 1×1 pivot, and the next with it if that is good too. The rest of the front is then read and written once for both.</summary>
    private static void EliminateOneOrBoth(Front<T> front, in PivotRule<T> rule, ref T left)
    {
        nint order = front.Order, stride = front.Stride, pivot = front.Eliminated, next = pivot + 1, first = pivot + 2;
        ref T right = ref Unsafe.Add(ref left, stride);
        T inverse = front.Record(Unsafe.Add(ref left, pivot)), multiplier = Unsafe.Add(ref left, next) * inverse;
        TVector factor = TLanes.Broadcast(-multiplier), sizes = default;
        T diagonal = T.MultiplyAddEstimate(-multiplier, Unsafe.Add(ref left, next), Unsafe.Add(ref right, next));
        for (nint row = next & -TLanes.Count; row < order; row += TLanes.Count)
        {
            TVector updated = TLanes.MultiplyAdd(TLanes.KeepFrom(TLanes.Load(ref left, row), next - row), factor, TLanes.Load(ref right, row));
            TLanes.Store(updated, ref right, row);
            sizes = first - row < TLanes.Count ? TLanes.MaxAbs(sizes, TLanes.KeepFrom(updated, first - row)) : sizes;
        }

        T largest = TLanes.Max(sizes);
        if (!T.IsFinite(diagonal + largest) || !rule.IsGood(diagonal, largest) || rule.IsZero(diagonal, largest))
        {
            EliminateOne(ref left, pivot, first, order, stride, inverse);
        }
        else
        {
            TVector leftInverse = TLanes.Broadcast(inverse), rightInverse = TLanes.Broadcast(front.Record(diagonal));
            for (nint row = first & -TLanes.Count; row < order; row += TLanes.Count)
            {
                TVector a = TLanes.KeepFrom(TLanes.Load(ref left, row), first - row), b = TLanes.KeepFrom(TLanes.Load(ref right, row), first - row);
                TLanes.Store(TLanes.Multiply(a, leftInverse), ref left, row);
                TLanes.Store(TLanes.Multiply(b, rightInverse), ref right, row);
                SubtractBoth(ref left, ref right, a, b, first, row, order, stride);
            }
        }

        Unsafe.Add(ref left, next) = multiplier;
    }

    /// <summary>Updates the columns from <paramref name="first"/> on, and scales the pivot's column from that row on.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void EliminateOne(ref T column, nint pivot, nint first, nint order, nint stride, T inverse)
    {
        for (nint row = first & -TLanes.Count; row < order; row += TLanes.Count)
        {
            // One value at a time, a zero is worth a test.
            if (TLanes.Count == 1 && Unsafe.Add(ref column, row) == T.Zero)
                continue;

            TVector entries = TLanes.KeepFrom(TLanes.Load(ref column, row), first - row);
            TLanes.Store(TLanes.Multiply(entries, TLanes.Broadcast(inverse)), ref column, row);
            entries = TLanes.Negate(entries);
            for (nint j = first, end = Math.Min(order, row + TLanes.Count), target = row + ((first - pivot) * stride); j < end; j++, target += stride)
                TLanes.Store(TLanes.MultiplyAdd(entries, TLanes.Broadcast(Unsafe.Add(ref column, j)), TLanes.Load(ref column, target)), ref column, target);
        }
    }

    private static void EliminateTwo(Front<T> front)
    {
        nint order = front.Order, stride = front.Stride, first = front.Eliminated + 2;
        ref T left = ref front[0, front.Eliminated];
        ref T right = ref Unsafe.Add(ref left, stride);
        PivotBlock<T> inverse = front.Record(front.NextBlock);
        TVector coupling = TLanes.Broadcast(inverse.Coupling);
        for (nint row = first & -TLanes.Count; row < order; row += TLanes.Count)
        {
            TVector a = TLanes.KeepFrom(TLanes.Load(ref left, row), first - row), b = TLanes.KeepFrom(TLanes.Load(ref right, row), first - row);
            TLanes.Store(TLanes.MultiplyAdd(a, TLanes.Broadcast(inverse.First), TLanes.Multiply(b, coupling)), ref left, row);
            TLanes.Store(TLanes.MultiplyAdd(b, TLanes.Broadcast(inverse.Second), TLanes.Multiply(a, coupling)), ref right, row);
            SubtractBoth(ref left, ref right, a, b, first, row, order, stride);
        }

        Unsafe.Add(ref left, first - 1) = T.Zero;
    }

    /// <summary>Updates one vector of rows by two adjacent columns of L, whose entries there were a and b before they were scaled.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void SubtractBoth(ref T left, ref T right, TVector a, TVector b, nint first, nint row, nint order, nint stride)
    {
        (a, b) = (TLanes.Negate(a), TLanes.Negate(b));
        for (nint j = first, end = Math.Min(order, row + TLanes.Count), target = row + stride; j < end; j++, target += stride)
        {
            TVector sum = TLanes.MultiplyAdd(a, TLanes.Broadcast(Unsafe.Add(ref left, j)), TLanes.Load(ref right, target));
            TLanes.Store(TLanes.MultiplyAdd(b, TLanes.Broadcast(Unsafe.Add(ref right, j)), sum), ref right, target);
        }
    }
}
