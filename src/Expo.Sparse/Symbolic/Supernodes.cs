namespace Expo.Sparse.Symbolic;

/// <summary>
/// Groups the nodes of an elimination tree into fronts, at the price of some explicit zeros (relaxed supernodes).
/// A node joins its parent, or else, if both are leaves, a sibling: dense rows have thousands of such children.
/// </summary>
internal sealed class Supernodes
{
    // A rough model of time, in units of what one more entry of the factor costs to store and to solve with.
    private const double FrontCost = 16;
    private const double SkippedZeroCost = 0.2;
    private const double ContributionEntryCost = 0.4;
    private const double MultiplyAddCost = 0.02;

    // More children than this are taken as they come, and not cheapest first.
    private const int SortedChildren = 8;

    private readonly bool relaxed;
    private readonly List<Group> waiting = [];
    private int count;

    /// <param name="tree">The elimination tree.</param>
    /// <param name="weights">The rows in each vertex.</param>
    /// <param name="relaxed">Whether a merge may add zeros to the factor.</param>
    public Supernodes(EliminationTree tree, int[] weights, bool relaxed)
    {
        this.relaxed = relaxed;
        FrontOfNode = Indices.Uninitialized(weights.Length);
        for (int node = 0; node < weights.Length; node++)
        {
            var group = new Group { Node = node, Parent = tree.Parent[node], Pivots = weights[tree.Vertices[node]], Border = tree.Border[node] };
            Span<Group> all = CollectionsMarshal.AsSpan(waiting);
            int first = all.Length;
            while (first > 0 && all[first - 1].Parent == node)
                first--;

            Adopt(ref group, all[first..]);
            CollectionsMarshal.SetCount(waiting, first);
            if (group.Parent == Indices.None)
                Close(group);
            else
                waiting.Add(group);
        }

        Fronts = new FrontPlan[count + 1];
        NumberFronts(tree, weights);
    }

    /// <summary>The fronts in postorder and one more that ends them, as yet without borders.</summary>
    public FrontPlan[] Fronts { get; }

    /// <summary>
    /// Each node's front. Until the fronts are numbered, it holds the later node that each has joined, or else the complement of its front's zeros.
    /// </summary>
    public int[] FrontOfNode { get; }

    /// <summary>At least the total length of the fronts' borders.</summary>
    public long BorderBound { get; private set; }

    /// <summary>
    /// A front is best closed when all the zeros gathered in it cost as much as passing a contribution on.
    /// Weighing only the newest zeros would let a front along a band grow without end.
    /// </summary>
    private bool MergePays(double zeros, double pivots, double border, int order) =>
        relaxed && zeros * (order <= AssemblyTree.TinyOrder
            ? SkippedZeroCost
            : 1 + (MultiplyAddCost * (border + (pivots / 2)))) <= FrontCost + (ContributionEntryCost * border * border / 2);

    private static double AddedZeros(in Group child, int parentOrder) => (double)child.Pivots * (parentOrder - child.Border);

    private static void SortByAddedZeros(Span<Group> children, int parentOrder)
    {
        for (int i = 1; i < children.Length; i++)
        {
            for (int j = i; j > 0 && AddedZeros(children[j], parentOrder) < AddedZeros(children[j - 1], parentOrder); j--)
                (children[j], children[j - 1]) = (children[j - 1], children[j]);
        }
    }

    private void Adopt(ref Group parent, Span<Group> children)
    {
        int column = parent.Pivots + parent.Border, openLeaf = Indices.None;
        if (children.Length is > 1 and <= SortedChildren)
            SortByAddedZeros(children, column);

        for (int i = 0; i < children.Length; i++)
        {
            ref Group child = ref children[i];
            if (TryJoinParent(child, ref parent))
                continue;

            parent.HasChildren = true;
            if (child.HasChildren)
            {
                Close(child);
                continue;
            }

            if (openLeaf != Indices.None && !TryAbsorbSibling(ref child, children[openLeaf], column))
                Close(children[openLeaf]);
            openLeaf = i;
        }

        if (openLeaf != Indices.None)
            Close(children[openLeaf]);
    }

    private bool TryJoinParent(in Group child, ref Group parent)
    {
        double added = AddedZeros(child, parent.Pivots + parent.Border), zeros = child.Zeros + parent.Zeros + added;
        if (added != 0 && !MergePays(zeros, child.Pivots, child.Border, child.Pivots + parent.Pivots + parent.Border))
            return false;

        parent.Pivots += child.Pivots;
        parent.Zeros = zeros;
        parent.HasChildren |= child.HasChildren;
        FrontOfNode[child.Node] = parent.Node;
        return true;
    }

    private bool TryAbsorbSibling(ref Group own, in Group other, int parentColumn)
    {
        // Both borders hold the parent, and lie within its column.
        int union = (int)Math.Min(parentColumn, (long)own.Border + other.Border - 1);
        double zeros = own.Zeros + other.Zeros + AddedZeros(other, own.Pivots + union) + AddedZeros(own, union);
        if (!MergePays(zeros, other.Pivots, Math.Min(own.Border, other.Border), own.Pivots + other.Pivots + union))
            return false;

        FrontOfNode[Math.Min(own.Node, other.Node)] = Math.Max(own.Node, other.Node);
        (own.Node, own.Pivots, own.Border, own.Zeros) = (Math.Max(own.Node, other.Node), own.Pivots + other.Pivots, union, zeros);
        return true;
    }

    private void Close(in Group group)
    {
        count++;
        FrontOfNode[group.Node] = ~(int)Math.Min(group.Zeros, int.MaxValue);
        BorderBound += group.Border;
    }

    private void NumberFronts(EliminationTree tree, int[] weights)
    {
        (int[] frontOf, FrontPlan[] fronts) = (FrontOfNode, Fronts);
        for (int node = frontOf.Length - 1, front = count; node >= 0; node--)
        {
            bool isTop = frontOf[node] < 0;
            if (isTop)
                fronts[front - 1].Zeros = ~frontOf[node];
            frontOf[node] = isTop ? --front : frontOf[frontOf[node]];
            fronts[frontOf[node] + 1].FirstPivot += weights[tree.Vertices[node]];
            if (isTop && tree.Parent[node] != Indices.None)
                fronts[frontOf[tree.Parent[node]]].Children++;
        }

        for (int front = 1; front < fronts.Length; front++)
            fronts[front].FirstPivot += fronts[front - 1].FirstPivot;
    }

    /// <summary>A node and those that have joined it so far.</summary>
    private struct Group
    {
        public int Node;
        public int Parent;
        public int Pivots;
        public int Border;
        public double Zeros;
        public bool HasChildren;
    }
}
