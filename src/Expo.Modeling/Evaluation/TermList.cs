namespace Expo.Modeling.Evaluation;

/// <summary>
/// An array whose every entry is a constant plus terms weight·a or weight·a·b, where a and b are slots.
/// All chain-rule arithmetic outside the kernels has this form.
/// </summary>
/// <param name="zeroAbsorbs">Whether 0·NaN counts as 0, as it must where a branch that is not taken has no value.</param>
internal sealed class TermList<T>(bool zeroAbsorbs)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = Scaled<T>.None;

    // Fewer terms than this take less time than sharing them out.
    private const int TaskTerms = 8192;

    private readonly Segments<T> constants = new();
    private readonly Segments<Linear> linear = new();
    private readonly Segments<Product> products = new();
    private readonly List<(int Target, T[] Values)> copies = [];
    private Share[]? shares;

    public bool HasCopies => copies.Count > 0;

    /// <summary>Makes adjacent entries, which have no other terms, those of an array that it keeps.</summary>
    public void Copy(int target, T[] values) => copies.Add((target, values));

    /// <summary>Adds weight·a·b to an entry. Either slot may be <see cref="Scaled{T}.None"/>.</summary>
    public void Add(int target, T weight, int a, int b)
    {
        if (a != None && b != None)
        {
            products.Add(new(weight, target, a, b));
        }
        else if (a != None || b != None)
        {
            linear.Add(new(weight, target, Math.Max(a, b)));
        }
        else
        {
            while (constants.Count <= target)
                constants.Add(T.Zero);
            constants[target] += weight;
        }
    }

    /// <summary>Moves each term that is not a constant from entry k to entry targets[k].</summary>
    public void Retarget(Segments<int> targets)
    {
        for (int k = 0; k < linear.Count; k++)
            linear[k].Target = targets[linear[k].Target];
        for (int k = 0; k < products.Count; k++)
            products[k].Target = targets[products[k].Target];
    }

    /// <summary>Fills the entries. Products are added last, in the order in which they were given.</summary>
    /// <remarks>Each thread takes a range of the entries, so a team is only for terms that read none of them.</remarks>
    public void Evaluate(T[] slots, Span<T> entries, Team? team = null)
    {
        int tasks = team is null ? 1 : Math.Min(team.Size, (linear.Count + products.Count) / TaskTerms);
        if (tasks > 1)
        {
            if (shares?.Length != tasks)
                shares = Divide(entries.Length, tasks);
            team!.For(tasks, new Job(this, slots, entries));
        }
        else
        {
            constants.CopyTo(entries);
            entries[constants.Count..].Clear();
            for (int segment = 0; segment < linear.SegmentCount; segment++)
                Add(linear.Segment(segment), new(slots), new(entries));
            for (int segment = 0; segment < products.SegmentCount; segment++)
                Add(products.Segment(segment), new(slots), new(entries));
        }

        foreach ((int target, T[] values) in CollectionsMarshal.AsSpan(copies))
            values.CopyTo(entries[target..]);
    }

    private static void Add(ReadOnlySpan<Linear> terms, Unchecked<T> slots, Unchecked<T> entries)
    {
        foreach (ref readonly Linear term in terms)
            entries[term.Target] += term.Weight * slots[term.A];
    }

    private void Add(ReadOnlySpan<Product> terms, Unchecked<T> slots, Unchecked<T> entries)
    {
        if (!zeroAbsorbs)
        {
            foreach (ref readonly Product term in terms)
                entries[term.Target] += term.Weight * slots[term.A] * slots[term.B];
            return;
        }

        foreach (ref readonly Product term in terms)
        {
            if (!T.IsZero(slots[term.A]) && !T.IsZero(slots[term.B]))
                entries[term.Target] += term.Weight * slots[term.A] * slots[term.B];
        }
    }

    /// <summary>Cuts the entries into ranges with about as many terms each, and gives each a copy of its terms, in their order.</summary>
    private Share[] Divide(int length, int tasks)
    {
        // First each entry's number of terms, then its share.
        int[] shareOf = new int[length];
        for (int k = 0; k < linear.Count; k++)
            shareOf[linear[k].Target]++;
        for (int k = 0; k < products.Count; k++)
            shareOf[products[k].Target]++;

        var divided = new Share[tasks];
        long total = (long)linear.Count + products.Count + length, seen = 0;
        for (int task = 0, entry = 0; task < tasks; task++)
        {
            int start = entry;
            for (; entry < length && seen * tasks < total * (task + 1); entry++)
                (seen, shareOf[entry]) = (seen + shareOf[entry] + 1, task);
            divided[task] = new(start, entry, new(), new());
        }

        for (int k = 0; k < linear.Count; k++)
            divided[shareOf[linear[k].Target]].Linear.Add(linear[k]);
        for (int k = 0; k < products.Count; k++)
            divided[shareOf[products[k].Target]].Products.Add(products[k]);
        return divided;
    }

    private void Evaluate(Share share, T[] slots, Span<T> entries)
    {
        int constantEnd = Math.Clamp(constants.Count, share.Start, share.End);
        for (int k = share.Start; k < constantEnd; k++)
            entries[k] = constants[k];
        entries[constantEnd..share.End].Clear();
        for (int segment = 0; segment < share.Linear.SegmentCount; segment++)
            Add(share.Linear.Segment(segment), new(slots), new(entries));
        for (int segment = 0; segment < share.Products.SegmentCount; segment++)
            Add(share.Products.Segment(segment), new(slots), new(entries));
    }

    private sealed record Share(int Start, int End, Segments<Linear> Linear, Segments<Product> Products);

    private readonly ref struct Job(TermList<T> list, T[] slots, Span<T> entries) : IJob
    {
        private readonly Span<T> entries = entries;

        public void Run(int task) => list.Evaluate(list.shares![task], slots, entries);
    }

    private record struct Linear(T Weight, int Target, int A);

    [StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
    private record struct Product(T Weight, int Target, int A, int B);
}
