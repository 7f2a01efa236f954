namespace Expo.Sparse.Ordering;

/// <summary>
/// Gives each row with a weak diagonal a partner, to which a large entry ties it (after Duff and Pralet 2005).
/// The two are ordered as one vertex, so they meet in one front and neither is delayed.
/// </summary>
internal sealed class Pairing<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Bounds the search for an augmenting path, which keeps the whole matching linear in time.
    private const int SearchDepth = 4;
    private const int SearchBudget = 64;

    // A diagonal below this share of its row's largest entry would fail the usual pivot test.
    private static readonly T WeakShare = T.CreateChecked(0.01);

    // Entries within this share of the largest are equally good, so that sparsity decides among them.
    private const float GoodShare = 0.5f;

    private readonly int[] partner;
    private readonly int[] degree;
    private readonly int[] start;
    private readonly bool[] weak;
    private Arc[] arcs = [];
    private int budget;

    private Pairing(int order)
    {
        partner = Indices.Filled(order, Indices.None);
        degree = new int[order];
        start = new int[order + 1];
        weak = new bool[order];
    }

    /// <summary>Each row's partner, or <see cref="Indices.None"/>.</summary>
    public static int[] Find<TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> values)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        var pairing = new Pairing<T>(entries.Order);
        T[] scale = pairing.FindWeakRows(entries, values);
        if (pairing.weak.AsSpan().Contains(true))
        {
            pairing.ListCandidates(entries, values, new(scale));
            pairing.Match();
        }

        return pairing.partner;
    }

    /// <summary>Judges the diagonals after one step of equilibration, whose scale it returns.</summary>
    private T[] FindWeakRows<TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> values)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        T[] diagonal = new T[entries.Order], scale = new T[entries.Order];
        Tally(entries, values, new(diagonal), new(scale), new(degree));

        // A diagonal becomes the size above which an entry, scaled by its other row, makes this one weak.
        (int denseDegree, T margin) = (Graph.DenseDegree(entries.Order), T.One / WeakShare);
        for (int row = 0; row < scale.Length; row++)
        {
            T own = T.Abs(diagonal[row]), largest = T.MaxNative(scale[row], own);
            scale[row] = largest > T.Zero && largest != T.One ? T.One / T.Sqrt(largest) : T.One;
            diagonal[row] = degree[row] <= denseDegree ? own * scale[row] * margin : T.NaN;
        }

        MarkWeak(entries, values, new(diagonal), new(scale), new(weak));
        return scale;
    }

    private static void Tally<TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> values, Unchecked<T> diagonal, Unchecked<T> largest, Unchecked<int> degree)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        for (int entry = 0; entry < values.Length; entry++)
        {
            nint row = entries.Row(entry), column = entries.Column(entry);
            if (row == column)
            {
                diagonal[row] += values[entry];
                continue;
            }

            T size = T.Abs(values[entry]);
            largest[row] = T.MaxNative(largest[row], size);
            largest[column] = T.MaxNative(largest[column], size);
            degree[row]++;
            degree[column]++;
        }
    }

    private static void MarkWeak<TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> values, Unchecked<T> limit, Unchecked<T> scale, Unchecked<bool> weak)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        for (int entry = 0; entry < values.Length; entry++)
        {
            nint row = entries.Row(entry), column = entries.Column(entry);
            if (row == column)
                continue;
            T size = T.Abs(values[entry]);
            if (limit[row] <= size * scale[column])
                weak[row] = true;
            if (limit[column] <= size * scale[row])
                weak[column] = true;
        }
    }

    private void ListCandidates<TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> values, Unchecked<T> scale)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        for (int row = 0; row < weak.Length; row++)
            start[row] = weak[row] ? degree[row] : 0;

        arcs = GC.AllocateUninitializedArray<Arc>(Indices.Accumulate(start));
        Unchecked<Arc> listed = new(arcs);
        Unchecked<int> next = new(start);
        Unchecked<bool> isWeak = new(weak);
        for (int entry = 0; entry < values.Length; entry++)
        {
            int row = entries.Row(entry), column = entries.Column(entry);
            if (row == column)
                continue;
            float size = float.CreateTruncating(T.Abs(values[entry]) * scale[row] * scale[column]);
            if (isWeak[row])
                listed[--next[row]] = new(column, size);
            if (isWeak[column])
                listed[--next[column]] = new(row, size);
        }
    }

    private void Match()
    {
        // Constraints come last by custom, and they choose first.
        int denseDegree = Graph.DenseDegree(weak.Length);
        for (int row = weak.Length - 1; row >= 0; row--)
        {
            if (weak[row] && partner[row] == Indices.None)
                TryTakeFreePartner(row, denseDegree);
        }

        for (int row = weak.Length - 1; row >= 0; row--)
        {
            budget = SearchBudget;
            if (weak[row] && partner[row] == Indices.None)
                TryDisplace(row, denseDegree, SearchDepth);
        }
    }

    private bool TryTakeFreePartner(int row, int denseDegree)
    {
        float strongest = 0;
        ReadOnlySpan<Arc> own = arcs.AsSpan(start[row]..start[row + 1]);
        foreach ((int candidate, float strength) in own)
        {
            if (partner[candidate] == Indices.None && degree[candidate] <= denseDegree)
                strongest = float.MaxNative(strongest, strength);
        }

        (int best, int bestDegree, float bestStrength) = (Indices.None, denseDegree, -1);
        foreach ((int candidate, float strength) in own)
        {
            if (partner[candidate] == Indices.None && strength >= GoodShare * strongest
                && (degree[candidate] < bestDegree || (degree[candidate] == bestDegree && strength > bestStrength)))
            {
                (best, bestDegree, bestStrength) = (candidate, degree[candidate], strength);
            }
        }

        if (best == Indices.None)
            return false;
        (partner[row], partner[best]) = (best, row);
        return true;
    }

    /// <summary>Takes the partner of another row that can find a new one.</summary>
    private bool TryDisplace(int row, int denseDegree, int depth)
    {
        int own = partner[row];
        for (int arc = start[row]; arc < start[row + 1] && budget > 0; arc++)
        {
            int candidate = arcs[arc].Candidate, rival = partner[candidate];
            if (rival == Indices.None || rival == row || rival == candidate || partner[rival] != candidate)
                continue;

            // Rows on the path are their own partners for now, so that the search does not come back to them.
            budget -= 1 + start[rival + 1] - start[rival];
            (partner[row], partner[candidate], partner[rival]) = (row, candidate, rival);
            if (!weak[rival])
                partner[rival] = Indices.None;
            if (!weak[rival] || TryTakeFreePartner(rival, denseDegree) || (depth > 1 && TryDisplace(rival, denseDegree, depth - 1)))
            {
                (partner[row], partner[candidate]) = (candidate, row);
                return true;
            }

            (partner[row], partner[candidate], partner[rival]) = (own, rival, candidate);
        }

        return false;
    }

    /// <summary>A possible partner, and the equilibrated size of its entry, at most about 1. That only ranks them, so few digits will do.</summary>
    private readonly record struct Arc(int Candidate, float Strength);
}
