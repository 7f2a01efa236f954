namespace Expo.Sparse.Kernels;

/// <summary>An array without bounds checks, for the hottest loops over indices that the solver has made or checked itself.</summary>
internal readonly ref struct Unchecked<T>
{
    private readonly ref T start;

    [MethodImpl(AggressiveInlining)]
    public Unchecked(ReadOnlySpan<T> items) => start = ref MemoryMarshal.GetReference(items);

    [MethodImpl(AggressiveInlining)]
    public Unchecked(T[] items) => start = ref MemoryMarshal.GetArrayDataReference(items);

    public ref T this[nint index]
    {
        [MethodImpl(AggressiveInlining)]
        get => ref Unsafe.Add(ref start, index);
    }
}
