namespace Expo.Sparse.Ordering;

/// <summary>A graph about half the size of a finer one, made by contracting a matching of heavy edges (Karypis and Kumar 1998).</summary>
internal sealed class Coarsening
{
    // Vertices are visited at random only within blocks of this many, which keeps their neighbours in the cache.
    private const int ShuffleBlock = 256;

    private Graph fine = new();
    private int[] coarseVertex = [];
    private int[] mate = [];
    private int[] arcTo = [];

    public Graph Graph { get; } = new();

    /// <summary>How many of the original edges each arc stands for.</summary>
    public int[] EdgeWeights { get; private set; } = [];

    /// <summary>Contracts a graph, in the space of the last one.</summary>
    /// <param name="graph">The graph to contract.</param>
    /// <param name="edgeWeights">Its edge weights; null for one each.</param>
    /// <param name="maxWeight">The most that a contracted vertex may weigh.</param>
    /// <param name="random">The source of the order of visits.</param>
    public void Coarsen(Graph graph, int[]? edgeWeights, int maxWeight, Random random)
    {
        fine = graph;
        if (mate.Length < fine.Count)
            (coarseVertex, mate, arcTo) = (Indices.Uninitialized(fine.Count), Indices.Uninitialized(fine.Count), Indices.Uninitialized(fine.Count));
        if (EdgeWeights.Length < fine.ArcCount)
            EdgeWeights = Indices.Uninitialized(fine.ArcCount);

        Span<int> visits = coarseVertex.AsSpan(0, fine.Count);
        for (int vertex = 0; vertex < visits.Length; vertex++)
            visits[vertex] = vertex;
        for (int first = 0; first < visits.Length; first += ShuffleBlock)
            random.Shuffle(visits.Slice(first, Math.Min(ShuffleBlock, visits.Length - first)));
        Match(visits, edgeWeights, maxWeight);

        int count = 0;
        for (int vertex = 0; vertex < fine.Count; vertex++)
            coarseVertex[vertex] = mate[vertex] >= vertex ? count++ : coarseVertex[mate[vertex]];
        Contract(edgeWeights, count);
    }

    /// <summary>The same split on the finer graph.</summary>
    public Separator Project(Separator coarse)
    {
        byte[] parts = new byte[fine.Count];
        for (int vertex = 0; vertex < parts.Length; vertex++)
            parts[vertex] = coarse.Parts[coarseVertex[vertex]];
        return new Separator(fine, parts);
    }

    private void Match(ReadOnlySpan<int> visits, int[]? edgeWeights, int maxWeight)
    {
        (int[] start, int[] adjacent, int[] weights) = (fine.Start, fine.Adjacent, fine.Weights);
        mate.AsSpan(0, fine.Count).Fill(Indices.None);
        foreach (int vertex in visits)
        {
            if (mate[vertex] != Indices.None)
                continue;

            int best = vertex, heaviest = 0, room = maxWeight - weights[vertex];
            for (int arc = start[vertex]; arc < start[vertex + 1]; arc++)
            {
                int neighbour = adjacent[arc], weight = edgeWeights is null ? 1 : edgeWeights[arc];
                if (weight > heaviest && mate[neighbour] == Indices.None && weights[neighbour] <= room)
                    (best, heaviest) = (neighbour, weight);
            }

            (mate[vertex], mate[best]) = (best, vertex);
        }
    }

    private void Contract(int[]? edgeWeights, int count)
    {
        Graph.Resize(count, fine.ArcCount);
        arcTo.AsSpan(0, count).Fill(Indices.None);
        for (int vertex = 0, arcs = 0; vertex < fine.Count; vertex++)
        {
            int other = mate[vertex], own = coarseVertex[vertex], first = arcs;
            if (other < vertex)
                continue;

            arcs = MergeArcs(vertex, edgeWeights, first, arcs);
            Graph.Start[own + 1] = arcs = other == vertex ? arcs : MergeArcs(other, edgeWeights, first, arcs);
            Graph.Weights[own] = fine.Weights[vertex] + (other == vertex ? 0 : fine.Weights[other]);
        }
    }

    /// <summary>
    /// Adds a fine vertex's arcs to those of its coarse one, from <paramref name="first"/> to <paramref name="end"/>, and returns the new end.
    /// </summary>
    private int MergeArcs(int vertex, int[]? edgeWeights, int first, int end)
    {
        (int[] from, int[] adjacent, int[] merged, int[] coarse, int[] place) = (fine.Adjacent, Graph.Adjacent, EdgeWeights, coarseVertex, arcTo);
        int own = coarse[vertex];
        for (int arc = fine.Start[vertex], last = fine.Start[vertex + 1]; arc < last; arc++)
        {
            int target = coarse[from[arc]], weight = edgeWeights is null ? 1 : edgeWeights[arc];
            if (place[target] >= first)
                merged[place[target]] += weight;
            else if (target != own)
                (adjacent[end], merged[end], place[target]) = (target, weight, end++);
        }

        return end;
    }
}
