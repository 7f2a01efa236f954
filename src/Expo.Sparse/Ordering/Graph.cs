using Expo.Sparse.Storage;

namespace Expo.Sparse.Ordering;

/// <summary>An undirected graph without loops or repeated edges. A vertex stands for one or more rows of a matrix.</summary>
/// <param name="start">Where each vertex's neighbours start, and where the last one's end.</param>
/// <param name="adjacent">The neighbours of all vertices.</param>
/// <param name="weights">How many rows each vertex stands for.</param>
internal sealed class Graph(int[] start, int[] adjacent, int[] weights)
{
    public int[] Start { get; } = start;

    public int[] Adjacent { get; } = adjacent;

    public int[] Weights { get; } = weights;

    public int Count => Weights.Length;

    /// <summary>Twice the number of edges.</summary>
    public int ArcCount => Start[Count];

    public int Degree(int vertex) => Start[vertex + 1] - Start[vertex];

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
        return new Graph(start, adjacent, weights);
    }

    /// <summary>The subgraph on some vertices, numbered as they are listed.</summary>
    /// <param name="vertices">The vertices to keep.</param>
    /// <param name="local">Work space for every vertex of this graph, <see cref="Indices.None"/> on entry and on return.</param>
    public Graph Induced(ReadOnlySpan<int> vertices, int[] local)
    {
        int arcs = 0;
        for (int i = 0; i < vertices.Length; i++)
        {
            local[vertices[i]] = i;
            arcs += Degree(vertices[i]);
        }

        int[] start = Indices.Uninitialized(vertices.Length + 1), adjacent = Indices.Uninitialized(arcs), weights = Indices.Uninitialized(vertices.Length);
        arcs = start[0] = 0;
        for (int i = 0; i < vertices.Length; i++)
        {
            foreach (int neighbour in Neighbours(vertices[i]))
            {
                if (local[neighbour] != Indices.None)
                    adjacent[arcs++] = local[neighbour];
            }

            start[i + 1] = arcs;
            weights[i] = Weights[vertices[i]];
        }

        foreach (int vertex in vertices)
            local[vertex] = Indices.None;
        return new Graph(start, adjacent, weights);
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
