using Expo.Sparse.Storage;

namespace Expo.Sparse.Symbolic;

/// <summary>Groups the nodes of an elimination tree into fronts, at the price of some explicit zeros (relaxed supernodes).</summary>
internal sealed class Supernodes
{
    // A rough model of time, in units of what one more entry of the factor costs to store and to solve with.
    private const double FrontCost = 12;
    private const double ContributionEntryCost = 0.4;
    private const double MultiplyAddCost = 0.02;

    /// <param name="tree">The elimination tree.</param>
    /// <param name="weights">The rows in each vertex.</param>
    /// <param name="relaxed">Whether a merge may add zeros to the factor.</param>
    public Supernodes(EliminationTree tree, int[] weights, bool relaxed)
    {
        int[] parent = tree.Parent, border = tree.Border;
        int[] pivots = Indices.Uninitialized(parent.Length), frontOf = Indices.Uninitialized(parent.Length);
        float[] zeros = new float[parent.Length];
        for (int node = 0; node < parent.Length; node++)
            pivots[node] = weights[tree.Vertices[node]];

        int count = 0;
        for (int node = 0; node < parent.Length; node++)
        {
            int above = parent[node];
            double added = above == Indices.None ? 0 : (double)pivots[node] * (pivots[above] + border[above] - border[node]);
            if (above != Indices.None && (added == 0 || (relaxed && MergePays(zeros[node] + added, pivots[node], border[node]))))
            {
                pivots[above] += pivots[node];
                zeros[above] += (float)(zeros[node] + added);
                frontOf[node] = Indices.None;
            }
            else
            {
                frontOf[node] = count++;
            }
        }

        Fronts = new FrontPlan[count + 1];
        FrontOfNode = frontOf;
        for (int node = parent.Length - 1; node >= 0; node--)
        {
            if (frontOf[node] == Indices.None)
            {
                frontOf[node] = frontOf[parent[node]];
                continue;
            }

            Fronts[frontOf[node] + 1].FirstPivot = pivots[node];
            BorderBound += border[node];
            if (parent[node] != Indices.None)
                Fronts[frontOf[parent[node]]].Children++;
        }

        for (int front = 0; front < count; front++)
            Fronts[front + 1].FirstPivot += Fronts[front].FirstPivot;
    }

    /// <summary>The fronts in postorder and one more that ends them, as yet without borders.</summary>
    public FrontPlan[] Fronts { get; }

    public int[] FrontOfNode { get; }

    /// <summary>At least the total length of the fronts' borders.</summary>
    public long BorderBound { get; }

    /// <summary>
    /// A front is best closed when all the zeros gathered in it cost as much as passing its contribution on.
    /// Weighing only the newest zeros would let a front along a band grow without end.
    /// </summary>
    private static bool MergePays(double zeros, double pivots, double border) =>
        zeros * (1 + (MultiplyAddCost * (border + (pivots / 2)))) <= FrontCost + (ContributionEntryCost * border * border / 2);
}
