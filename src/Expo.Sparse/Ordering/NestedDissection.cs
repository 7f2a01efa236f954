namespace Expo.Sparse.Ordering;

/// <summary>
/// Nested dissection (George 1973): order a separator last, and the two sides before it in the same way.
/// Each separator is the better of a level of breadth-first search, which suits meshes, and a multilevel one, which suits any graph.
/// </summary>
internal sealed class NestedDissection
{
    private const int CoarsestVertices = 64;
    private const int CoarsestTrials = 4;

    // Coarsening stops when a step removes less than this share of the vertices, as it does on a star.
    private const double LeastShrinkage = 0.1;

    // The separators of parts below this share of the graph have too little fill to be worth the multilevel method.
    private const double LeastMultilevelShare = 0.02;

    // A multilevel separator that costs this many times a level's has not just been unlucky.
    private const double ClearlyWorse = 1.25;

    // Threads split the parts in rounds until there are this many for each, and then take whole parts.
    private const int PartsPerThread = 4;

    private readonly Graph graph;
    private readonly int[] order;
    private readonly int[] local;
    private readonly int[] copy;
    private readonly Graph part = new();
    private readonly List<Coarsening> coarsenings = [];
    private readonly LevelStructure levels;
    private readonly SeparatorRefinement refinement;
    private readonly ExactMinimumDegree leaves;
    private readonly Stack<Part> pending = new();

    private NestedDissection(Graph graph, int[] order)
    {
        (this.graph, this.order) = (graph, order);
        copy = Indices.Uninitialized(graph.Count);
        local = Indices.Filled(graph.Count, Indices.None);
        levels = new(graph.Count);
        refinement = new(graph.Count);
        leaves = new(graph, local);
    }

    /// <summary>The vertices in the order of their elimination, with dense ones last.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="multilevel">Whether to try multilevel separators too, which takes several times as long.</param>
    /// <param name="team">The threads to use, if any. A part's order depends on that part alone.</param>
    public static int[] Order(Graph graph, bool multilevel, Team? team)
    {
        var dissection = new NestedDissection(graph, Indices.Uninitialized(graph.Count));
        int sparse = 0, dense = graph.Count, denseDegree = Graph.DenseDegree(graph.Count);
        for (int vertex = 0; vertex < graph.Count; vertex++)
            dissection.order[graph.Degree(vertex) > denseDegree ? --dense : sparse++] = vertex;

        dissection.Dissect(new(0, sparse, multilevel));
        if (team is null)
            dissection.Finish();
        else
            dissection.FinishTogether(team);
        return dissection.order;
    }

    private void Finish()
    {
        while (pending.TryPop(out Part range))
            Dissect(range);
    }

    private void FinishTogether(Team team)
    {
        var workers = new NestedDissection?[team.Size];
        workers[0] = this;
        while (workers.SelectMany(worker => worker?.pending ?? []).OrderByDescending(range => range.End - range.First).ToArray() is { Length: > 0 } parts)
        {
            foreach (NestedDissection? worker in workers)
                worker?.pending.Clear();
            team.For(parts.Length, (task, member) =>
            {
                NestedDissection worker = workers[member] ??= new(graph, order);
                worker.Dissect(parts[task]);
                if (parts.Length >= PartsPerThread * team.Size)
                    worker.Finish();
            });
        }
    }

    private void Dissect(Part range)
    {
        (int first, int end, bool multilevel) = range;
        Span<int> vertices = order.AsSpan(first..end);
        if (vertices.Length <= ExactMinimumDegree.MaxVertices)
        {
            leaves.Order(vertices);
            return;
        }

        part.Induce(graph, vertices, local);
        levels.Search(part, 0);
        if (levels.Visited.Length < part.Count)
        {
            SplitIntoComponents(first, multilevel);
            Rearrange(vertices, levels.Visited);
            return;
        }

        Separator separator = FindSeparator(ref multilevel);
        if (separator.Weight(Separator.Middle) > 2 * Math.Min(separator.Weight(0), separator.Weight(1)) || double.IsInfinity(separator.Cost))
        {
            Rearrange(vertices, ApproximateMinimumDegree.Order(part));
            return;
        }

        int left = separator.Parts.AsSpan().Count((byte)0), right = separator.Parts.AsSpan().Count((byte)1);
        Span<int> next = [0, left, left + right];
        vertices.CopyTo(copy);
        for (int i = 0; i < vertices.Length; i++)
            vertices[next[separator.Parts[i]]++] = copy[i];
        pending.Push(new(first + left, first + left + right, multilevel));
        pending.Push(new(first, first + left, multilevel));
    }

    private void Rearrange(Span<int> vertices, ReadOnlySpan<int> places)
    {
        vertices.CopyTo(copy);
        for (int i = 0; i < vertices.Length; i++)
            vertices[i] = copy[places[i]];
    }

    /// <summary>Finishes the search that has covered the first component, and queues each component's range.</summary>
    private void SplitIntoComponents(int first, bool multilevel)
    {
        pending.Push(new(first, first + levels.Visited.Length, multilevel));
        for (int root = 1; root < part.Count; root++)
        {
            int before = levels.Visited.Length;
            if (levels.Extend(part, root))
                pending.Push(new(first + before, first + levels.Visited.Length, multilevel));
        }
    }

    /// <summary>The search from some vertex is done; where it ended is a good root, and so is where that one's ends.</summary>
    private Separator FindSeparator(ref bool multilevel)
    {
        levels.Search(part, levels.Visited[^1]);
        Separator best = levels.BestLevel(part);
        levels.Search(part, levels.Visited[^1]);
        best = refinement.Improve(Separator.Better(best, levels.BestLevel(part)));
        if (!multilevel || part.Count < LeastMultilevelShare * graph.Count)
            return best;

        int total = best.Weight(0) + best.Weight(1) + best.Weight(Separator.Middle);

        // A fixed seed for each part, because the same pattern must always give the same factor.
        Separator rival = FindMultilevel(part, edgeWeights: null, depth: 0, maxWeight: 2 * (total / CoarsestVertices), new Random(1));

        // Where a level is clearly better the graph is a mesh, and so are its parts.
        multilevel = rival.Cost < ClearlyWorse * best.Cost;
        return Separator.Better(best, rival);
    }

    private Separator FindMultilevel(Graph fine, int[]? edgeWeights, int depth, int maxWeight, Random random)
    {
        if (fine.Count > CoarsestVertices)
        {
            if (depth == coarsenings.Count)
                coarsenings.Add(new());
            Coarsening coarse = coarsenings[depth];
            coarse.Coarsen(fine, edgeWeights, maxWeight, random);
            if (coarse.Graph.Count < (1 - LeastShrinkage) * fine.Count)
                return refinement.Improve(coarse.Project(FindMultilevel(coarse.Graph, coarse.EdgeWeights, depth + 1, maxWeight, random)));
        }

        Separator? best = null;
        for (int trial = 0; trial < CoarsestTrials; trial++)
        {
            levels.Search(fine, trial % 2 == 0 ? random.Next(fine.Count) : levels.Visited[^1]);
            best = Separator.Better(best, refinement.Improve(levels.BestLevel(fine)));
        }

        return best!;
    }

    /// <summary>A range of the order, and whether to try multilevel separators in it.</summary>
    private readonly record struct Part(int First, int End, bool Multilevel);
}
