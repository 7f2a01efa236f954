namespace Expo.Sparse.Symbolic;

/// <summary>Chooses among the orderings by the work that they predict, and tries a dear one only where it can earn its cost.</summary>
internal static class OrderingChoice
{
    // Rough times, in floating-point operations of a large front: handling one entry of the factor,
    // and dissecting one vertex or arc of the graph, by levels alone and by the multilevel method.
    private const double EntryCost = 250;
    private const double LevelDissectionCost = 2000;
    private const double MultilevelDissectionCost = 20000;

    // A band that is factorised in this time, a little less than minimum degree takes, leaves that too little to save.
    private const double BandCost = 600;

    // Fill up to this multiple of the matrix, and so many entries more in each row, is about what relaxed supernodes add anyway.
    private const double LittleFill = 1.25;
    private const double LittleFillPerRow = 2;

    public static EliminationTree Best(Graph graph, LdlOrdering ordering, bool spaceCritical, Team? team = null)
    {
        if (ordering == LdlOrdering.NestedDissection)
            return new(graph, NestedDissection.Order(graph, multilevel: true, team));
        if (ordering == LdlOrdering.MinimumDegree)
            return new(graph, ApproximateMinimumDegree.Order(graph));

        if (graph.Count <= ExactMinimumDegree.MaxVertices)
        {
            int[] order = Indices.Identity(graph.Count);
            new ExactMinimumDegree(graph, Indices.Filled(graph.Count, Indices.None)).Order(order);
            return new(graph, order);
        }

        if (!spaceCritical && BandOrdering.TryOrder(graph) is { } band && new EliminationTree(graph, band) is var banded
            && (Affordable(graph, banded) < BandCost || HasLittleFill(graph, banded)))
            return banded;

        // Dissection saves perhaps a third of each of several factorisations, so it may cost as much as one of them.
        var byDegree = new EliminationTree(graph, ApproximateMinimumDegree.Order(graph));
        double affordable = Affordable(graph, byDegree);
        if (affordable < LevelDissectionCost)
            return byDegree;

        var dissected = new EliminationTree(graph, NestedDissection.Order(graph, multilevel: affordable >= MultilevelDissectionCost, team));
        return (spaceCritical ? dissected.Entries < byDegree.Entries : Time(dissected) < Time(byDegree)) ? dissected : byDegree;
    }

    /// <summary>Whether no other ordering could gain much, because the factor is hardly larger than the matrix.</summary>
    private static bool HasLittleFill(Graph graph, EliminationTree tree)
    {
        double rows = 0, entries = 0;
        for (int vertex = 0; vertex < graph.Count; vertex++)
        {
            int weight = graph.Weights[vertex], neighbours = 0;
            foreach (int neighbour in graph.Neighbours(vertex))
                neighbours += graph.Weights[neighbour];
            rows += weight;
            entries += weight * (neighbours + weight + 1.0) / 2;
        }

        return tree.Entries <= (LittleFill * entries) + (LittleFillPerRow * rows);
    }

    /// <summary>The time of one factorisation, for each vertex and arc.</summary>
    private static double Affordable(Graph graph, EliminationTree tree) => Time(tree) / ((double)graph.Count + graph.ArcCount);

    private static double Time(EliminationTree tree) => tree.Work + (EntryCost * tree.Entries);
}
