using CSparse;
using CSparse.Ordering;

namespace Expo.Sparse.Ordering;

/// <summary>The AMD ordering of Amestoy, Davis and Duff, from CSparse. It puts dense rows last.</summary>
internal static class ApproximateMinimumDegree
{
    /// <summary>The vertices in the order of their elimination.</summary>
    public static int[] Order(Graph graph)
    {
        if (graph.ArcCount == 0)
            return Indices.Identity(graph.Count);

        // CSparse adds the transpose itself, so one triangle is enough.
        int[] start = Indices.Uninitialized(graph.Count + 1), rows = Indices.Uninitialized(graph.ArcCount / 2);
        int count = start[0] = 0;
        for (int vertex = 0; vertex < graph.Count; vertex++)
        {
            foreach (int neighbour in graph.Neighbours(vertex))
            {
                if (neighbour < vertex)
                    rows[count++] = neighbour;
            }

            start[vertex + 1] = count;
        }

        var pattern = new SymbolicColumnStorage(graph.Count, graph.Count, start, rows, false);
        return AMD.Generate(pattern, ColumnOrdering.MinimumDegreeAtPlusA)[..graph.Count];
    }
}
