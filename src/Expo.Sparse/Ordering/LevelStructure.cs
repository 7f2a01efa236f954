namespace Expo.Sparse.Ordering;

/// <summary>Breadth-first search. Each of its levels separates the earlier ones from the later.</summary>
internal sealed class LevelStructure(int capacity)
{
    private readonly int[] visited = Indices.Uninitialized(capacity);
    private readonly bool[] seen = new bool[capacity];
    private readonly List<int> levelEnds = [];
    private int count;

    /// <summary>The vertices in the order in which they were reached.</summary>
    public ReadOnlySpan<int> Visited => visited.AsSpan(0, count);

    /// <summary>Searches the component of one vertex.</summary>
    public void Search(Graph graph, int root)
    {
        Array.Clear(seen, 0, graph.Count);
        count = 0;
        Extend(graph, root);
    }

    /// <summary>Goes on into the component of another vertex. False if that has been searched already.</summary>
    public bool Extend(Graph graph, int root)
    {
        (int[] queue, bool[] reached, int[] start, int[] adjacent) = (visited, seen, graph.Start, graph.Adjacent);
        if (reached[root])
            return false;

        levelEnds.Clear();
        int head = count, tail = count;
        reached[queue[tail++] = root] = true;
        while (head < tail)
        {
            levelEnds.Add(tail);
            for (int levelEnd = tail; head < levelEnd; head++)
            {
                for (int arc = start[queue[head]], end = start[queue[head] + 1]; arc < end; arc++)
                {
                    int neighbour = adjacent[arc];
                    if (!reached[neighbour])
                        reached[queue[tail++] = neighbour] = true;
                }
            }
        }

        count = tail;
        return true;
    }

    /// <summary>The cheapest level of the last search, which covered the graph.</summary>
    public Separator BestLevel(Graph graph)
    {
        int total = 0;
        foreach (int weight in graph.Weights.AsSpan(0, graph.Count))
            total += weight;

        (int first, int end, double best) = (0, 1, double.PositiveInfinity);
        int before = 0, next = 0;
        foreach (int levelEnd in levelEnds)
        {
            int levelStart = next, weight = 0;
            for (; next < levelEnd; next++)
                weight += graph.Weights[visited[next]];

            double cost = Separator.CostOf(before, total - before - weight, weight);
            if (cost < best)
                (first, end, best) = (levelStart, levelEnd, cost);
            before += weight;
        }

        byte[] parts = new byte[graph.Count];
        for (int i = first; i < count; i++)
            parts[visited[i]] = i < end ? Separator.Middle : (byte)1;
        return new Separator(graph, parts);
    }
}
