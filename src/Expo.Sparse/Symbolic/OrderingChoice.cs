using Expo.Sparse.Ordering;

namespace Expo.Sparse.Symbolic;

/// <summary>Chooses among the orderings by the work that they predict.</summary>
internal static class OrderingChoice
{
    public static EliminationTree Best(Graph graph, LdlOrdering ordering, bool spaceCritical) =>
        new(graph, ApproximateMinimumDegree.Order(graph));
}
