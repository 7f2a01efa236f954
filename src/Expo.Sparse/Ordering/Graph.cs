namespace Expo.Sparse.Ordering;

/// <summary>An undirected graph without loops or repeated edges. A vertex stands for one or more rows of a matrix.</summary>
/// <remarks>Its arrays may be longer than it needs, so that one graph can be filled again and again.</remarks>
internal sealed class Graph
{
    public int Count { get; private set; }

    /// <summary>Where each vertex's neighbours start, and where the last one's end.</summary>
    public int[] Start { get; private set; } = [];

    /// <summary>The neighbours of all vertices.</summary>
    public int[] Adjacent { get; private set; } = [];

    /// <summary>How many rows each vertex stands for.</summary>
    public int[] Weights { get; private set; } = [];

    /// <summary>Twice the number of edges.</summary>
    public int ArcCount => Start[Count];

    public int Degree(int vertex) => Start[vertex + 1] - Start[vertex];

    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<int> Neighbours(int vertex) => Adjacent.AsSpan(Start[vertex], Degree(vertex));

    /// <summary>The degree above which a row is dense: it would make ordering quadratic, and is eliminated last anyway.</summary>
    public static int DenseDegree(int order) => Math.Max(16, (int)(10 * Math.Sqrt(order)));

    /// <summary>The graph of a matrix whose row i belongs to vertex <c>vertexOf[i]</c>.</summary>
    public static Graph Create<TInt>(Coordinates<TInt> entries, int[] vertexOf, int count)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        int[] start = new int[count + 1];
        for (int entry = 0; entry < entries.Count; entry++)
        {
            int from = vertexOf[entries.Row(entry)], to = vertexOf[entries.Column(entry)];
            if (from != to)
            {
                start[from]++;
                start[to]++;
            }
        }

        int[] adjacent = Indices.Uninitialized(Indices.Accumulate(start));
        for (int entry = entries.Count - 1; entry >= 0; entry--)
        {
            int from = vertexOf[entries.Row(entry)], to = vertexOf[entries.Column(entry)];
            if (from != to)
            {
                adjacent[--start[from]] = to;
                adjacent[--start[to]] = from;
            }
        }

        int[] weights = Indices.Filled(count, Indices.None);
        RemoveRepeats(start, adjacent, lastSeenFrom: weights);
        Array.Clear(weights);
        foreach (int vertex in vertexOf)
            weights[vertex]++;
        return new Graph { Count = count, Start = start, Adjacent = adjacent, Weights = weights };
    }

    /// <summary>Makes room for a new graph, which the caller then writes.</summary>
    public void Resize(int count, int maxArcs)
    {
        Count = count;
        if (Start.Length <= count)
            (Start, Weights) = (Indices.Uninitialized(count + 1), Indices.Uninitialized(count));
        if (Adjacent.Length < maxArcs)
            Adjacent = Indices.Uninitialized(maxArcs);
        Start[0] = 0;
    }

    /// <summary>Becomes the subgraph of another on some of its vertices, numbered as they are listed.</summary>
    /// <param name="whole">The other graph.</param>
    /// <param name="vertices">The vertices to keep.</param>
    /// <param name="local">Work space for all its vertices, <see cref="Indices.None"/> on entry and on return.</param>
    public void Induce(Graph whole, ReadOnlySpan<int> vertices, int[] local)
    {
        for (int i = 0; i < vertices.Length; i++)
            local[vertices[i]] = i;

        Resize(vertices.Length, whole.ArcCount);
        (int[] start, int[] adjacent, int[] weights) = (Start, Adjacent, Weights);
        for (int i = 0, arcs = 0; i < vertices.Length; i++)
        {
            foreach (int neighbour in whole.Neighbours(vertices[i]))
            {
                if (local[neighbour] != Indices.None)
                    adjacent[arcs++] = local[neighbour];
            }

            start[i + 1] = arcs;
            weights[i] = whole.Weights[vertices[i]];
        }

        foreach (int vertex in vertices)
            local[vertex] = Indices.None;
    }

    private static void RemoveRepeats(int[] start, int[] adjacent, int[] lastSeenFrom)
    {
        int kept = 0;
        for (int vertex = 0, arc = 0; vertex < lastSeenFrom.Length; vertex++)
        {
            start[vertex] = kept;
            for (int end = start[vertex + 1]; arc < end; arc++)
            {
                int neighbour = adjacent[arc];
                if (lastSeenFrom[neighbour] != vertex)
                {
                    lastSeenFrom[neighbour] = vertex;
                    adjacent[kept++] = neighbour;
                }
            }
        }

        start[^1] = kept;
    }
}
