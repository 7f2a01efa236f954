namespace Expo.Modeling.Evaluation;

/// <summary>The positions of a list grouped by key, in their order within each group: a counting sort.</summary>
internal sealed class Buckets
{
    private readonly int[] starts;

    public Buckets(Segments<int> keys, int keyCount)
    {
        starts = new int[keyCount + 2];
        for (int position = 0; position < keys.Count; position++)
            starts[keys[position] + 2]++;
        for (int key = 2; key < starts.Length; key++)
            starts[key] += starts[key - 1];

        Order = new int[keys.Count];
        for (int position = 0; position < keys.Count; position++)
            Order[starts[keys[position] + 1]++] = position;
    }

    /// <summary>All positions, by increasing key.</summary>
    public int[] Order { get; }

    public ReadOnlySpan<int> this[int key] => Order.AsSpan(starts[key], starts[key + 1] - starts[key]);

    /// <summary>The bucket of each item, from where the buckets end.</summary>
    public static int[] Owners(int[] ends)
    {
        int[] owners = GC.AllocateUninitializedArray<int>(ends.Length > 0 ? ends[^1] : 0);
        for (int bucket = 0, item = 0; bucket < ends.Length; bucket++)
        {
            while (item < ends[bucket])
                owners[item++] = bucket;
        }

        return owners;
    }
}
