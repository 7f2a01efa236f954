namespace Expo.Sparse.Ordering;

/// <summary>
/// Improves a vertex separator by moves in the manner of Fiduccia and Mattheyses. A pass moves separator vertices to one side,
/// best first, each pulling in its neighbours from the other. It goes uphill for a while, then returns to the best state seen.
/// </summary>
internal sealed class SeparatorRefinement(int capacity)
{
    private const int MaxPasses = 12;
    private const int MaxUphillMoves = 300;

    private readonly PriorityQueue<int, long> queue = new();
    private readonly List<(int Vertex, byte From)> undo = [];
    private readonly List<int> members = [];

    // For a separator vertex, how much heavier the separator gets if it moves.
    private readonly int[] loss = Indices.Uninitialized(capacity);
    private readonly bool[] listed = new bool[capacity];
    private int clock;

    public Separator Improve(Separator separator)
    {
        members.Clear();
        for (int vertex = 0; vertex < separator.Parts.Length; vertex++)
        {
            if (separator.Parts[vertex] == Separator.Middle)
                members.Add(vertex);
        }

        int side = separator.Weight(0) <= separator.Weight(1) ? 0 : 1;
        for (int pass = 0, failures = 0; pass < MaxPasses && failures < 2; pass++, side = 1 - side)
            failures = TryPass(separator, (byte)side, (byte)(1 - side)) ? 0 : failures + 1;
        return separator;
    }

    private bool TryPass(Separator separator, byte side, byte other)
    {
        queue.Clear();
        undo.Clear();
        clock = 0;
        foreach (int vertex in members)
            Enqueue(vertex, LossOf(separator, vertex, other));

        double best = separator.Cost;
        int kept = 0, patience = Math.Min(MaxUphillMoves, 2 * members.Count);
        for (int uphill = 0; uphill <= patience && separator.Weight(other) > 0 && queue.TryDequeue(out int vertex, out _);)
        {
            // A loss only falls during a pass, so a vertex's newest entry comes out first and its others are stale.
            if (separator.Parts[vertex] != Separator.Middle)
                continue;

            Move(separator, vertex, side, other);
            uphill++;
            if (separator.Cost < best)
                (best, kept, uphill) = (separator.Cost, undo.Count, 0);
        }

        for (int step = undo.Count - 1; step >= kept; step--)
            separator.Move(undo[step].Vertex, undo[step].From);
        for (int step = 0; step < kept; step++)
            members.Add(undo[step].Vertex);
        KeepTrueMembers(separator.Parts);
        return kept > 0;
    }

    private void Move(Separator separator, int vertex, byte side, byte other)
    {
        (Graph graph, byte[] parts) = (separator.Graph, separator.Parts);
        undo.Add((vertex, Separator.Middle));
        separator.Move(vertex, side);
        foreach (int pulled in graph.Neighbours(vertex))
        {
            if (parts[pulled] != other)
                continue;

            undo.Add((pulled, other));
            separator.Move(pulled, Separator.Middle);
            int weight = graph.Weights[pulled], ownLoss = -weight;
            foreach (int neighbour in graph.Neighbours(pulled))
            {
                if (parts[neighbour] == other)
                    ownLoss += graph.Weights[neighbour];
                else if (parts[neighbour] == Separator.Middle)
                    Enqueue(neighbour, loss[neighbour] - weight);
            }

            Enqueue(pulled, ownLoss);
        }
    }

    private static int LossOf(Separator separator, int vertex, byte other)
    {
        (int[] weights, byte[] parts) = (separator.Graph.Weights, separator.Parts);
        int total = -weights[vertex];
        foreach (int neighbour in separator.Graph.Neighbours(vertex))
            total += parts[neighbour] == other ? weights[neighbour] : 0;
        return total;
    }

    /// <summary>Among equals the newest goes first, which keeps a series of moves in one place.</summary>
    private void Enqueue(int vertex, int newLoss) => queue.Enqueue(vertex, ((long)(loss[vertex] = newLoss) << 32) - clock++);

    private void KeepTrueMembers(byte[] parts)
    {
        int count = 0;
        for (int i = 0; i < members.Count; i++)
        {
            int vertex = members[i];
            if (parts[vertex] == Separator.Middle && !listed[vertex])
                listed[members[count++] = vertex] = true;
        }

        members.RemoveRange(count, members.Count - count);
        foreach (int vertex in members)
            listed[vertex] = false;
    }
}
