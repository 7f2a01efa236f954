using Expo.Sparse.Kernels;
using Expo.Sparse.Symbolic;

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

    // More threads than this would only get in each other's way.
    private const int MostThreadsPerProcessor = 4;

    private readonly AssemblyTree tree;
    private readonly T[] values;
    private readonly Team? team;
    private readonly int[] schedule = [];
    private readonly FrontFactorizer<T>?[] workers;
    private readonly ContributionStack<T>?[] subtreeStacks = [];
    private ContributionStack<T>? stack;
    private NegativeBound<T>? negativeBound;

    public Multifrontal(AssemblyTree tree, T[] values, LdlOptions<T> options)
    {
        (this.tree, this.values) = (tree, values);
        bool isTiny = tree.Position.Length <= TinyOrder;
        Kernels = DenseKernels<T>.For(isTiny && options.Width == VectorWidth.Widest ? VectorWidth.Scalar : options.Width);
        if (options.Threads == 1 || isTiny)
        {
            Segments = [new FactorSegment<T>(tree, 0, tree.Count, isIndependent: false)];
            workers = new FrontFactorizer<T>?[1];
            return;
        }

        team = new Team(Math.Min(options.Threads, MostThreadsPerProcessor * Environment.ProcessorCount));
        (Segments, schedule) = Schedule(tree, team.Size);
        workers = new FrontFactorizer<T>?[team.Size];
        subtreeStacks = new ContributionStack<T>?[Segments.Length];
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

        (stack ??= new()).Clear();
        (Inertia, Entries, Delays) = (default, 0, 0);
        for (int index = 0; index < Segments.Length; index++)
        {
            FactorSegment<T> segment = Segments[index];
            if (!segment.IsIndependent)
                Worker(0).Run(segment, stack, rule, maxNegative - Inertia.Negative, sureToFollow, team);

            bool tooManyNegative = Inertia.Negative + segment.LeastNegative > maxNegative;
            Inertia = new(Inertia.Positive + segment.Pivots - segment.Negative - segment.Zero, Inertia.Negative + segment.Negative, Inertia.Zero + segment.Zero);
            Entries += segment.ValueCount - segment.Pivots;
            Delays += segment.Delays;
            if (tooManyNegative)
                return FactorStatus.TooManyNegative;
            if (segment.Status != FactorStatus.Success)
                return segment.Status;
            if (segment.IsIndependent)
                stack.PushAll(subtreeStacks[index]!);
        }

        return Inertia.Zero > 0 ? FactorStatus.Singular : FactorStatus.Success;
    }

    /// <summary>Drops all but the factor.</summary>
    public void ReleaseWorkSpace()
    {
        Array.Clear(workers);
        Array.Clear(subtreeStacks);
        stack = null;
    }

    /// <summary>The segments, and the independent ones among them from the largest down.</summary>
    private static (FactorSegment<T>[] Segments, int[] Schedule) Schedule(AssemblyTree tree, int threads)
    {
        var ranges = Subtrees.Split(tree, threads);
        return (
            [.. ranges.Select(range => new FactorSegment<T>(tree, range.First, range.End, range.IsIndependent))],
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

    private FrontFactorizer<T> Worker(int member) => workers[member] ??= new(tree, values, Kernels);

    private void FactorizeSubtrees(PivotRule<T> rule, int maxNegative, int[] sureToFollow) => team!.For(schedule.Length, (task, member) =>
    {
        ContributionStack<T> own = subtreeStacks[schedule[task]] ??= new();
        own.Clear();
        Worker(member).Run(Segments[schedule[task]], own, rule, maxNegative, sureToFollow, team: null);
    });
}
