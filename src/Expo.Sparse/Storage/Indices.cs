namespace Expo.Sparse.Storage;

/// <summary>Arrays of indices: permutations, marks and bucket boundaries.</summary>
internal static class Indices
{
    /// <summary>Stands for "no such index".</summary>
    public const int None = -1;

    public static int[] Uninitialized(int length) => GC.AllocateUninitializedArray<int>(length);

    public static int[] Filled(int length, int value)
    {
        int[] result = Uninitialized(length);
        result.AsSpan().Fill(value);
        return result;
    }

    public static int[] Identity(int length)
    {
        int[] result = Uninitialized(length);
        for (int i = 0; i < result.Length; i++)
            result[i] = i;
        return result;
    }

    public static int[] Inverse(ReadOnlySpan<int> permutation)
    {
        int[] result = Uninitialized(permutation.Length);
        for (int i = 0; i < permutation.Length; i++)
            result[permutation[i]] = i;
        return result;
    }

    /// <summary>
    /// Turns bucket sizes into bucket ends, and returns the total. Filling each bucket from its end then leaves its start.
    /// </summary>
    public static int Accumulate(Span<int> sizes)
    {
        long total = 0;
        foreach (ref int size in sizes)
            size = (int)(total += size);
        return CheckedLength(total);
    }

    public static int CheckedLength(long length) =>
        length <= Array.MaxLength ? (int)length : throw new InsufficientMemoryException($"{length} indices are more than an array holds.");
}
