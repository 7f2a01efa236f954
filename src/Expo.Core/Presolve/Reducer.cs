namespace Expo.Presolve;

/// <summary>Removes variables and linear rows by rules that keep every minimiser. A line is looked at again whenever one that crosses it changes.</summary>
internal sealed class Reducer<T>(Structure structure, LinearPart<T> part, Postsolve<T> postsolve)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Long rows beside long chains of removals would take quadratic time, so each entry may be visited this often, on average.
    private const int MostVisits = 40;

    // An equality defines only a variable whose entry is this share of its largest, as in threshold pivoting.
    private const double LeastPivot = 1e-2;

    // A bound beyond this may stand for infinity, and would swallow the other terms of a sum.
    private static readonly T Huge = Precision<T>.EpsilonTo(-0.5);

    private readonly int n = structure.N;
    private readonly LinkedMatrix<T> matrix = part.Matrix;
    private readonly T[] lower = part.Lower, upper = part.Upper;
    private readonly Term<T>[] rowTerms = new Term<T>[structure.N], otherTerms = new Term<T>[Math.Max(structure.N, structure.M)];
    private readonly Queue<int> queue = new(structure.Order);
    private readonly bool[] isQueued = new bool[structure.Order];
    private readonly List<long> rowKeys = [];

    /// <summary>Whether bounds have been found that contradict each other, which ends the work.</summary>
    public bool HasConflict { get; private set; }

    public void Run()
    {
        postsolve.Clear();
        queue.Clear();
        Array.Clear(isQueued);
        HasConflict = false;
        for (int line = 0; line < isQueued.Length; line++)
            Visit(line);

        long mostWork = matrix.Work + (MostVisits * ((long)structure.Order + (structure.Jacobian?.Count ?? 0)));
        Drain(mostWork);
        MergeRepeatedRows();
        Drain(mostWork);
    }

    /// <summary>Whether a is above b by more than the rounding of terms of this size.</summary>
    private static bool Exceeds(T a, T b, T size) => a - b > Judge<T>.RoundingShare * size;

    private static bool IsHuge(T bound) => T.IsFinite(bound) && T.Abs(bound) >= Huge;

    private void Visit(int line)
    {
        if (isQueued[line] || part.IsRemoved[line] || !(line < n || part.IsLinear[line]))
            return;

        isQueued[line] = true;
        queue.Enqueue(line);
    }

    private void VisitAll(ReadOnlySpan<Term<T>> terms)
    {
        foreach (Term<T> term in terms)
            Visit(term.Line);
    }

    private void Drain(long mostWork)
    {
        while (!HasConflict && matrix.Work <= mostWork && queue.TryDequeue(out int line))
        {
            isQueued[line] = false;
            if (part.IsRemoved[line])
                continue;
            if (line < n)
                ReduceVariable(line);
            else
                ReduceRow(line);
        }
    }

    /// <summary>Fixes a variable whose bounds meet, or which its cost drives to a bound with no row in the way.</summary>
    private void ReduceVariable(int j)
    {
        if (lower[j] == upper[j])
        {
            Fix(j, lower[j]);
            return;
        }

        T cost = part.Cost[j] + part.AddedCost[j], best = cost > T.Zero ? lower[j] : upper[j];
        if (!part.IsLinear[j] || !(T.Abs(best) < Huge) || !Exceeds(T.Abs(cost), T.Zero, T.Abs(part.Cost[j]) + T.Abs(part.AddedCost[j])))
            return;

        foreach ((int row, T value) in matrix.Read(j, otherTerms))
        {
            if (T.IsFinite(value > T.Zero == cost > T.Zero ? lower[row] : upper[row]))
                return;
        }

        Fix(j, best);
    }

    private void Fix(int j, T value)
    {
        ReadOnlySpan<Term<T>> column = matrix.Read(j, otherTerms, removes: true);
        postsolve.NoteFixed(j, column);
        (part.IsRemoved[j], part.X[j], part.AddedConstant) = (true, value, part.AddedConstant + (part.AddedCost[j] * value));
        foreach ((int row, T entry) in column)
            Shift(row, entry * value);
    }

    /// <summary>Moves a constant from a row to its bounds. What is left of a cancellation counts as zero.</summary>
    private void Shift(int row, T constant)
    {
        T Less(T bound) => Exceeds(T.Abs(bound - constant), T.Zero, T.Abs(constant)) ? bound - constant : T.Zero;
        (lower[row], upper[row]) = (Less(lower[row]), Less(upper[row]));
        Visit(row);
    }

    private void ReduceRow(int row)
    {
        ReadOnlySpan<Term<T>> terms = matrix.Read(row, rowTerms);
        if (terms is [(int only, T entry)])
        {
            Merge(row, only, entry);
            return;
        }

        // The least and the most that the variables' bounds let the row be.
        (Activity least, Activity most) = (default, default);
        foreach ((int j, T value) in terms)
            (least, most) = (least.With(value, value > T.Zero ? lower[j] : upper[j]), most.With(value, value > T.Zero ? upper[j] : lower[j]));

        (bool meetsUpper, bool meetsLower) = (least.Open == 0 && !Exceeds(upper[row], least.Sum, least.Size),
            most.Open == 0 && !Exceeds(most.Sum, lower[row], most.Size));
        HasConflict = (meetsUpper && Exceeds(least.Sum, upper[row], least.Size)) || (meetsLower && Exceeds(lower[row], most.Sum, most.Size));
        if (meetsUpper || meetsLower)
        {
            Force(row, terms, meetsLower);
        }
        else if (lower[row] == upper[row])
        {
            Substitute(row, terms, least, most);
        }
        else
        {
            (T low, T high) = (least.Open == 0 && least.Sum >= lower[row] ? T.NegativeInfinity : lower[row],
                most.Open == 0 && most.Sum <= upper[row] ? T.PositiveInfinity : upper[row]);
            if (low != lower[row] || high != upper[row])
                VisitAll(terms);
            (lower[row], upper[row]) = (low, high);
            if (T.IsInfinity(low) && T.IsInfinity(high))
                Remove(row);
        }
    }

    private void Remove(int row)
    {
        part.IsRemoved[row] = true;
        VisitAll(matrix.Read(row, rowTerms, removes: true));
    }

    /// <summary>Fixes the variables of a row that reaches one of its bounds only with each at a bound of its own.</summary>
    private void Force(int row, ReadOnlySpan<Term<T>> terms, bool isLower)
    {
        postsolve.NoteForcing(row, terms, isLower);
        Remove(row);
        foreach ((int j, T value) in terms)
            Fix(j, value > T.Zero == isLower ? upper[j] : lower[j]);
    }

    /// <summary>Makes a row's bounds those of the variable, or of the other row, that it is a multiple of.</summary>
    private void Merge(int row, int line, T multiple)
    {
        (T low, T high) = multiple > T.Zero ? (lower[row] / multiple, upper[row] / multiple) : (upper[row] / multiple, lower[row] / multiple);
        (bool givesLower, bool givesUpper) = (low > lower[line], high < upper[line]);
        postsolve.NoteMerged(row, line, multiple, givesLower, givesUpper);
        Remove(row);

        // Bounds that meet to rounding become one, which is the older if there is one.
        (low, high) = (Max(low, lower[line]), Min(high, upper[line]));
        HasConflict = Exceeds(low, high, T.Abs(low) + T.Abs(high)) || T.IsPositiveInfinity(low) || T.IsNegativeInfinity(high);
        if (T.IsFinite(low + high) && !Exceeds(high, low, T.Abs(low) + T.Abs(high)))
            low = high = givesLower ? high : low;
        (lower[line], upper[line]) = (low, high);
        Visit(line);
        if (line < n && (givesLower || givesUpper))
            VisitAll(matrix.Read(line, otherTerms));
    }

    /// <summary>Eliminates a linear variable by an equality, if that adds no entries. The row is left to state the variable's bounds.</summary>
    private void Substitute(int row, ReadOnlySpan<Term<T>> terms, in Activity least, in Activity most)
    {
        (T largest, long fewest, Term<T> pivot) = (T.Zero, 1, default);
        foreach (Term<T> term in terms)
            largest = Max(largest, T.Abs(term.Value));
        foreach ((int j, T value) in terms)
        {
            if (!part.IsLinear[j] || T.Abs(value) < LeastPivot * largest || IsHuge(lower[j]) || IsHuge(upper[j]))
                continue;

            // The row goes too if it becomes a singleton, or if the other variables' bounds imply this one's.
            (T low, T high) = value > T.Zero ? (lower[j], upper[j]) : (upper[j], lower[j]);
            bool goes = terms.Length == 2 || ((T.IsInfinity(low) || most.With(value, high, -1) is { Open: 0 } rest && rest.Sum + (value * low) <= lower[row])
                && (T.IsInfinity(high) || least.With(value, low, -1) is { Open: 0 } other && other.Sum + (value * high) >= lower[row]));
            long added = ((terms.Length - 1L) * (matrix.Lengths[j] - (goes ? 2 : 1))) - matrix.Lengths[j];
            if (added < fewest)
                (fewest, pivot) = (added, new(j, value));
        }

        if (fewest <= 0)
            Eliminate(row, pivot.Line, pivot.Value);
    }

    private void Eliminate(int row, int j, T pivot)
    {
        matrix.Add(row, j, -pivot);
        ReadOnlySpan<Term<T>> column = matrix.Read(j, otherTerms, removes: true), rest = matrix.Read(row, rowTerms);
        (T value, T price) = (lower[row], (part.Cost[j] + part.AddedCost[j]) / pivot);
        postsolve.NoteSubstituted(row, j, pivot, value, rest, column);
        foreach ((int other, T entry) in column)
        {
            foreach (Term<T> term in rest)
                matrix.Add(other, term.Line, -entry / pivot * term.Value);
            Shift(other, entry / pivot * value);
        }

        foreach ((int k, T entry) in rest)
            part.AddedCost[k] -= price * entry;
        (part.IsRemoved[j], part.AddedConstant) = (true, part.AddedConstant + (price * value) - (part.Cost[j] * part.X[j]));
        (lower[row], upper[row]) = pivot > T.Zero ? (-pivot * upper[j], -pivot * lower[j]) : (-pivot * lower[j], -pivot * upper[j]);
        Shift(row, -value);
        VisitAll(rest);
    }

    /// <summary>Sorts the rows by a hash that a multiple shares, and compares each with the first that has its hash.</summary>
    private void MergeRepeatedRows()
    {
        rowKeys.Clear();
        for (int row = n; row < lower.Length; row++)
        {
            if (matrix.Lengths[row] > 1)
                rowKeys.Add(((long)Hash(matrix.Read(row, rowTerms)) << 32) + row);
        }

        rowKeys.Sort();
        for (int k = 1, first = 0; k < rowKeys.Count && !HasConflict; k++)
        {
            if (rowKeys[k] >> 32 != rowKeys[first] >> 32)
                first = k;
            else if (Multiple((int)rowKeys[k], (int)rowKeys[first]) is { } multiple)
                Merge((int)rowKeys[k], (int)rowKeys[first], multiple);
        }
    }

    private static int Hash(ReadOnlySpan<Term<T>> terms)
    {
        // 2⁶⁴ divided by the golden ratio (Fibonacci hashing).
        const ulong Multiplier = 0x9E3779B97F4A7C15;
        (Term<T> first, ulong hash) = (terms[0], 0);
        foreach (Term<T> term in terms)
            first = term.Line < first.Line ? term : first;
        foreach ((int j, T value) in terms)
        {
            uint ratio = BitConverter.SingleToUInt32Bits(float.CreateTruncating(value / first.Value));
            hash += BitOperations.RotateLeft((((ulong)j << 32) + ratio) * Multiplier, 32);
        }

        return (int)((hash * Multiplier) >> 32);
    }

    /// <summary>The factor by which a row is another, to rounding; null if there is none.</summary>
    private T? Multiple(int row, int other)
    {
        int length = matrix.Read(row, rowTerms).Length;
        if (matrix.Read(other, otherTerms).Length != length)
            return null;

        rowTerms.AsSpan(0, length).Sort(static (a, b) => a.Line - b.Line);
        otherTerms.AsSpan(0, length).Sort(static (a, b) => a.Line - b.Line);
        T multiple = rowTerms[0].Value / otherTerms[0].Value;
        for (int k = 0; k < length; k++)
        {
            (int j, T value) = rowTerms[k];
            if (j != otherTerms[k].Line || Exceeds(T.Abs(value - (multiple * otherTerms[k].Value)), T.Zero, T.Abs(value)))
                return null;
        }

        return multiple;
    }

    /// <summary>A sum of entries times bounds: of those that have a bound, the size of these terms, and how many have none.</summary>
    private readonly record struct Activity(T Sum, T Size, int Open)
    {
        [MethodImpl(AggressiveInlining)]
        public Activity With(T entry, T bound, int times = 1) => T.Abs(bound) < Huge
            ? new(times > 0 ? Sum + (entry * bound) : Sum - (entry * bound), Size + T.Abs(entry * bound), Open)
            : new(Sum, Size, Open + times);
    }
}
