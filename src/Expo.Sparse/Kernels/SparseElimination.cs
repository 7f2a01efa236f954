namespace Expo.Sparse.Kernels;

/// <summary>
/// Eliminates the pivots of a tiny front, in which many entries are zeros that only hold its columns together. It finds a pivot's
/// other entries as a set of bits, updates their columns alone, and lists them as it goes instead of leaving L in the front.
/// </summary>
internal static class SparseElimination<T, TVector, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVector : struct
    where TLanes : struct, ILanes<TVector, T>
{
    /// <summary>Eliminates every pivot that the rule accepts, and returns how many entries it has listed, or −1 if the front is not finite.</summary>
    public static int Run(Front<T> front, in PivotRule<T> rule, ref ListedEntry<T> list)
    {
        nint order = front.Order, stride = front.Stride, count = 0;
        ref T origin = ref front[0, 0];
        Unchecked<int> rows = new(front.Rows);
        for (nint next = 0; next < front.Candidates; next = front.Eliminated)
        {
            ref T column = ref Unsafe.Add(ref origin, next * stride);
            ulong below = Scan(ref column, next + 1, order, out T largest);
            T diagonal = Unsafe.Add(ref column, next);
            if (!T.IsFinite(diagonal + largest))
                return -1;

            if (!rule.IsGood(diagonal, largest) || rule.IsZero(diagonal, largest))
            {
                int size = SmallElimination<T, TVector, TLanes>.FindPivot(front, rule);
                if (size == 0)
                    break;
                if (size == 2)
                {
                    count += EliminateTwo(front, ref Unsafe.Add(ref list, count));
                    continue;
                }

                below = Scan(ref column, next + 1, order, out _);
            }

            for (T inverse = front.Record(Unsafe.Add(ref column, next)); below != 0; below &= below - 1)
            {
                nint j = BitOperations.TrailingZeroCount(below), row = j & -TLanes.Count;
                T multiplier = Unsafe.Add(ref column, j) * inverse;
                Unsafe.Add(ref list, count++) = new(multiplier, rows[j], rows[next]);
                TVector factor = TLanes.Broadcast(-multiplier);
                ref T target = ref Unsafe.Add(ref origin, j * stride);
                do
                {
                    TLanes.Store(TLanes.MultiplyAdd(TLanes.Load(ref column, row), factor, TLanes.Load(ref target, row)), ref target, row);
                }
                while ((row += TLanes.Count) < order);
            }
        }

        return (int)count;
    }

    /// <summary>The rows from <paramref name="first"/> on in which a column is not zero.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ulong Scan(ref T column, nint first, nint order, out T largest)
    {
        nint row = first & -TLanes.Count;
        (TVector sizes, ulong found) = (default, 0);
        if (row < order)
        {
            TVector entries = TLanes.KeepFrom(TLanes.Load(ref column, row), first - row);
            while (true)
            {
                sizes = TLanes.MaxAbs(sizes, entries);
                found |= TLanes.NotZero(entries) << (int)row;
                if ((row += TLanes.Count) >= order)
                    break;
                entries = TLanes.Load(ref column, row);
            }
        }

        largest = TLanes.Max(sizes);
        return found;
    }

    private static nint EliminateTwo(Front<T> front, ref ListedEntry<T> list)
    {
        nint order = front.Order, stride = front.Stride, next = front.Eliminated, count = 0;
        ref T origin = ref front[0, 0];
        ref T left = ref Unsafe.Add(ref origin, next * stride), right = ref Unsafe.Add(ref left, stride);
        Unchecked<int> rows = new(front.Rows);
        PivotBlock<T> inverse = front.Record(front.NextBlock);
        for (ulong below = Scan(ref left, next + 2, order, out _) | Scan(ref right, next + 2, order, out _); below != 0; below &= below - 1)
        {
            nint j = BitOperations.TrailingZeroCount(below);
            T a = Unsafe.Add(ref left, j), b = Unsafe.Add(ref right, j);
            (a, b) = (T.MultiplyAddEstimate(a, inverse.First, b * inverse.Coupling), T.MultiplyAddEstimate(b, inverse.Second, a * inverse.Coupling));
            Unsafe.Add(ref list, count++) = new(a, rows[j], rows[next]);
            Unsafe.Add(ref list, count++) = new(b, rows[j], rows[next + 1]);
            TVector first = TLanes.Broadcast(-a), second = TLanes.Broadcast(-b);
            ref T target = ref Unsafe.Add(ref origin, j * stride);
            for (nint row = j & -TLanes.Count; row < order; row += TLanes.Count)
                TLanes.Store(TLanes.MultiplyAdd(
                    TLanes.Load(ref right, row), second, TLanes.MultiplyAdd(TLanes.Load(ref left, row), first, TLanes.Load(ref target, row))), ref target, row);
        }

        return count;
    }
}
