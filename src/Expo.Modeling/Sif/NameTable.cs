using System.Collections;

namespace Expo.Modeling.Sif;

/// <summary>Distinct names, numbered in order of arrival. They share one buffer, as a large problem has millions.</summary>
internal sealed class NameTable : IReadOnlyList<string>
{
    public const int Missing = -1;

    private char[] text = new char[64];
    private int[] ends = new int[9];

    // A name's number plus one; 0 is an empty bucket. At most half are in use.
    private int[] buckets = new int[16];

    public int Count { get; private set; }

    public string this[int index] => (uint)index < (uint)Count ? new(Span(index)) : throw new ArgumentOutOfRangeException(nameof(index));

    public ReadOnlySpan<char> Span(int index) => text.AsSpan(ends[index], ends[index + 1] - ends[index]);

    public int Find(ReadOnlySpan<char> name) => Bucket(name) - 1;

    /// <summary>The number of a name, which is added if it is new.</summary>
    public int Intern(ReadOnlySpan<char> name)
    {
        if (Count + 1 == ends.Length)
            Grow();

        ref int bucket = ref Bucket(name);
        if (bucket != 0)
            return bucket - 1;

        int end = checked(ends[Count] + name.Length);
        if (end > text.Length)
            Array.Resize(ref text, (int)Math.Min(2L * end, Array.MaxLength));
        name.CopyTo(text.AsSpan(ends[Count]));
        ends[bucket = ++Count] = end;
        return Count - 1;
    }

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private ref int Bucket(ReadOnlySpan<char> name)
    {
        int mask = buckets.Length - 1, at = string.GetHashCode(name) & mask;
        while (buckets[at] != 0 && !name.SequenceEqual(Span(buckets[at] - 1)))
            at = (at + 1) & mask;
        return ref buckets[at];
    }

    private void Grow()
    {
        Array.Resize(ref ends, (2 * Count) + 1);
        buckets = new int[4 * Count];
        for (int index = 0; index < Count; index++)
        {
            int mask = buckets.Length - 1, at = string.GetHashCode(Span(index)) & mask;
            while (buckets[at] != 0)
                at = (at + 1) & mask;
            buckets[at] = index + 1;
        }
    }
}
