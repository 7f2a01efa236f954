namespace Expo.Sparse.Symbolic;

/// <summary>The elimination tree of an ordered graph, numbered in postorder, with the size of each column of the factor.</summary>
internal sealed class EliminationTree
{
    /// <summary>Builds the tree in nearly linear time. It takes over <paramref name="order"/>.</summary>
    public EliminationTree(Graph graph, int[] order)
    {
        int[] position = Indices.Inverse(order);
        int[] parent = Indices.Uninitialized(order.Length), work = Indices.Uninitialized(order.Length);
        FindParents(graph, order, new(position), new(parent), ancestor: new(work));

        int[] label = Indices.Uninitialized(order.Length);
        Border = Indices.Uninitialized(order.Length);
        LabelInPostorder(parent, label, nextFree: work, size: Border, heaviest: position);
        Parent = work;
        for (int node = 0; node < order.Length; node++)
        {
            Parent[label[node]] = parent[node] == Indices.None ? Indices.None : label[parent[node]];
            position[order[node]] = label[node];
        }

        for (int vertex = 0; vertex < position.Length; vertex++)
            order[position[vertex]] = vertex;

        Vertices = order;
        label.AsSpan().Fill(Indices.None);
        CountBorders(graph, new(position), ancestor: new(parent), previous: new(label));
        for (int node = 0; node < order.Length; node++)
        {
            double weight = graph.Weights[order[node]], height = Border[node] + ((weight + 1) / 2);
            Entries += weight * height;
            Work += weight * height * height;
        }
    }

    /// <summary>The graph's vertex at each node.</summary>
    public int[] Vertices { get; }

    /// <summary>Each node's parent, a later node, or <see cref="Indices.None"/>.</summary>
    public int[] Parent { get; }

    /// <summary>How many rows of the factor lie below each node's own.</summary>
    public int[] Border { get; }

    /// <summary>The entries of the factor, with its diagonal.</summary>
    public double Entries { get; }

    /// <summary>The floating-point operations of the factorisation.</summary>
    public double Work { get; }

    /// <summary>Liu's algorithm: each node adopts the current roots of its earlier neighbours.</summary>
    private static void FindParents(Graph graph, int[] order, Unchecked<int> position, Unchecked<int> parent, Unchecked<int> ancestor)
    {
        for (int node = 0; node < order.Length; node++)
        {
            parent[node] = Indices.None;
            ancestor[node] = node;
            foreach (int neighbour in graph.Neighbours(order[node]))
            {
                for (int climber = position[neighbour]; climber < node;)
                {
                    int next = ancestor[climber];
                    ancestor[climber] = node;
                    if (next == climber)
                    {
                        parent[climber] = node;
                        break;
                    }

                    climber = next;
                }
            }
        }
    }

    /// <summary>
    /// Gives each subtree a range of labels as long as it is large, from the roots down. The largest child goes first,
    /// or else the contributions of all the side branches of a long chain would wait on the stack at once.
    /// </summary>
    private static void LabelInPostorder(int[] parent, int[] label, int[] nextFree, int[] size, int[] heaviest)
    {
        size.AsSpan().Fill(1);
        heaviest.AsSpan().Fill(Indices.None);
        for (int node = 0; node < parent.Length; node++)
        {
            int above = parent[node];
            if (above == Indices.None)
                continue;

            size[above] += size[node];
            if (heaviest[above] == Indices.None || size[node] > size[heaviest[above]])
                heaviest[above] = node;
        }

        for (int node = parent.Length - 1, nextRoot = node; node >= 0; node--)
        {
            int above = parent[node];
            if (above == Indices.None)
                (label[node], nextRoot) = (nextRoot, nextRoot - size[node]);
            else if (heaviest[above] == node)
                label[node] = label[above] - size[above] + size[node];
            else
                (label[node], nextFree[above]) = (nextFree[above], nextFree[above] - size[node]);
            nextFree[node] = label[node] - 1;
        }
    }

    /// <summary>
    /// A row of the factor covers the paths from its neighbours up to itself (Gilbert, Ng and Peyton 1994). So its weight
    /// is added at each neighbour, and taken off where two successive paths meet and at the row itself; subtree sums do the rest.
    /// </summary>
    private void CountBorders(Graph graph, Unchecked<int> position, Unchecked<int> ancestor, Unchecked<int> previous)
    {
        Unchecked<int> border = new(Border), weights = new(graph.Weights);
        Array.Clear(Border);
        for (int node = 0; node < Border.Length; node++)
            ancestor[node] = node;

        for (int node = 0; node < Border.Length; node++)
        {
            foreach (int neighbour in graph.Neighbours(Vertices[node]))
            {
                int row = position[neighbour];
                if (row < node)
                    continue;

                int meeting = previous[row] == Indices.None ? row : FindRoot(ancestor, previous[row]);
                border[node] += weights[neighbour];
                border[meeting] -= weights[neighbour];
                previous[row] = node;
            }

            if (Parent[node] != Indices.None)
                border[ancestor[node] = Parent[node]] += border[node];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static int FindRoot(Unchecked<int> ancestor, int node)
    {
        while (ancestor[node] != node)
            node = ancestor[node] = ancestor[ancestor[node]];
        return node;
    }
}
