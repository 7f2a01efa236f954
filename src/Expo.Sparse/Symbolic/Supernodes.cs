using Expo.Sparse.Storage;

namespace Expo.Sparse.Symbolic;

/// <summary>
/// Groups the nodes of an elimination tree into fronts, at the price of some explicit zeros (relaxed supernodes).
/// A node joins its parent, or else, if both are leaves, a later sibling: dense rows have thousands of such children.
/// </summary>
internal sealed class Supernodes
{
    // A rough model of time, in units of what one more entry of the factor costs to store and to solve with.
    private const double FrontCost = 12;
    private const double ContributionEntryCost = 0.4;
    private const double MultiplyAddCost = 0.02;

    private readonly EliminationTree tree;
    private readonly Group[] groups;

    /// <param name="tree">The elimination tree.</param>
    /// <param name="weights">The rows in each vertex.</param>
    /// <param name="relaxed">Whether a merge may add zeros to the factor.</param>
    public Supernodes(EliminationTree tree, int[] weights, bool relaxed)
    {
        this.tree = tree;
        groups = new Group[weights.Length];
        FrontOfNode = Indices.Filled(weights.Length, Indices.None);
        for (int node = 0; node < groups.Length; node++)
            groups[node] = new Group { Pivots = weights[tree.Vertices[node]], Border = tree.Border[node], LastLeaf = Indices.None };

        int count = groups.Length;
        for (int node = 0; node < groups.Length; node++)
        {
            int parent = tree.Parent[node];
            if (parent != Indices.None && (TryJoinParent(node, parent, relaxed) || (relaxed && TryAbsorbSibling(node, parent, weights[tree.Vertices[parent]]))))
                count--;
        }

        Fronts = new FrontPlan[count + 1];
        BorderBound = NumberFronts();
    }

    /// <summary>The fronts in postorder and one more that ends them, as yet without borders.</summary>
    public FrontPlan[] Fronts { get; }

    /// <summary>Each node's front. Until the fronts are numbered, it holds the later node that each has joined.</summary>
    public int[] FrontOfNode { get; }

    /// <summary>At least the total length of the fronts' borders.</summary>
    public long BorderBound { get; }

    /// <summary>
    /// A front is best closed when all the zeros gathered in it cost as much as passing a contribution on.
    /// Weighing only the newest zeros would let a front along a band grow without end.
    /// </summary>
    private static bool MergePays(double zeros, double pivots, double border) =>
        zeros * (1 + (MultiplyAddCost * (border + (pivots / 2)))) <= FrontCost + (ContributionEntryCost * border * border / 2);

    private bool TryJoinParent(int node, int parent, bool relaxed)
    {
        ref Group own = ref groups[node], above = ref groups[parent];
        double added = (double)own.Pivots * (above.Pivots + above.Border - own.Border), zeros = own.Zeros + above.Zeros + added;
        if (added != 0 && !(relaxed && MergePays(zeros, own.Pivots, own.Border)))
        {
            above.HasChildren = true;
            return false;
        }

        above.Pivots += own.Pivots;
        above.Zeros = (float)zeros;
        above.HasChildren |= own.HasChildren;
        FrontOfNode[node] = parent;
        return true;
    }

    private bool TryAbsorbSibling(int node, int parent, int parentWeight)
    {
        ref Group own = ref groups[node];
        if (own.HasChildren)
            return false;

        int sibling = groups[parent].LastLeaf;
        groups[parent].LastLeaf = node;
        if (sibling == Indices.None)
            return false;

        // The union of the two borders lies within the parent's column.
        Group other = groups[sibling];
        int union = (int)Math.Min(parentWeight + tree.Border[parent], (long)own.Border + other.Border - 1);
        double zeros = own.Zeros + other.Zeros + ((double)other.Pivots * (own.Pivots + union - other.Border)) + ((double)own.Pivots * (union - own.Border));
        if (!MergePays(zeros, other.Pivots, Math.Min(own.Border, other.Border)))
            return false;

        (own.Pivots, own.Border, own.Zeros) = (own.Pivots + other.Pivots, union, (float)zeros);
        FrontOfNode[sibling] = node;
        return true;
    }

    private long NumberFronts()
    {
        int[] frontOf = FrontOfNode;
        long borders = 0;
        for (int node = groups.Length - 1, front = Fronts.Length - 1; node >= 0; node--)
        {
            if (frontOf[node] != Indices.None)
            {
                frontOf[node] = frontOf[frontOf[node]];
                continue;
            }

            Fronts[front].FirstPivot = groups[node].Pivots;
            frontOf[node] = --front;
            borders += groups[node].Border;
            if (tree.Parent[node] != Indices.None)
                Fronts[frontOf[tree.Parent[node]]].Children++;
        }

        for (int front = 1; front < Fronts.Length; front++)
            Fronts[front].FirstPivot += Fronts[front - 1].FirstPivot;
        return borders;
    }

    /// <summary>A node and those that have joined it so far.</summary>
    private struct Group
    {
        public int Pivots;
        public int Border;
        public float Zeros;

        /// <summary>Its latest child that is a front without children.</summary>
        public int LastLeaf;

        public bool HasChildren;
    }
}
