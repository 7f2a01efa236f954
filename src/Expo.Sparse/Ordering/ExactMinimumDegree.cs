namespace Expo.Sparse.Ordering;

/// <summary>
/// Minimum degree on a few vertices, with each one's neighbours as a set of bits. Degrees count the neighbours
/// outside too, so the vertices next to a separator are rightly kept for last.
/// </summary>
internal sealed class ExactMinimumDegree(Graph graph, int[] local)
{
    /// <summary>The cost is quadratic, and beyond this many vertices other methods are quicker.</summary>
    public const int MaxVertices = 128;

    private const int WordBits = 64;
    private const int Lanes = 4;

    private readonly List<int> halo = [];
    private ulong[] bits = [];

    /// <summary>Sorts some vertices into their order of elimination.</summary>
    public void Order(Span<int> vertices)
    {
        int count = vertices.Length, words = LoadNeighbours(vertices);
        Span<int> original = stackalloc int[count], keys = stackalloc int[(count + Lanes - 1) & -Lanes];
        keys.Fill(int.MaxValue);
        vertices.CopyTo(original);
        for (int i = 0; i < count; i++)
            keys[i] = Key(graph.Degree(original[i]), i);

        for (int step = 0; step < count; step++)
        {
            int pivot = Least(keys) % MaxVertices;
            vertices[step] = original[pivot];
            keys[pivot] = int.MaxValue;
            Eliminate(pivot, keys[..count], words);
        }
    }

    private static int Key(int degree, int vertex) => (Math.Min(degree, (int.MaxValue / MaxVertices) - 1) * MaxVertices) + vertex;

    private static int Least(ReadOnlySpan<int> keys)
    {
        var least = Vector128.Create(int.MaxValue);
        foreach (Vector128<int> four in MemoryMarshal.Cast<int, Vector128<int>>(keys))
            least = Vector128.Min(least, four);
        return Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3]));
    }

    /// <summary>Joins the pivot's neighbours to each other.</summary>
    private void Eliminate(int pivot, Span<int> keys, int words)
    {
        ReadOnlySpan<ulong> clique = bits.AsSpan(pivot * words, words);
        for (int word = 0; word * WordBits < keys.Length; word++)
        {
            for (ulong rest = clique[word]; rest != 0; rest &= rest - 1)
            {
                int neighbour = (word * WordBits) + BitOperations.TrailingZeroCount(rest);
                if (neighbour >= keys.Length)
                    return;

                // Both the neighbour and the pivot are in the union, and neither belongs there.
                Span<ulong> row = bits.AsSpan(neighbour * words, clique.Length);
                int degree = -2;
                for (int i = 0; i < row.Length; i++)
                    degree += BitOperations.PopCount(row[i] |= clique[i]);
                row[word] &= ~(1UL << neighbour);
                row[pivot / WordBits] &= ~(1UL << pivot);
                keys[neighbour] = Key(degree, neighbour);
            }
        }
    }

    /// <summary>Numbers the vertices and then their other neighbours, fills their sets, and returns the words in a set.</summary>
    private int LoadNeighbours(ReadOnlySpan<int> vertices)
    {
        halo.Clear();
        for (int i = 0; i < vertices.Length; i++)
            local[vertices[i]] = i;
        foreach (int vertex in vertices)
        {
            foreach (int neighbour in graph.Neighbours(vertex))
            {
                if (local[neighbour] == Indices.None)
                {
                    local[neighbour] = vertices.Length + halo.Count;
                    halo.Add(neighbour);
                }
            }
        }

        int words = (vertices.Length + halo.Count + WordBits - 1) / WordBits;
        if (bits.Length < words * vertices.Length)
            bits = new ulong[words * vertices.Length];
        Array.Clear(bits, 0, words * vertices.Length);
        for (int i = 0; i < vertices.Length; i++)
        {
            foreach (int neighbour in graph.Neighbours(vertices[i]))
                bits[(i * words) + (local[neighbour] / WordBits)] |= 1UL << local[neighbour];
        }

        foreach (int vertex in vertices)
            local[vertex] = Indices.None;
        foreach (int vertex in halo)
            local[vertex] = Indices.None;
        return words;
    }
}
