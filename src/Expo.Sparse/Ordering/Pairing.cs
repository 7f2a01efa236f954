using Expo.Sparse.Storage;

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
    private int[] candidates = [];

    // The equilibrated size of each candidate's entry, at most about 1. It only ranks them, so few digits will do.
    private float[] strengths = [];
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
            pairing.ListCandidates(entries, values, scale);
            pairing.Match();
        }

        return pairing.partner;
    }

    /// <summary>Judges the diagonals after one step of equilibration, whose scale it returns.</summary>
    private T[] FindWeakRows<TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> values)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        T[] diagonal = new T[entries.Order], scale = new T[entries.Order];
        for (int entry = 0; entry < values.Length; entry++)
        {
            int row = entries.Row(entry), column = entries.Column(entry);
            if (row == column)
            {
                diagonal[row] += values[entry];
                continue;
            }

            T size = T.Abs(values[entry]);
            scale[row] = T.MaxNative(scale[row], size);
            scale[column] = T.MaxNative(scale[column], size);
            degree[row]++;
            degree[column]++;
        }

        for (int row = 0; row < scale.Length; row++)
        {
            T largest = T.MaxNative(scale[row], T.Abs(diagonal[row]));
            scale[row] = largest > T.Zero ? T.One / T.Sqrt(largest) : T.One;
            diagonal[row] = T.Abs(diagonal[row]) * scale[row] / WeakShare;
        }

        int denseDegree = Graph.DenseDegree(entries.Order);
        for (int entry = 0; entry < values.Length; entry++)
        {
            int row = entries.Row(entry), column = entries.Column(entry);
            if (row == column)
                continue;
            T size = T.Abs(values[entry]);
            weak[row] |= diagonal[row] <= size * scale[column] && degree[row] <= denseDegree;
            weak[column] |= diagonal[column] <= size * scale[row] && degree[column] <= denseDegree;
        }

        return scale;
    }

    private void ListCandidates<TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> values, T[] scale)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        for (int row = 0; row < weak.Length; row++)
            start[row] = weak[row] ? degree[row] : 0;

        candidates = Indices.Uninitialized(Indices.Accumulate(start));
        strengths = GC.AllocateUninitializedArray<float>(candidates.Length);
        for (int entry = 0; entry < values.Length; entry++)
        {
            int row = entries.Row(entry), column = entries.Column(entry);
            if (row == column)
                continue;
            float size = float.CreateTruncating(T.Abs(values[entry]) * scale[row] * scale[column]);
            if (weak[row])
                (candidates[--start[row]], strengths[start[row]]) = (column, size);
            if (weak[column])
                (candidates[--start[column]], strengths[start[column]]) = (row, size);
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
        for (int arc = start[row]; arc < start[row + 1]; arc++)
        {
            if (partner[candidates[arc]] == Indices.None && degree[candidates[arc]] <= denseDegree)
                strongest = float.MaxNative(strongest, strengths[arc]);
        }

        (int best, int bestDegree, float bestStrength) = (Indices.None, denseDegree, -1);
        for (int arc = start[row]; arc < start[row + 1]; arc++)
        {
            (int candidate, float strength) = (candidates[arc], strengths[arc]);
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
            int candidate = candidates[arc], rival = partner[candidate];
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
}
