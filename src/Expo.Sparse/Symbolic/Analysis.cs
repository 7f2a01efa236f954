namespace Expo.Sparse.Symbolic;

/// <summary>From a pattern to its assembly tree: pair, order, find the elimination tree, group it into fronts.</summary>
internal static class Analysis
{
    // Up to this order one dense front is quicker than any ordering would be.
    private const int DenseOrder = 24;

    public static AssemblyTree Plan<T, TInt>(Coordinates<TInt> entries, ReadOnlySpan<T> typicalValues, LdlOptions<T> options)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        int order = entries.Order;
        if (order == 0 || (order <= DenseOrder && options.Ordering == LdlOrdering.Automatic))
        {
            int[] identity = Indices.Identity(order);
            return new AssemblyTree(
                identity, LowerPattern.Create(entries, identity), [default, new FrontPlan { FirstPivot = order }], 0, lists: !options.SpaceCritical);
        }

        int[] vertexOf = typicalValues.IsEmpty ? Indices.Filled(order, Indices.None) : Pairing<T>.Find(entries, typicalValues);
        Graph graph = Graph.Create(entries, vertexOf, NumberVertices(vertexOf));
        EliminationTree tree = OrderingChoice.Best(graph, options.Ordering, options.SpaceCritical, options.Team);
        var supernodes = new Supernodes(tree, graph.Weights, relaxed: !options.SpaceCritical);
        int[] position = PlaceRows(vertexOf, graph, tree, supernodes);
        return new AssemblyTree(position, LowerPattern.Create(entries, position, root: supernodes.Fronts[^2].FirstPivot),
            supernodes.Fronts, supernodes.BorderBound, lists: !options.SpaceCritical, spare: options.SpaceCritical ? null : graph.Adjacent);
    }

    /// <summary>Replaces each row's partner by the vertex that they share, and returns the number of vertices.</summary>
    private static int NumberVertices(int[] partner)
    {
        int count = 0;
        for (int row = 0; row < partner.Length; row++)
            partner[row] = partner[row] == Indices.None || partner[row] > row ? count++ : partner[partner[row]];
        return count;
    }

    /// <summary>Replaces each row's vertex by its position: front by front, and within a front in the tree's order.</summary>
    private static int[] PlaceRows(int[] vertexOf, Graph graph, EliminationTree tree, Supernodes supernodes)
    {
        int[] nextInFront = Indices.Uninitialized(supernodes.Fronts.Length), nextInVertex = Indices.Uninitialized(graph.Count);
        for (int front = 0; front < nextInFront.Length; front++)
            nextInFront[front] = supernodes.Fronts[front].FirstPivot;

        for (int node = 0; node < graph.Count; node++)
        {
            int vertex = tree.Vertices[node];
            ref int next = ref nextInFront[supernodes.FrontOfNode[node]];
            nextInVertex[vertex] = next;
            next += graph.Weights[vertex];
        }

        foreach (ref int vertex in vertexOf.AsSpan())
            vertex = nextInVertex[vertex]++;
        return vertexOf;
    }
}
