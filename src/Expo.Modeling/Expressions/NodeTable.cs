namespace Expo.Modeling.Expressions;

/// <summary>A list of distinct nodes, with a hash index of four bytes a bucket.</summary>
internal sealed class NodeTable
{
    private Node[] nodes = new Node[16];

    // A node's number plus one; 0 is an empty bucket. At most half are in use.
    private int[] buckets = new int[32];

    public int Count { get; private set; }

    public Node this[int index] => nodes[index];

    /// <summary>The number of the node, which is added if it is new. A constant's first field takes no part in the comparison.</summary>
    public int Intern(Node node)
    {
        if (Count == nodes.Length)
            Grow();

        ref int bucket = ref Find(node);
        if (bucket == 0)
        {
            nodes[Count] = node;
            bucket = ++Count;
        }

        return bucket - 1;
    }

    private static int FirstKey(Node node) => node.Operation == Operation.Constant ? 0 : node.A;

    private ref int Find(Node node)
    {
        // 2⁶⁴ divided by the golden ratio (Fibonacci hashing).
        const ulong Multiplier = 0x9E3779B97F4A7C15;
        int first = FirstKey(node), mask = buckets.Length - 1;
        ulong hash = (((ulong)(uint)first << 8) | (uint)node.Operation) * Multiplier;
        hash = (hash + (uint)node.B + ((ulong)(uint)node.C << 32)) * Multiplier;
        for (int at = (int)(hash >> 33) & mask; ; at = (at + 1) & mask)
        {
            if (buckets[at] == 0)
                return ref buckets[at];

            Node other = nodes[buckets[at] - 1];
            if (other.Operation == node.Operation && FirstKey(other) == first && other.B == node.B && other.C == node.C)
                return ref buckets[at];
        }
    }

    private void Grow()
    {
        Array.Resize(ref nodes, 2 * Count);
        buckets = new int[2 * nodes.Length];
        for (int index = 0; index < Count; index++)
            Find(nodes[index]) = index + 1;
    }
}
