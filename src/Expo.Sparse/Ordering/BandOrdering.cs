namespace Expo.Sparse.Ordering;

/// <summary>
/// Reversed breadth-first order (after Cuthill and McKee), with dense rows last. On a long thin graph,
/// such as that of a control problem, it is as good as minimum degree and costs a small part of it.
/// </summary>
internal static class BandOrdering
{
    // A graph with a wider level is not thin.
    private const int WidestLevel = 100;

    /// <summary>The vertices in the order of their elimination, or null if the graph is not thin.</summary>
    public static int[]? TryOrder(Graph graph)
    {
        int[] order = Indices.Uninitialized(graph.Count);
        bool[] reached = new bool[graph.Count];
        int sparse = graph.Count, denseDegree = Graph.DenseDegree(graph.Count);
        for (int vertex = 0; vertex < graph.Count; vertex++)
        {
            if (graph.Degree(vertex) > denseDegree)
                reached[order[--sparse] = vertex] = true;
        }

        for (int root = 0, count = 0; count < sparse; root++)
        {
            if (!reached[root] && !TrySearch(graph, root, order, reached, ref count))
                return null;
        }

        order.AsSpan(0, sparse).Reverse();
        return order;
    }

    private static bool TrySearch(Graph graph, int root, int[] queue, bool[] reached, ref int count)
    {
        int head = count, tail = count;
        reached[queue[tail++] = root] = true;
        for (; head < tail && tail - head <= WidestLevel; head++)
        {
            foreach (int neighbour in graph.Neighbours(queue[head]))
            {
                if (!reached[neighbour])
                    reached[queue[tail++] = neighbour] = true;
            }
        }

        count = tail;
        return head == tail;
    }
}
