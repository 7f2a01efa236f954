using System.Collections;

namespace Expo.Modeling.Formats.Sif;

/// <summary>Distinct names, numbered in order of arrival. They share one buffer, as a large problem has millions.</summary>
internal sealed class NameTable : IReadOnlyList<string>
{
    public const int Missing = -1;

    private char[] text = new char[64];
    private int[] ends = new int[9];

    // A link is a name's number plus one, and 0 in an empty bucket. At most half of the buckets are in use.
    private (int Hash, int Link)[] buckets = new (int, int)[16];

    public int Count { get; private set; }

    public string this[int index] => (uint)index < (uint)Count ? new(Span(index)) : throw new ArgumentOutOfRangeException(nameof(index));

    public ReadOnlySpan<char> Span(int index) => text.AsSpan(ends[index], ends[index + 1] - ends[index]);

    public int Find(ReadOnlySpan<char> name) => Bucket(name, Hash(name)).Link - 1;

    /// <summary>The number of a name, which is added if it is new.</summary>
    public int Intern(ReadOnlySpan<char> name)
    {
        if (Count + 1 == ends.Length)
            Grow();

        int hash = Hash(name);
        ref (int Hash, int Link) bucket = ref Bucket(name, hash);
        if (bucket.Link != 0)
            return bucket.Link - 1;

        int end = checked(ends[Count] + name.Length);
        if (end > text.Length)
            Array.Resize(ref text, (int)Math.Min(2L * end, Array.MaxLength));
        name.CopyTo(text.AsSpan(ends[Count]));
        ends[++Count] = end;
        bucket = (hash, Count);
        return Count - 1;
    }

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // Names that differ only in their last character, as X10 to X19 do, get adjacent buckets and so share cache lines.
    private static int Hash(ReadOnlySpan<char> name) => name.IsEmpty ? 0 : string.GetHashCode(name[..^1]) + name[^1];

    private ref (int Hash, int Link) Bucket(ReadOnlySpan<char> name, int hash)
    {
        int mask = buckets.Length - 1, at = hash & mask;
        while (buckets[at].Link != 0 && (buckets[at].Hash != hash || !name.SequenceEqual(Span(buckets[at].Link - 1))))
            at = (at + 1) & mask;
        return ref buckets[at];
    }

    private void Grow()
    {
        (int Hash, int Link)[] old = buckets;
        buckets = new (int, int)[2 * old.Length];
        Array.Resize(ref ends, (2 * Count) + 1);
        foreach ((int hash, int link) in old)
        {
            if (link != 0)
                Bucket(Span(link - 1), hash) = (hash, link);
        }
    }
}
