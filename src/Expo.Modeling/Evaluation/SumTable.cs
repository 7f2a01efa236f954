namespace Expo.Modeling.Evaluation;

/// <summary>Weighted sums of slots, stored by rows.</summary>
internal sealed class SumTable<T>(int sumCount, int termCount)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A longer sum is added in blocks of this length, and the blocks with Kahan's compensation,
    // so that its error does not grow with its length.
    private const int Block = 32;

    // Fewer terms than this take less time than sharing them out.
    private const int TaskTerms = 8192;

    private readonly int[] ends = new int[sumCount + 1];
    private readonly int[] sources = new int[termCount];
    private readonly T[] weights = new T[termCount];

    public int Count { get; private set; }

    public void Add(ReadOnlySpan<int> nodes, ReadOnlySpan<T> nodeWeights, int[] slotOf)
    {
        int start = ends[Count];
        for (int k = 0; k < nodes.Length; k++)
            (sources[start + k], weights[start + k]) = (slotOf[nodes[k]], nodeWeights[k]);
        ends[++Count] = start + nodes.Length;
    }

    public ReadOnlySpan<int> Sources(int sum) => sources.AsSpan(ends[sum]..ends[sum + 1]);

    public ReadOnlySpan<T> Weights(int sum) => weights.AsSpan(ends[sum]..ends[sum + 1]);

    /// <summary>Evaluates the sums from <paramref name="first"/> on, in order, so that one may use an earlier one.</summary>
    public void Evaluate(T[] slots, int first, Span<T> results)
    {
        Unchecked<int> from = new(sources);
        Unchecked<T> by = new(weights), values = new(slots);
        ReadOnlySpan<int> stops = ends.AsSpan(first + 1, results.Length);
        nint term = ends[first];
        for (int row = 0; row < results.Length; row++)
        {
            int stop = stops[row];
            T sum = T.Zero;
            if (stop - term > Block)
                (sum, term) = (LongSum(slots, sources.AsSpan((int)term..stop), weights.AsSpan((int)term..stop)), stop);
            for (; term < stop; term++)
                sum += by[term] * values[from[term]];
            results[row] = sum;
        }
    }

    /// <summary>Evaluates sums of which none uses another.</summary>
    public void EvaluateIndependent(T[] slots, int first, Span<T> results, Team? team)
    {
        int tasks = team is null ? 1 : Math.Min(team.Size, (ends[first + results.Length] - ends[first]) / TaskTerms);
        if (tasks > 1)
            team!.For(tasks, new Job(this, slots, first, results, tasks));
        else
            Evaluate(slots, first, results);
    }

    /// <summary>One sum, rounded as <see cref="Evaluate"/> would round it.</summary>
    public static T Sum(ReadOnlySpan<T> slots, ReadOnlySpan<int> from, ReadOnlySpan<T> by)
    {
        if (from.Length > Block)
            return LongSum(slots, from, by);

        T sum = T.Zero;
        for (int term = 0; term < from.Length; term++)
            sum += by[term] * slots[from[term]];
        return sum;
    }

    private static T LongSum(ReadOnlySpan<T> slots, ReadOnlySpan<int> sources, ReadOnlySpan<T> weights)
    {
        ref int from = ref MemoryMarshal.GetReference(sources);
        ref T by = ref MemoryMarshal.GetReference(weights[..sources.Length]);
        T total = T.Zero, lost = T.Zero;
        for (nint term = 0; term < sources.Length;)
        {
            nint stop = Math.Min(term + Block, sources.Length);
            T even = -lost, odd = T.Zero;
            for (; term + 1 < stop; term += 2)
            {
                even += Unsafe.Add(ref by, term) * slots[Unsafe.Add(ref from, term)];
                odd += Unsafe.Add(ref by, term + 1) * slots[Unsafe.Add(ref from, term + 1)];
            }

            if (term < stop)
                odd += Unsafe.Add(ref by, term) * slots[Unsafe.Add(ref from, term++)];

            T block = even + odd, next = total + block;
            (lost, total) = (T.IsFinite(next) ? next - total - block : T.Zero, next);
        }

        return total;
    }

    private readonly ref struct Job(SumTable<T> table, T[] slots, int first, Span<T> results, int tasks) : IJob
    {
        private readonly Span<T> results = results;

        public void Run(int task)
        {
            (int start, int end) = Team.Share(results.Length, task, tasks);
            table.Evaluate(slots, first + start, results[start..end]);
        }
    }
}
