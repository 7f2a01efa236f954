namespace Expo.Sparse.Numeric;

/// <summary>
/// The numeric factorisation over the whole tree. With threads, independent subtrees go first; one pass in postorder
/// then takes up their contributions just where a single thread would have made them, so the arithmetic is the same.
/// </summary>
internal sealed class Multifrontal<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to this order vectors gain next to nothing, and a short run would only wait for their code to be compiled.
    private const int TinyOrder = 8;

    private readonly AssemblyTree tree;
    private readonly T[] values;
    private readonly Team? team;
    private readonly Action? poll;
    private readonly int[] schedule = [];
    private readonly Worker?[] workers;
    private readonly ContributionStack<T>?[] subtreeResults = [];
    private NegativeBound<T>? negativeBound;

    public Multifrontal(AssemblyTree tree, T[] values, LdlOptions<T> options)
    {
        (this.tree, this.values, poll) = (tree, values, options.Poll);
        T[] singles = GC.AllocateUninitializedArray<T>(tree.Position.Length);
        bool isTiny = tree.Position.Length <= TinyOrder;
        Kernels = DenseKernels<T>.For(isTiny && options.Width == VectorWidth.Widest ? VectorWidth.Scalar : options.Width);
        if (options.Team is null || isTiny)
        {
            Segments = [new FactorSegment<T>(tree, new(0, tree.Count, IsIndependent: false, Work: 0), singles, keepsRoot: !options.SpaceCritical)];
            workers = new Worker?[1];
            return;
        }

        team = options.Team;
        (Segments, schedule) = Schedule(tree, singles, team.Size, keepsRoot: !options.SpaceCritical);
        workers = new Worker?[team.Size];
        subtreeResults = new ContributionStack<T>?[Segments.Length];
    }

    public DenseKernels<T> Kernels { get; }

    /// <summary>The factor, in the order of elimination.</summary>
    public FactorSegment<T>[] Segments { get; }

    public Inertia Inertia { get; private set; }

    /// <summary>The entries of L and the diagonal of D.</summary>
    public long Entries { get; private set; }

    public long Delays { get; private set; }

    /// <summary>Whether to look ahead for negative eigenvalues.</summary>
    public bool ExpectsTooManyNegative { get; set; }

    public FactorStatus Factorize(in PivotRule<T> rule, int maxNegative)
    {
        int[] sureToFollow = SureToFollow(maxNegative);
        if (schedule.Length > 0)
            FactorizeSubtrees(rule, maxNegative, sureToFollow);

        (FrontFactorizer<T> factorizer, ContributionStack<T> stack) = WorkerOf(0);
        stack.Clear();
        (Inertia, Entries, Delays) = (default, 0, 0);
        for (int index = 0; index < Segments.Length; index++)
        {
            FactorSegment<T> segment = Segments[index];
            if (!segment.IsIndependent)
                factorizer.Run(segment, stack, rule, maxNegative - Inertia.Negative, sureToFollow, team);

            bool tooManyNegative = Inertia.Negative + segment.LeastNegative > maxNegative;
            Inertia = new(
                Inertia.Positive + segment.Pivots - segment.Negative - segment.Zero, Inertia.Negative + segment.Negative, Inertia.Zero + segment.Zero);
            Entries += segment.Entries;
            Delays += segment.Delays;
            if (tooManyNegative)
                return FactorStatus.TooManyNegative;
            if (segment.Status != FactorStatus.Success)
                return segment.Status;
            if (segment.IsIndependent)
                stack.PushAll(subtreeResults[index]!, team);
        }

        return Inertia.Zero > 0 ? FactorStatus.Singular : FactorStatus.Success;
    }

    /// <summary>Drops all but the factor.</summary>
    public void ReleaseWorkSpace()
    {
        Array.Clear(workers);
        Array.Clear(subtreeResults);
    }

    /// <summary>The segments, and the independent ones among them from the largest down.</summary>
    private static (FactorSegment<T>[] Segments, int[] Schedule) Schedule(AssemblyTree tree, T[] singles, int threads, bool keepsRoot)
    {
        List<FrontRange> ranges = Subtrees.Split(tree, threads);
        return (
            [.. ranges.Select(range => new FactorSegment<T>(tree, range, singles, keepsRoot))],
            [.. Enumerable.Range(0, ranges.Count).Where(index => ranges[index].IsIndependent).OrderByDescending(index => ranges[index].Work)]);
    }

    /// <summary>The bound costs a pass over the rows, so it is used only once a matrix has had too many negative eigenvalues.</summary>
    private int[] SureToFollow(int maxNegative)
    {
        if (!ExpectsTooManyNegative || maxNegative == 0 || maxNegative >= tree.Position.Length || tree.Count == 1)
            return [];

        (negativeBound ??= new(tree)).Update(values.AsSpan(tree.Pattern.Count));
        return negativeBound.Untouched;
    }

    /// <summary>The calling thread, member 0, meets every front; the others only those of subtrees.</summary>
    private Worker WorkerOf(int member)
    {
        if (workers[member] is { } known)
            return known;

        int largestOrder = 0;
        foreach (FactorSegment<T> segment in Segments)
            largestOrder = Math.Max(largestOrder, member == 0 || segment.IsIndependent ? segment.LargestOrder : 0);
        var worker = new Worker(new(tree, values, Kernels, largestOrder, poll), new(member == 0 ? tree.PeakStack : 0));
        workers[member] = worker;
        return worker;
    }

    private void FactorizeSubtrees(PivotRule<T> rule, int maxNegative, int[] sureToFollow) => team!.For(schedule.Length, (task, member) =>
    {
        (FrontFactorizer<T> factorizer, ContributionStack<T> stack) = WorkerOf(member);
        stack.Clear();
        factorizer.Run(Segments[schedule[task]], stack, rule, maxNegative, sureToFollow, team: null);

        ContributionStack<T> kept = subtreeResults[schedule[task]] ??= new();
        kept.Clear();
        kept.PushAll(stack, team: null);
    });

    private readonly record struct Worker(FrontFactorizer<T> Factorizer, ContributionStack<T> Stack);
}
