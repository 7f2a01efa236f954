using System.Runtime.CompilerServices;
using Expo.Sparse.Numeric;

namespace Expo.Sparse.Kernels;

/// <summary>Eliminates the pivots of a front too small for vectors to pay: right-looking, scalar, and skipping zeros.</summary>
internal static class SmallElimination<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Eliminates every pivot that the rule accepts. False if the front is not finite.</summary>
    public static bool Run(Front<T> front, in PivotRule<T> rule)
    {
        int order = front.Order, candidates = front.Candidates;
        while (front.Eliminated < candidates)
        {
            int next = front.Eliminated;
            ref T column = ref front[next, next];
            T largest = T.Zero;
            for (nint i = 1; i < order - next; i++)
                largest = T.MaxNative(largest, T.Abs(Unsafe.Add(ref column, i)));

            if (!T.IsFinite(column + largest))
                return false;
            if (rule.IsGood(column, largest) && !rule.IsZero(column, largest))
                EliminateOne(front, ref column, order - next);
            else if (!Search(front, rule))
                break;
        }

        return true;
    }

    /// <summary>Eliminates the first acceptable pivot that any candidate offers.</summary>
    private static bool Search(Front<T> front, in PivotRule<T> rule)
    {
        int next = front.Eliminated;
        T required = front.Candidates == front.Order ? rule.Choosy : rule.Acceptable;
        for (int candidate = next; candidate < front.Candidates; candidate++)
        {
            int partner = Examine(front, candidate, rule, required, out PivotChoice choice);
            if (choice == PivotChoice.Neither)
                continue;

            if (choice == PivotChoice.Both)
            {
                front.Swap(next, Math.Min(candidate, partner));
                front.Swap(next + 1, Math.Max(candidate, partner));
                EliminateTwo(front);
            }
            else
            {
                front.Swap(next, choice == PivotChoice.Candidate ? candidate : partner);
                EliminateOne(front, ref front[next, next], front.Order - next);
            }

            return true;
        }

        return false;
    }

    /// <summary>Weighs a candidate, and returns its partner.</summary>
    private static int Examine(Front<T> front, int candidate, in PivotRule<T> rule, T required, out PivotChoice choice)
    {
        int partner = candidate;
        T coupling = T.Zero;
        for (int i = front.Eliminated; i < front.Candidates; i++)
        {
            T entry = Entry(front, i, candidate);
            if (i != candidate && T.Abs(entry) > T.Abs(coupling))
                (partner, coupling) = (i, entry);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Entry(Front<T> front, int row, int column) => ref front[Math.Max(row, column), Math.Min(row, column)];

    /// <summary>The largest active entry of a column, off the diagonal and outside one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EliminateOne(Front<T> front, ref T column, nint length)
    {
        T inverse = front.Record(column);
        nint stride = front.Stride;
        for (nint j = 1; j < length; j++)
        {
            T entry = Unsafe.Add(ref column, j);
            if (entry == T.Zero)
                continue;

            T multiplier = entry * inverse, negated = -multiplier;
            ref T target = ref Unsafe.Add(ref column, j * stride);
            for (nint i = j; i < length; i++)
                Unsafe.Add(ref target, i) = T.MultiplyAddEstimate(Unsafe.Add(ref column, i), negated, Unsafe.Add(ref target, i));
            Unsafe.Add(ref column, j) = multiplier;
        }
    }

    private static void EliminateTwo(Front<T> front)
    {
        nint stride = front.Stride, length = front.Order - front.Eliminated;
        ref T first = ref front[front.Eliminated, front.Eliminated];
        ref T second = ref Unsafe.Add(ref first, stride);
        PivotBlock<T> inverse = front.Record(new PivotBlock<T>(first, Unsafe.Add(ref first, 1), Unsafe.Add(ref second, 1)));
        Unsafe.Add(ref first, 1) = T.Zero;
        for (nint j = 2; j < length; j++)
        {
            T a = Unsafe.Add(ref first, j), b = Unsafe.Add(ref second, j);
            if (a == T.Zero && b == T.Zero)
                continue;

            T firstMultiplier = (a * inverse.First) + (b * inverse.Coupling), secondMultiplier = (a * inverse.Coupling) + (b * inverse.Second);
            ref T target = ref Unsafe.Add(ref first, j * stride);
            for (nint i = j; i < length; i++)
                Unsafe.Add(ref target, i) -= T.MultiplyAddEstimate(Unsafe.Add(ref first, i), firstMultiplier, Unsafe.Add(ref second, i) * secondMultiplier);
            Unsafe.Add(ref first, j) = firstMultiplier;
            Unsafe.Add(ref second, j) = secondMultiplier;
        }
    }
}
