namespace Expo.Modeling.Expressions;

/// <summary>
/// A list of distinct nodes. Most are the first to use their newest operand, and are found through it, close by in
/// memory. Only the others go into a hash index, in which every look-up misses the cache once the list is long.
/// </summary>
internal sealed class NodeTable
{
    // A link is a node's number plus one, and 0 for none.
    private readonly Segments<(Node Node, int FirstUser)> nodes = new();
    private readonly Segments<int> inputs = new();

    // At most half of the buckets are in use.
    private (int Hash, int Link)[] buckets = new (int, int)[16];
    private int hashed;

    public int Count => nodes.Count;

    public Node this[int index] => nodes[index].Node;

    /// <summary>The number of the node, which is added if it is new. The first field of a constant or a linear form is not compared.</summary>
    public int Intern(Node node)
    {
        int link = Link(node);
        if (link > Count)
            nodes.Add((node, 0));
        return link - 1;
    }

    private static Node Key(Node node) => node.Operation is Operation.Constant or Operation.Linear ? node with { A = 0 } : node;

    private static int Hash(Node node)
    {
        // 2⁶⁴ divided by the golden ratio (Fibonacci hashing).
        const ulong Multiplier = 0x9E3779B97F4A7C15;
        ulong hash = (((ulong)(uint)node.A << 8) | (uint)node.Operation) * Multiplier;
        return (int)(((hash + (uint)node.B + ((ulong)(uint)node.C << 32)) * Multiplier) >> 33);
    }

    private int Link(Node node)
    {
        while (node.Operation == Operation.Input && inputs.Count <= node.A)
            inputs.Add(0);
        if (node.OperandCount == 0 && node.Operation != Operation.Input)
            return HashedLink(Key(node));

        ref int link = ref node.Operation == Operation.Input ? ref inputs[node.A] : ref nodes[NewestOperand(node)].FirstUser;
        if (link == 0)
            return link = Count + 1;
        return this[link - 1] == node ? link : HashedLink(node);
    }

    // Constants and routines have many users each, so they are passed over.
    private int NewestOperand(Node node)
    {
        int newest = 0;
        for (int k = 0; k < node.OperandCount; k++)
            newest = node[k] > newest && this[node[k]].Operation is not (Operation.Constant or Operation.Routine) ? node[k] : newest;
        return newest;
    }

    private int HashedLink(Node key)
    {
        if (2 * hashed == buckets.Length)
            Grow();

        int hash = Hash(key), mask = buckets.Length - 1, at = hash & mask;
        for (; buckets[at].Link != 0; at = (at + 1) & mask)
        {
            if (buckets[at].Hash == hash && Key(this[buckets[at].Link - 1]) == key)
                return buckets[at].Link;
        }

        (buckets[at], hashed) = ((hash, Count + 1), hashed + 1);
        return Count + 1;
    }

    private void Grow()
    {
        (int Hash, int Link)[] old = buckets;
        buckets = new (int, int)[2 * old.Length];
        foreach ((int hash, int link) in old)
        {
            int at = hash & (buckets.Length - 1);
            while (link != 0 && buckets[at].Link != 0)
                at = (at + 1) & (buckets.Length - 1);
            if (link != 0)
                buckets[at] = (hash, link);
        }
    }
}
