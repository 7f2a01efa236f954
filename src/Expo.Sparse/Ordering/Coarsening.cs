using Expo.Sparse.Storage;

namespace Expo.Sparse.Ordering;

/// <summary>A graph about half the size of a finer one, made by contracting a matching of heavy edges (Karypis and Kumar 1998).</summary>
internal sealed class Coarsening
{
    // Vertices are visited at random only within blocks of this many, which keeps their neighbours in the cache.
    private const int ShuffleBlock = 256;

    private readonly Graph fine;
    private readonly int[] coarseVertex;

    /// <param name="fine">The graph to contract.</param>
    /// <param name="edgeWeights">How many of the original edges each of its arcs stands for; null for one each.</param>
    /// <param name="maxWeight">The most that a contracted vertex may weigh.</param>
    /// <param name="random">The source of the order of visits.</param>
    public Coarsening(Graph fine, int[]? edgeWeights, int maxWeight, Random random)
    {
        this.fine = fine;
        coarseVertex = Indices.Identity(fine.Count);
        for (int first = 0; first < fine.Count; first += ShuffleBlock)
            random.Shuffle(coarseVertex.AsSpan(first, Math.Min(ShuffleBlock, fine.Count - first)));

        int[] mate = Match(visits: coarseVertex, edgeWeights, maxWeight);
        int count = 0;
        for (int vertex = 0; vertex < mate.Length; vertex++)
            coarseVertex[vertex] = mate[vertex] >= vertex ? count++ : coarseVertex[mate[vertex]];

        EdgeWeights = Indices.Uninitialized(fine.ArcCount);
        Graph = Contract(mate, edgeWeights, count);
    }

    public Graph Graph { get; }

    public int[] EdgeWeights { get; }

    /// <summary>The same split on the finer graph.</summary>
    public Separator Project(Separator coarse)
    {
        byte[] parts = new byte[fine.Count];
        for (int vertex = 0; vertex < parts.Length; vertex++)
            parts[vertex] = coarse.Parts[coarseVertex[vertex]];
        return new Separator(fine, parts);
    }

    private int[] Match(int[] visits, int[]? edgeWeights, int maxWeight)
    {
        (int[] start, int[] adjacent, int[] weights) = (fine.Start, fine.Adjacent, fine.Weights);
        int[] mate = Indices.Filled(fine.Count, Indices.None);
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

        return mate;
    }

    private Graph Contract(int[] mate, int[]? edgeWeights, int count)
    {
        int[] start = new int[count + 1], adjacent = Indices.Uninitialized(fine.ArcCount), weights = new int[count];
        int[] arcTo = Indices.Filled(count, Indices.None), merged = EdgeWeights;
        int arcs = 0;
        for (int vertex = 0; vertex < mate.Length; vertex++)
        {
            if (mate[vertex] < vertex)
                continue;

            int own = coarseVertex[vertex], first = arcs;
            for (int member = vertex; ; member = mate[vertex])
            {
                weights[own] += fine.Weights[member];
                for (int arc = fine.Start[member], end = fine.Start[member + 1]; arc < end; arc++)
                {
                    int target = coarseVertex[fine.Adjacent[arc]], weight = edgeWeights is null ? 1 : edgeWeights[arc];
                    if (arcTo[target] >= first)
                        merged[arcTo[target]] += weight;
                    else if (target != own)
                        (adjacent[arcs], merged[arcs], arcTo[target]) = (target, weight, arcs++);
                }

                if (member == mate[vertex])
                    break;
            }

            start[own + 1] = arcs;
        }

        return new Graph(start, adjacent, weights);
    }
}
